using System.CommandLine;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden fit: finds a small map that holds every pair of this data, or its nearest neighbours, and keeps its recipe.</summary>
internal sealed class FitCommand : LindenCommand
{
    private readonly Argument<string> input = new("IN") { Description = "The vectors, one a row; - for standard input." };

    private readonly Setting<double> epsilon =
        OptionTypes.Fraction("--eps", "E", "Keep every squared distance of these vectors within this share: 0.2 is 20%.");

    private readonly Setting<long> dimension =
        OptionTypes.Count("--dim", "K", "Learn the best map of this width for nearest neighbours.", most: int.MaxValue);

    private readonly Setting<double> recall =
        OptionTypes.Fraction("--recall", "R", "Learn the narrowest map that keeps this share of the nearest neighbours, such as 0.95.");

    private readonly Setting<Metric> metric =
        OptionTypes.Choice<Metric>("--metric", "For --dim and --recall: what makes a row near; by default l2.");

    private readonly Option<string?> queries =
        OptionTypes.Text("--queries", "FILE", "Measure recall with these; by default with rows that are held out.");

    private readonly Setting<long> top = OptionTypes.Count(
        "--top", "N", $"The neighbours that recall counts. [default: {new NeighbourFitOptions().Top}]", most: int.MaxValue);

    private readonly Option<string?> output = OptionTypes.Output("RECIPE", "Where to keep the map.");

    private readonly Setting<ProjectionMethod> method =
        OptionTypes.Method("Draw and check random maps of this kind; by default, principal directions and a random remainder.");

    private readonly Setting<ulong> seed = OptionTypes.Seed("the sample and the random draws");

    private readonly Option<bool> refine = new("--refine")
    {
        Description = "Go lower, by adjusting the map against its worst pairs. Nothing is then guaranteed for new points.",
    };

    private readonly Setting<long> maxRows = OptionTypes.Count(
        "--max-rows", "N", $"Of more rows, use a sample. [default: {new FitOptions().MaxRows}]", least: 2, most: int.MaxValue);

    private readonly Setting<Precision> precision =
        OptionTypes.Choice<Precision>("--dtype", "The type that the map must hold in; by default as for project.");

    private readonly InputOptions inputOptions = new();

    public FitCommand()
        : base("fit", "Learn a far smaller map from these vectors, for their neighbours or for every pair.")
    {
        Arguments.Add(input);
        AddOptions(
            [epsilon, dimension, recall, metric, queries, top, output, method, seed, refine, maxRows, precision, .. inputOptions.All]);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("Keep 95% of the nearest neighbours", "linden fit vectors.npy --recall 0.95 --metric cosine -o map.json"),
        ("Find a small map that keeps this data within 20%", "linden fit vectors.npy --eps 0.2 -o map.json"),
        ("Use it", "linden project vectors.npy -o small.npy --using map.json"),
        ("Find a purely random map that does", "linden fit vectors.npy --eps 0.2 -o map.json --method orthogonal"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal)
    {
        FitFileOptions options = terminal.Job(new FitFileOptions
        {
            Epsilon = parsed.GetValue(epsilon),
            OutputDimension = (int?)parsed.GetValue(dimension),
            Recall = parsed.GetValue(recall),
            Metric = parsed.GetValue(metric),
            Queries = parsed.GetValue(queries),
            Top = (int?)parsed.GetValue(top),
            Method = parsed.GetValue(method),
            Refine = parsed.GetValue(refine),
            Seed = parsed.GetValue(seed) ?? 0,
            MaxRows = (int?)parsed.GetValue(maxRows),
            Precision = parsed.GetValue(precision),
            Input = inputOptions.Read(parsed),
        });
        return terminal.Print(VectorFiles.Fit(parsed.GetRequiredValue(input), terminal.Output(parsed.GetValue(output))!, options));
    }
}
