using System.CommandLine;
using System.Globalization;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden compress: codes each vector in a few bytes, in a file that can be searched.</summary>
internal sealed class CompressCommand : LindenCommand
{
    private readonly Argument<string> input = new("IN") { Description = "A file of vectors, a folder of shards, or - for a pipe." };
    private readonly Option<string?> output = OptionTypes.Output("OUT.linden", "The file to write; - for standard output.");

    private readonly Setting<long> bytes =
        OptionTypes.Count("--bytes", "N", "Use this many bytes for each vector, not counting its id.", most: int.MaxValue);

    private readonly Setting<double> bits = new(OptionTypes.Checked<object?>(
        "--bits",
        "B",
        "Use this many bits for each dimension, and 5 or 6 bytes more for each vector.",
        () => "a number above 0 and at most 8, such as 2",
        text => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) && x is > 0 and <= 8 ? x : null));

    private readonly Setting<double> recall =
        OptionTypes.Fraction("--recall", "R", "Use the fewest bytes that find this share of the true neighbours, such as 0.95.");

    private readonly Option<string?> queries =
        OptionTypes.Text("--queries", "FILE", "The queries that --recall is for; by default some of the rows.");

    private readonly Setting<long> top = OptionTypes.Count(
        "--top", "N", $"The neighbours that count for --recall. [default: {new SearchOptions().Top}]", most: int.MaxValue);

    private readonly Setting<double> epsilon = OptionTypes.Fraction(
        "--eps", "E", "Use the fewest bytes that keep every inner product within this share of the two vectors' lengths multiplied.");

    private readonly Option<string?> used = OptionTypes.Text("--using", "FILE", "Use the code book of an earlier .linden file.");
    private readonly Option<bool> append = new("--append") { Description = "Add the vectors to OUT.linden, with its own code book." };
    private readonly Setting<Metric> metric = OptionTypes.Choice<Metric>("--metric", "What makes a row near; by default l2.");

    private readonly Setting<CodeKind> codes = OptionTypes.Choice<CodeKind>(
        "--codes", "Random codes come with a promise, and learnt ones fit the data; by default a trial picks.");

    private readonly Setting<ProjectionMethod> method = new(OptionTypes.Checked<object?>(
        "--method",
        "NAME",
        "The rotation of random codes: hadamard is faster, and orthogonal, the default for --eps, has an exact law.",
        () => "hadamard or orthogonal",
        text => text.ToLowerInvariant() switch
        {
            "hadamard" => ProjectionMethod.Hadamard,
            "orthogonal" => ProjectionMethod.Orthogonal,
            _ => null,
        }));

    private readonly Setting<ulong> seed = OptionTypes.Seed("the rotations and the samples");

    private readonly Setting<long> points =
        OptionTypes.Count("--points", "N", "How many rows the promise must cover, and as many queries. [default: the input's]");

    private readonly Setting<double> failure = OptionTypes.Fraction(
        "--failure", "P", $"The chance allowed that any inner product is off by more. [default: {Plan.DefaultFailure}]");

    private readonly InputOptions inputOptions = new();

    public CompressCommand()
        : base("compress", "Code each vector in a few bytes, in a file that can be searched.")
    {
        Arguments.Add(input);
        AddOptions([output, bytes, bits, recall, queries, top, epsilon, used, append]);
        AddOptions([metric, codes, method, seed, points, failure, .. inputOptions.All]);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("Keep 104 bytes of each vector, for search by cosine",
            "linden compress vectors.npy -o vectors.linden --bytes 104 --metric cosine"),
        ("Keep every inner product within a tolerance", "linden compress vectors.npy -o promised.linden --eps 0.1"),
        ("Give more vectors the same code book", "linden compress queries.npy -o more.linden --using vectors.linden"),
        ("Add vectors to a file", "linden compress vectors.npy -o more.linden --append"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal)
    {
        string path = terminal.Output(parsed.GetValue(output))!;
        CompressFileOptions options = terminal.Job(new CompressFileOptions
        {
            Bytes = (int?)parsed.GetValue(bytes),
            Bits = parsed.GetValue(bits),
            Recall = parsed.GetValue(recall),
            Queries = parsed.GetValue(queries),
            Top = (int?)parsed.GetValue(top),
            Epsilon = parsed.GetValue(epsilon),
            Using = parsed.GetValue(used),
            Append = parsed.GetValue(append),
            Metric = parsed.GetValue(metric),
            Codes = parsed.GetValue(codes),
            Method = parsed.GetValue(method),
            Seed = parsed.GetValue(seed),
            Points = parsed.GetValue(points),
            Failure = parsed.GetValue(failure),
            Input = inputOptions.Read(parsed),
        });
        return terminal.Print(VectorFiles.Compress(parsed.GetRequiredValue(input), path, options));
    }
}
