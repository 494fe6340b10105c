using System.CommandLine;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden project: streams a file of vectors through a map, and keeps the map's recipe.</summary>
internal sealed class ProjectCommand : LindenCommand
{
    private readonly Argument<string> input = new("IN") { Description = "A file of vectors, a folder of shards, or - for a pipe." };

    private readonly Option<string?> recipePath =
        OptionTypes.Text("--recipe", "FILE", "Where to keep the map for --using. [default: OUT.linden.json]");

    private readonly Setting<double> epsilon = OptionTypes.Fraction(
        "--eps", "E", "Use the fewest dimensions that keep every squared distance within this share: 0.2 is 20%.");

    private readonly Setting<long> dimension = OptionTypes.Count("--dim", "K", "Use this many dimensions.");
    private readonly Option<string?> used = OptionTypes.Text("--using", "RECIPE", "Use the very map of an earlier run.");

    private readonly Setting<ProjectionMethod> method =
        OptionTypes.Method("The kind of map; by default the smallest with a proof for --eps, and the fastest for --dim.");

    private readonly Setting<ulong> seed = OptionTypes.Seed();
    private readonly Setting<long> points = PlanOptions.Points();
    private readonly Setting<long> rank = PlanOptions.Rank(" [default: the number of vectors]");
    private readonly Setting<double> failure = OptionTypes.Failure();
    private readonly Setting<Preserve> preserve = PlanOptions.Preserve();
    private readonly Setting<long> nonZeros = PlanOptions.NonZeros();

    private readonly Option<bool> normalize =
        new("--normalize") { Description = "Scale each row to length 1, for stores that take a dot product as the cosine." };

    private readonly OutputOptions outputOptions = new(narrow: true);
    private readonly InputOptions inputOptions = new();

    public ProjectCommand()
        : base("project", "Make a file of vectors smaller, and keep their distances.")
    {
        Arguments.Add(input);
        AddOptions([.. outputOptions.All, epsilon, dimension, used, method, nonZeros, seed, points, failure, preserve, rank,
            recipePath, normalize, .. inputOptions.All]);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("Keep every squared distance within 30%", "linden project vectors.npy -o small.npy --eps 0.3"),
        ("Go to 256 dimensions, by the fastest method", "linden project vectors.npy -o small.npy --dim 256"),
        ("Give later queries the same map", "linden project queries.npy -o small-queries.npy --using small.npy.linden.json"),
        ("Write rows of length 1, a byte a number", "linden project vectors.npy -o store.npy --dim 256 --normalize --dtype int8"),
        ("Work in a pipe", "cat vectors.npy | linden project - -o - --dim 256 --recipe map.json > small.npy"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal)
    {
        string output = terminal.Output(outputOptions.Path(parsed));
        var options = new ProjectFileOptions
        {
            Epsilon = parsed.GetValue(epsilon),
            OutputDimension = parsed.GetValue(dimension),
            Using = parsed.GetValue(used),
            Method = parsed.GetValue(method),
            NonZeros = (int?)parsed.GetValue(nonZeros),
            Seed = parsed.GetValue(seed),
            Points = parsed.GetValue(points),
            Rank = parsed.GetValue(rank),
            Failure = parsed.GetValue(failure),
            Preserve = parsed.GetValue(preserve),
            RecipePath = terminal.Output(parsed.GetValue(recipePath)),
            Normalize = parsed.GetValue(normalize),
            NarrowType = outputOptions.Narrow(parsed),
            SpotCheck = terminal.PrintsResult,
            Input = inputOptions.Read(parsed),
        };
        options = outputOptions.Read(parsed, terminal.Job(options));
        return terminal.Print(VectorFiles.Project(parsed.GetRequiredValue(input), output, options));
    }
}
