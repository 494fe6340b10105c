namespace Linden.Formats;

/// <summary>Names the files that users bring and Linden does not read, and says how to convert each.</summary>
internal static class ForeignFiles
{
    private const int TarSignatureAt = 257;

    /// <summary>Why a file cannot be read, by its first bytes; null if they are of no such file.</summary>
    public static string? BySignature(Source source) => source.Head switch
    {
        [0x80, _, 0x8A, 0x0A, 0x6C, 0xFC, 0x9C, 0x46, ..] or [0x80, _, 0x95, _, 0, 0, 0, 0, 0, 0, 0, 0x8A, 0x0A, 0x6C, 0xFC, ..] =>
            Torch(source),
        [0xBA, 0x16, 0x4F, 0x2F, ..] => "it is a fastText model, which Linden does not read. Give the .vec file that comes with it, "
            + "or write one with gensim: "
            + $"gensim.models.fasttext.load_facebook_vectors({Literal(source)}).save_word2vec_format(\"words.vec\")",
        [0x04, 0x22, 0x4D, 0x18, ..] => Packed("compressed with LZ4"),
        [(byte)'7', (byte)'z', 0xBC, 0xAF, 0x27, 0x1C, ..] => Packed("a 7z archive"),
        [(byte)'R', (byte)'a', (byte)'r', (byte)'!', 0x1A, 7, ..] => Packed("a RAR archive"),
        var head when head.StartsWith(CodeFileHeader.Signature) => Codes(source),
        var head when IsTar(head) => Packed("a tar archive"),
        var head when IsPickle(head) => Pickle(source, isJoblib: head.IndexOf("joblib"u8) >= 0),
        _ => null,
    };

    /// <summary>The same by its name, since old pickles and joblib's zlib have no reliable signature.</summary>
    public static string? ByEnding(Source source) => Path.GetExtension(source.ContentName).ToLowerInvariant() switch
    {
        FileNames.CodesEnding => Codes(source),
        ".pt" or ".pth" => Torch(source),
        ".pkl" or ".pickle" => Pickle(source, isJoblib: source.Head is [0x78, ..]),
        ".joblib" => Pickle(source, isJoblib: true),
        ".z" when source.Head is [0x78, ..] => Pickle(source, isJoblib: true),
        _ => null,
    };

    public static string Torch(Source source) =>
        Convert("a PyTorch file", "torch", $"torch.load({Literal(source)}, map_location=\"cpu\").detach().float().numpy()");

    private static string Codes(Source source) => "it is a .linden file, which holds codes, and plain vectors are needed here. "
        + $"Give the original, or decode it first, without --using: linden restore {Wording.ShellWord(source.Name)} -o vectors.npy";

    private static string Pickle(Source source, bool isJoblib) =>
        isJoblib ? Convert("a joblib file", "joblib", $"joblib.load({Literal(source)})")
        : source.IsCompressed ? Convert("a Python pickle", "pandas", $"pandas.read_pickle({Literal(source)})")
        : Convert("a Python pickle", "pickle", $"pickle.load(open({Literal(source)}, \"rb\"))");

    private static string Convert(string what, string module, string load) =>
        $"it is {what}, which only Python can load. If you trust it, convert it (from a dict, pick the array by its key): "
        + $"import numpy, {module}; numpy.save(\"vectors.npy\", {load})";

    private static string Packed(string what) => $"it is {what}, which Linden does not read. Unpack it, and give the file or the folder.";

    private static string Literal(Source source) =>
        $"\"{source.Name.Replace(@"\", @"\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";

    private static bool IsTar(ReadOnlySpan<byte> head) => head.Length > TarSignatureAt
        && (head[TarSignatureAt..].StartsWith("ustar\0"u8) || head[TarSignatureAt..].StartsWith("ustar  \0"u8));

    // The protocol's two bytes alone would match an .fvecs of width 640, so the first opcodes must fit too.
    private static bool IsPickle(ReadOnlySpan<byte> head) =>
        head is [0x80, 4 or 5, 0x95, _, _, _, _, 0, 0, 0, 0, ..]
            or [0x80, 2 or 3, (byte)'}' or (byte)']', (byte)'q', 0, not 0, ..]
        || (head is [0x80, 2 or 3, (byte)'c', _, _, _, _, _, ..] && !head[3..8].ContainsAnyExceptInRange((byte)'.', (byte)'z'))
        || head.StartsWith("cnumpy."u8) || head.StartsWith("(dp0\n"u8) || head.StartsWith("(lp0\n"u8);
}
