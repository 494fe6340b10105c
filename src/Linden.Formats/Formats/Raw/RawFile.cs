namespace Linden.Formats;

/// <summary>Little-endian floats and nothing else, as NumPy's tofile writes them.</summary>
internal static class RawFile
{
    public static FileFormat Singles => Descriptor("f32", [".f32"], 4, Precision.Float32);

    public static FileFormat Doubles => Descriptor("f64", [".f64"], 8, Precision.Float64);

    public static FileFormat Halves => Descriptor("f16", [".f16"], 2, null);

    public static FileFormat Unnamed => Descriptor("raw", [".raw", ".bin"], 4, Precision.Float32);

    private static FileFormat[] LookAlikes =>
        [WordVectorFile.Word2VecDescriptor, VecsFile.Floats, VecsFile.Integers, VecsFile.Bytes, BinFile.Floats];

    private static FileFormat Descriptor(string name, string[] endings, int size, Precision? written) =>
        new(name, endings, _ => false, (source, options) => Open(source, options, name, size))
        {
            IsGuessed = true,
            OnlyPrecision = written,
            Create = written is null ? null : (file, width, options) =>
                new PackedRowWriter(file, width, options, prefixed: false),
        };

    // Other formats use the ending .bin too, and their headers must not be taken as numbers.
    private static VectorReader Open(Source source, ReadOptions options, string name, int size) =>
        size == sizeof(float) && options.Format is null
        && Array.Find(LookAlikes, format => format.Recognises(source.Head)) is { } other
            ? other.Open(source, options with { Transpose = false })
            : OpenBare(source, options, name, size);

    private static PackedRowReader OpenBare(Source source, ReadOptions options, string name, int size) => new(
        source,
        name,
        new NumberType(NumberKind.Float, size, BigEndian: false),
        options.ExpectedWidth ?? throw source.Invalid(
            $"it is taken as raw float{size * 8} numbers, which do not say how wide the vectors are. Give --input-dim"
            + (name == "raw" ? ", or --format if it is something else." : ".")),
        prefixed: false);
}
