using System.CommandLine;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden verify: measures what a projection or coding did to every pair of rows.</summary>
internal sealed class VerifyCommand : LindenCommand
{
    private readonly Argument<string> originalPath =
        new("ORIGINAL") { Description = "The vectors as they were; - for standard input. The input options are for this file." };

    private readonly Argument<string> projectedPath =
        new("PROJECTED") { Description = "The same rows, made smaller by Linden or by any other tool; or their .linden file." };

    private readonly Setting<double> epsilon = OptionTypes.Fraction(
        "--eps",
        "E",
        "Count the pairs whose squared distance (for codes, inner product) changed by more than this share; exit with 1 if there are any.");

    private readonly Setting<Metric> metric =
        OptionTypes.Choice<Metric>("--metric", "What makes a row near, for the recall; by default l2, or that of the codes.");

    private readonly Setting<long> sample = OptionTypes.Count("--sample", "PAIRS", "Check only this many random pairs.");
    private readonly Setting<ulong> seed = OptionTypes.Seed("the sampled pairs, triangles and queries");
    private readonly Option<string?> report = OptionTypes.Text("--report", "FILE.html", "Also write a page with plots.");

    private readonly Option<string?> recipePath = OptionTypes.Text(
        "--using", "RECIPE", "Tells how the original was read, and what to expect. [default: PROJECTED.linden.json, if there]");

    private readonly Option<string[]> projectedColumns =
        new("--projected-column") { HelpName = "NAME", Description = "As --column, for the projected file." };

    private readonly InputOptions inputOptions = new();

    public VerifyCommand()
        : base("verify", "Measure how well a projection or codes kept every pair of rows.")
    {
        Arguments.Add(originalPath);
        Arguments.Add(projectedPath);
        AddOptions([epsilon, metric, sample, seed, report, recipePath, projectedColumns, .. inputOptions.All]);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("Check that every squared distance stayed within 30%", "linden verify vectors.npy small.npy --eps 0.3"),
        ("Make a page to look at", "linden verify vectors.npy small.npy --report report.html"),
        ("Check a million pairs of a large file", "linden verify vectors.npy small.npy --sample 1e6"),
        ("Measure codes against their original", "linden verify vectors.npy vectors.linden"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal)
    {
        VerifyFileOptions options = terminal.Job(new VerifyFileOptions
        {
            Epsilon = parsed.GetValue(epsilon),
            SamplePairs = parsed.GetValue(sample),
            Metric = parsed.GetValue(metric),
            Seed = parsed.GetValue(seed) ?? 0,
            ReportPath = terminal.Output(parsed.GetValue(report)),
            Using = parsed.GetValue(recipePath),
            ProjectedColumns = parsed.GetValue(projectedColumns) ?? [],
            Input = inputOptions.Read(parsed),
        });
        (string original, string smaller) = (parsed.GetRequiredValue(originalPath), parsed.GetRequiredValue(projectedPath));
        return terminal.Print(smaller.EndsWith(".linden", StringComparison.OrdinalIgnoreCase)
            ? VectorFiles.VerifyCodes(original, smaller, options)
            : VectorFiles.Verify(original, smaller, options));
    }
}
