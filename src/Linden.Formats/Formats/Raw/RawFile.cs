namespace Linden.Formats;

/// <summary>Little-endian numbers and nothing else, as NumPy's tofile writes them.</summary>
internal static class RawFile
{
    public static FileFormat Singles => Descriptor("f32", [".f32"], 4, Precision.Float32);

    public static FileFormat Doubles => Descriptor("f64", [".f64"], 8, Precision.Float64);

    public static FileFormat Halves => Descriptor("f16", [".f16"], 2, null) with { OnlyNarrowType = NarrowType.Float16 };

    public static FileFormat SignedBytes => Descriptor("i8", [".i8"], 1, null) with { OnlyNarrowType = NarrowType.Int8 };

    public static FileFormat Unnamed => Descriptor("raw", [".raw", ".bin"], 4, Precision.Float32) with { TakesNarrow = true };

    private static FileFormat[] LookAlikes =>
        [WordVectorFile.Word2VecDescriptor, VecsFile.Floats, VecsFile.Integers, VecsFile.Bytes, BinFile.Floats];

    private static FileFormat Descriptor(string name, string[] endings, int size, Precision? written) =>
        new(name, endings, _ => false, (source, options) => Open(source, options, name, size))
        {
            IsGuessed = true,
            OnlyPrecision = written,
            Create = (file, width, options) => new PackedRowWriter(file, width, options, prefixed: false),
        };

    // Other formats use the ending .bin too, and their headers must not be taken as numbers.
    private static VectorReader Open(Source source, ReadOptions options, string name, int size) =>
        name == "raw" && options.ExpectedNarrowType != NarrowType.None
            ? OpenBare(source, options, name, NarrowNumbers.Size(options.ExpectedNarrowType, default))
        : size == sizeof(float) && options.Format is null
        && Array.Find(LookAlikes, format => format.Recognises(source.Head)) is { } other
            ? other.Open(source, options with { Transpose = false })
            : OpenBare(source, options, name, size);

    private static PackedRowReader OpenBare(Source source, ReadOptions options, string name, int size) => new(
        source,
        name,
        new NumberType(size == 1 ? NumberKind.Int : NumberKind.Float, size, BigEndian: false),
        options.ExpectedWidth ?? throw source.Invalid(
            $"it is taken as raw {(size == 1 ? "int" : "float")}{size * 8} numbers, "
            + "which do not say how wide the vectors are. Give --input-dim"
            + (name == "raw" ? ", or --format if it is something else." : ".")),
        prefixed: false);
}
