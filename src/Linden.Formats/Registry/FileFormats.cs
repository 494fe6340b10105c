namespace Linden.Formats;

/// <summary>The list of formats, and the choice among them.</summary>
internal static class FileFormats
{
    // A file is matched by signature, then by ending, then by guess, each in this order. The first format is the default output.
    public static readonly FileFormat[] All =
    [
        NpyHeader.Descriptor,
        ParquetFormat.Descriptor,
        IpcFormat.Descriptor,
        XlsxFile.Descriptor,
        NpzFile.Descriptor,
        Hdf5File.Descriptor,
        SafetensorsFile.Descriptor,
        IdxHeader.Descriptor,
        MatrixMarketFile.Descriptor,
        JsonFile.Descriptor,
        JsonFile.LinesDescriptor,
        SvmLightFile.Descriptor,
        SvmLightFile.WeightedDescriptor,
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
        RawFile.SignedBytes,
        WordVectorFile.Word2VecDescriptor,
        WordVectorFile.GloveDescriptor,
        DelimitedFile.TsvDescriptor,
        DelimitedFile.CsvDescriptor,
    ];

    public static string Readable => Names(All);

    public static string Writable => Names(Writers);

    private static FileFormat[] Writers => Array.FindAll(All, format => format.Create is not null);

    public static FileFormat ForReading(Source source, string? name) =>
        ForeignFiles.BySignature(source) is { } refusal ? throw source.Invalid(refusal)
        : name is not null
            ? ByName(All, name) ?? throw new NotSupportedException($"Linden reads no format '{name}'. It reads: {Readable}.")
            : Array.Find(All, format => (format.IsGuessed ? format.HasSignature : format.Recognises)?.Invoke(source.Head) is true)
                ?? (ForeignFiles.ByEnding(source) is { } cause ? throw source.Invalid(cause) : OfName(source.ContentName))
                ?? Array.Find(All, format => format.IsGuessed && format.Recognises(source.Head))
                ?? throw source.Invalid($"its format is not one that Linden reads ({Readable}). If it is, give --format.");

    /// <summary>The format that reads a folder as a whole; null for a folder of shards.</summary>
    public static FileFormat? ForFolder(string folder, ReadOptions options) =>
        All.Select(format => format.ForFolder?.Invoke(folder, options)).FirstOrDefault(format => format is not null);

    public static FileFormat ForWriting(string path, string? name) =>
        name is not null
            ? ByName(Writers, name)
                ?? throw new NotSupportedException($"Linden writes no format '{name}'. It writes: {Writable}.")
            : !Path.HasExtension(FileNames.Unpacked(path)) ? All[0]
            : Array.Find(Writers, format => format.MatchesName(path) || FileNames.HasEnding(path, format.WrittenEndings))
                ?? throw new NotSupportedException(
                    $"{path}: the extension is not of a format that Linden writes ({Writable}). Change it, or give --output-format.");

    public static FileFormat? Named(string name) => ByName(All, name);

    public static FileFormat? OfName(string path) => Array.Find(All, format => format.MatchesName(path));

    /// <summary>The format in which a folder of shards is written unless another is asked for.</summary>
    public static FileFormat ForShardsOf(string name) =>
        ByName(Writers, name) is { OnlyNarrowType: NarrowType.None } same ? same : All[0];

    /// <summary>A file's name, with the ending of another format if it has not one of that format's already.</summary>
    public static string Rename(string path, FileFormat format) =>
        OfName(path)?.Name == format.Name && (!format.StartsWithRows || !FileNames.IsGzipName(path))
            ? FileNames.IsGzipName(path) ? path : FileNames.Unpacked(path)
        : (OfName(path) is null ? FileNames.Unpacked(path) : Path.ChangeExtension(FileNames.Unpacked(path), null)) + format.Endings[0];

    private static FileFormat? ByName(FileFormat[] formats, string name) =>
        Array.Find(formats, format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static string Names(FileFormat[] formats) => string.Join(", ", Array.ConvertAll(formats, format => format.Name));
}
