using System.Buffers.Binary;

namespace Linden.Formats;

/// <summary>The formats of DiskANN and the big-ann benchmarks: the rows and the width, as uint32, and then the numbers.</summary>
internal static class BinFile
{
    public static FileFormat Floats => Descriptor("fbin", NumberKind.Float, 4);

    public static FileFormat Bytes => Descriptor("u8bin", NumberKind.UInt, 1);

    public static FileFormat SignedBytes => Descriptor("i8bin", NumberKind.Int, 1) with
    {
        Create = (file, dimension, options) => new BinWriter(file, dimension, options),
        OnlyNarrowType = NarrowType.Int8,
        StartsWithRows = true,
    };

    public static FileFormat Integers => Descriptor("ibin", NumberKind.Int, 4);

    private static FileFormat Descriptor(string name, NumberKind kind, int size) => new(
        name,
        ["." + name],
        head => kind == NumberKind.Float && VecsFile.Guess(head) == name,
        (source, options) =>
            new ArrayReader(source, name, new(new(kind, size, BigEndian: false), [Length(source), Length(source)], false),
                options))
    {
        IsGuessed = true,
        StatesRows = true,
        Transposes = true,
    };

    private static long Length(Source source) => BinaryPrimitives.ReadUInt32LittleEndian(source.ReadHeader(sizeof(uint)));
}
