using System.CommandLine;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden advise: measures recall against size on this data, and gives the commands that reach a recall.</summary>
internal sealed class AdviseCommand : LindenCommand
{
    private readonly Argument<string> input = new("IN") { Description = "A file of vectors, a folder of shards, or - for a pipe." };

    private readonly Option<string?> queries =
        OptionTypes.Text("--queries", "FILE", "Typical queries, read as IN is; by default some rows are held out.");

    private readonly Setting<Metric> metric = OptionTypes.Choice<Metric>("--metric", "What makes a row near; by default l2.");

    private readonly Setting<long> top =
        OptionTypes.Count("--top", "N", $"The neighbours that recall counts. [default: {new AdviceOptions().Top}]", most: 1000);

    private readonly Setting<double> recall = OptionTypes.Fraction(
        "--recall", "R", $"The share of the true neighbours that a search must still find. [default: {new AdviceOptions().Recall}]");

    private readonly Option<string?> report = OptionTypes.Text("--report", "FILE.html", "Also draw the curves, on one page.");
    private readonly Setting<ulong> seed = OptionTypes.Seed("the samples and the random maps");
    private readonly InputOptions inputOptions = new();

    public AdviseCommand()
        : base("advise", "Measure how small these vectors can go while search finds the same neighbours.")
    {
        Arguments.Add(input);
        AddOptions([queries, metric, top, recall, report, seed, .. inputOptions.All]);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("Find the fewest dimensions and bytes that keep 95% of the neighbours", "linden advise vectors.npy --metric cosine"),
        ("Use your own queries, and draw the curves", "linden advise vectors.npy --queries queries.npy --recall 0.9 --report advice.html"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal)
    {
        AdviseFileOptions options = terminal.Job(new AdviseFileOptions
        {
            Queries = parsed.GetValue(queries),
            Metric = parsed.GetValue(metric),
            Top = (int?)parsed.GetValue(top),
            Recall = parsed.GetValue(recall),
            Seed = parsed.GetValue(seed) ?? 0,
            ReportPath = terminal.Output(parsed.GetValue(report)),
            Input = inputOptions.Read(parsed),
        });
        return terminal.Print(VectorFiles.Advise(parsed.GetRequiredValue(input), options));
    }
}
