using System.Buffers.Binary;

namespace Linden.Formats;

/// <summary>MNIST's format: two zero bytes, a type code, the number of axes, their lengths, the data. All big-endian.</summary>
internal static class IdxHeader
{
    public const string Format = "idx";

    public static FileFormat Descriptor => new(Format, [".idx", "-ubyte"], Recognises, Open)
    {
        StatesRows = true,
        Transposes = true,
    };

    // With more axes, raw floats would pass for this signature: 35 is stored as 00 00 0C 42.
    public static bool Recognises(ReadOnlySpan<byte> head) =>
        head is [0, 0, byte code, > 0 and <= 32, ..] && TypeOf(code) is not null;

    public static VectorReader Open(Source source, ReadOptions options)
    {
        byte[] magic = source.ReadHeader(4);
        if (!Recognises(magic))
        {
            throw source.Invalid("it does not start as an IDX file does.");
        }

        // A file with one axis lists a number for each item, so it is a column and not one long vector.
        long[] shape = magic[3] == 1 ? [0, 1] : new long[magic[3]];
        for (int axis = 0; axis < magic[3]; axis++)
        {
            shape[axis] = BinaryPrimitives.ReadUInt32BigEndian(source.ReadHeader(4));
        }

        return new ArrayReader(source, Format, new ArrayLayout(TypeOf(magic[2])!.Value, shape, FortranOrder: false), options);
    }

    private static NumberType? TypeOf(byte code) => code switch
    {
        0x08 => new(NumberKind.UInt, 1, BigEndian: true),
        0x09 => new(NumberKind.Int, 1, BigEndian: true),
        0x0B => new(NumberKind.Int, 2, BigEndian: true),
        0x0C => new(NumberKind.Int, 4, BigEndian: true),
        0x0D => new(NumberKind.Float, 4, BigEndian: true),
        0x0E => new(NumberKind.Float, 8, BigEndian: true),
        _ => null,
    };
}
