using System.CommandLine;
using System.Globalization;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden search: finds each query's nearest rows.</summary>
internal sealed class SearchCommand : LindenCommand
{
    private readonly Argument<string> basePath =
        new("BASE") { Description = "The vectors to search among, a .linden file, or a folder of them." };

    private readonly Argument<string> queriesPath =
        new("QUERIES") { Description = "The vectors to look for. The input options are for all the vectors." };

    private readonly Setting<long> top = OptionTypes.Count(
        "--top", "N", $"The neighbours to find for each query. [default: {new SearchOptions().Top}]", most: 1 << 26);

    private readonly Setting<Metric> metric =
        OptionTypes.Choice<Metric>("--metric", "What makes a row near; by default l2, or a .linden file's own.");

    private readonly Setting<double> recall = new(OptionTypes.Checked<object?>(
        "--recall",
        "R",
        $"The share of the true neighbours to aim at. [default: {new SearchOptions().Recall}]",
        () => "a number above 0 and at most 1, such as 0.95",
        text => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x)
            && x is > 0 and <= 1 ? x : null));

    private readonly Option<string[]> rerank = new("--rerank")
    {
        HelpName = "ORIGINAL",
        Description = "What a .linden file was made from, for true distances. Repeat it for appended files, in order.",
    };

    private readonly Option<string?> only =
        OptionTypes.Text("--only", "FILE", "Return only the ids that this lists, one a line; or row numbers, if there are no ids.");

    private readonly Option<bool> exact = new("--exact") { Description = "Compare every row in full." };

    private readonly Setting<long> dimension =
        OptionTypes.Count("--dim", "K", "Scan this many dimensions; by default the fastest number.", most: int.MaxValue);

    private readonly Option<string?> recipePath = OptionTypes.Text("--using", "RECIPE", "Scan the images under this map.");
    private readonly Setting<ulong> seed = OptionTypes.Seed("the samples");

    private readonly Option<string[]> queryColumns =
        new("--query-column") { HelpName = "NAME", Description = "As --column, for the queries, where they differ." };

    private readonly Option<string?> output = OptionTypes.Output(
        "OUT",
        "An array of row numbers (.npy, .ivecs), or a table of query, rank, id and distance (.csv, .jsonl). "
        + "By default the table is printed.",
        required: false);

    private readonly Option<string?> distances =
        OptionTypes.Text("--distances", "FILE", "Also write the distances, as an array of the same shape.");

    private readonly Option<string?> format = OptionTypes.Text(
        "--output-format", "NAME", "The output's format, if its name does not tell. One of: npy, ivecs, csv, tsv, jsonl, json.");

    private readonly Option<bool> keepFormulas = OutputOptions.KeepFormulas();
    private readonly InputOptions inputOptions = new();

    public SearchCommand()
        : base("search", "Find nearest neighbours: scan small vectors and re-rank with the real ones, or scan codes.")
    {
        Arguments.Add(basePath);
        Arguments.Add(queriesPath);
        AddOptions([output, distances, format, keepFormulas, top, metric, recall, rerank, only, exact, dimension, recipePath, seed,
            queryColumns, .. inputOptions.All]);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("Find each query's ten nearest rows", "linden search vectors.npy queries.npy -o neighbours.npy"),
        ("List them with ids and distances", "linden search vectors.npy queries.npy -o neighbours.csv --metric cosine"),
        ("Search codes, and print the estimated distances", "linden search vectors.linden queries.npy"),
        ("Search codes, with true distances", "linden search vectors.linden queries.npy -o neighbours.csv --rerank vectors.npy"),
        ("Miss none", "linden search vectors.npy queries.npy -o neighbours.npy --exact --distances distances.npy"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal)
    {
        string? named = parsed.GetValue(output);
        if (named is null && terminal.PrintsJson)
        {
            throw new ArgumentException("With --json, give -o FILE for the neighbours. Or print them with --output-format json.");
        }

        SearchFileOptions options = terminal.Job(new SearchFileOptions
        {
            Top = (int?)parsed.GetValue(top),
            Metric = parsed.GetValue(metric),
            Recall = parsed.GetValue(recall),
            Rerank = parsed.GetValue(rerank) ?? [],
            Only = parsed.GetValue(only),
            Exact = parsed.GetValue(exact),
            OutputDimension = (int?)parsed.GetValue(dimension),
            Using = parsed.GetValue(recipePath),
            Seed = parsed.GetValue(seed) ?? 0,
            QueryColumns = parsed.GetValue(queryColumns) ?? [],
            DistancesPath = parsed.GetValue(distances),
            OutputFormat = parsed.GetValue(format) ?? (named is null ? "csv" : null),
            KeepFormulas = parsed.GetValue(keepFormulas),
            Input = inputOptions.Read(parsed),
        });
        return terminal.Print(VectorFiles.Search(
            parsed.GetRequiredValue(basePath), parsed.GetRequiredValue(queriesPath), terminal.Output(named ?? "-"), options));
    }
}
