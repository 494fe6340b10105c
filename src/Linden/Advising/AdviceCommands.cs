using static System.FormattableString;

namespace Linden;

/// <summary>The command lines of the answers. Their outputs go to the current folder.</summary>
internal sealed class AdviceCommands(AdviceOptions options, bool isFloat32)
{
    private static readonly string[] RandomCodes = ["--codes", "random"];

    private readonly AdviceFiles _files = options.Files;
    private readonly string _stem = Path.GetFileName(Path.TrimEndingDirectorySeparator(options.Files.Input)).Split('.')[0].TrimStart('-')
        is { Length: > 0 } name ? name : "vectors";

    private string Images => $"{_stem}-small.{(_files.HasOtherColumns ? "parquet" : "npy")}";

    private string[] Seed => options.Seed == 0 ? [] : ["--seed", Invariant($"{options.Seed}")];

    private string[] AsFloat32 => isFloat32 ? [] : ["--dtype", "float32"];

    /// <summary>With these, a command holds out the same queries as the advice did, and so comes to the same size.</summary>
    private string[] SameTrial =>
    [
        "--recall", Invariant($"{options.Recall}"),
        "--metric", Wording.Name(options.Metric),
        .. options.Top == SearchOptions.DefaultTop ? [] : new[] { "--top", Invariant($"{options.Top}") },
        .. _files.Queries is null ? [] : new[] { "--queries", Wording.NotAnOption(_files.Queries) },
        .. Seed,
    ];

    public string[] Fit() =>
    [
        Line("fit", $"{_stem}-map.json", SameTrial),
        Line("project", Images, ["--using", $"{_stem}-map.json", .. AsFloat32]),
    ];

    public string[] Project(Projection map) =>
        [Line("project", Images, ["--dim", Invariant($"{map.OutputDimension}"), "--method", map.Method.Name(), .. Seed, .. AsFloat32])];

    public string[] Compress(bool onlyRandom) =>
        [Line("compress", $"{_stem}-codes.linden", [.. SameTrial, .. onlyRandom ? RandomCodes : []])];

    private string Line(string command, string output, string[] rest)
    {
        string[] words = ["linden", command, Wording.NotAnOption(_files.Input), "-o", output, .. rest, .. _files.Reading];
        return string.Join(' ', words.Select(Wording.Quoted));
    }
}
