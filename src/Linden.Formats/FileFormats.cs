namespace Linden.Formats;

/// <summary>The list of formats, and the choice among them.</summary>
internal static class FileFormats
{
    private const string GzipEnding = ".gz";

    // Firm signatures are tried in this order, then endings, then guesses. The first is the default output.
    private static readonly FileFormat[] All =
    [
        NpyHeader.Listing,
        ParquetFormat.Listing,
        IpcFormat.Listing,
        XlsxFile.Listing,
        NpzFile.Listing,
        Hdf5File.Listing,
        SafetensorsFile.Listing,
        IdxHeader.Listing,
        MatrixMarketFile.Listing,
        JsonFile.Listing,
        JsonFile.LinesListing,
        SvmLightFile.Listing,
        SvmLightFile.WeightedListing,
        VecsFile.Floats,
        VecsFile.Integers,
        VecsFile.Bytes,
        BinFile.Floats,
        BinFile.Integers,
        BinFile.Bytes,
        BinFile.SignedBytes,
        RawFile.Unnamed,
        RawFile.Singles,
        RawFile.Doubles,
        RawFile.Halves,
        WordVectorFile.Word2VecListing,
        WordVectorFile.GloveListing,
        DelimitedFile.TsvListing,
        DelimitedFile.CsvListing,
    ];

    public static string Readable => Names(All);

    public static string Writable => Names(Writers);

    private static FileFormat[] Writers => Array.FindAll(All, format => format.Create is not null);

    public static bool IsGzipName(string path) => path.EndsWith(GzipEnding, StringComparison.OrdinalIgnoreCase);

    public static FileFormat ForReading(Source source, string? name) =>
        ForeignFiles.BySignature(source) is { } refusal ? throw source.Invalid(refusal)
        : name is not null
            ? ByName(All, name) ?? throw new NotSupportedException($"Linden reads no format '{name}'. It reads: {Readable}.")
            : Array.Find(All, format => !format.IsGuessed && format.Recognises(source.Head))
                ?? (BinaryWordReader.Recognises(source.Head) ? Named(WordVectorFile.Word2Vec) : null)
                ?? (ForeignFiles.ByEnding(source) is { } cause ? throw source.Invalid(cause) : ByEnding(All, source.ContentName))
                ?? Array.Find(All, format => format.IsGuessed && format.Recognises(source.Head))
                ?? throw source.Invalid($"its format is not one that Linden reads ({Readable}). If it is, give --format.");

    public static FileFormat ForWriting(string path, string? name) =>
        name is not null
            ? ByName(Writers, name)
                ?? throw new NotSupportedException($"Linden writes no format '{name}'. It writes: {Writable}.")
            : !Path.HasExtension(Unpacked(path)) ? All[0]
            : ByEnding(Writers, path, written: true) ?? throw new NotSupportedException(
                $"{path}: the extension is not of a format that Linden writes ({Writable}). Change it, or give --output-format.");

    public static FileFormat? Named(string name) => ByName(All, name);

    public static FileFormat? OfName(string path) => ByEnding(All, path);

    /// <summary>The format in which a folder of shards is written unless another is asked for.</summary>
    public static FileFormat ForShardsOf(string name) => ByName(Writers, name) ?? All[0];

    /// <summary>A file's name, with the ending of another format if it has not one of that format's already.</summary>
    public static string Rename(string path, FileFormat format) =>
        OfName(path)?.Name == format.Name && (!format.StartsWithRows || !IsGzipName(path))
            ? IsGzipName(path) ? path : Unpacked(path)
        : (OfName(path) is null ? Unpacked(path) : Path.ChangeExtension(Unpacked(path), null)) + format.Endings[0];

    private static FileFormat? ByName(FileFormat[] formats, string name) =>
        Array.Find(formats, format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static FileFormat? ByEnding(FileFormat[] formats, string path, bool written = false) =>
        Array.Find(formats, format => Array.Exists(
            written ? [.. format.Endings, .. format.WrittenEndings] : format.Endings,
            ending => Unpacked(path).EndsWith(ending, StringComparison.OrdinalIgnoreCase)));

    private static string Unpacked(string path) => path[..^FileCompression.EndingOf(path).Length];

    private static string Names(FileFormat[] formats) => string.Join(", ", Array.ConvertAll(formats, format => format.Name));
}
