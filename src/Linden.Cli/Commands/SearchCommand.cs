using System.CommandLine;
using System.Globalization;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden search: finds each query's nearest rows.</summary>
internal sealed class SearchCommand : LindenCommand
{
    private const int MostQueries = 1 << 14, MostNeighbours = 1 << 20;

    private readonly Argument<string> basePath = new("BASE") { Description = "The vectors to search among." };

    private readonly Argument<string> queriesPath =
        new("QUERIES") { Description = "The vectors to look for. The input options are for both files." };

    private readonly Setting<long> top = OptionTypes.Count(
        "--top", "N", $"The neighbours to find for each query. [default: {SearchOptions.DefaultTop}]", most: 1 << 26);

    private readonly Setting<Metric> metric = OptionTypes.Choice<Metric>("--metric", "What makes a row near; by default l2.");

    private readonly Setting<double> recall = new(OptionTypes.Checked<object?>(
        "--recall",
        "R",
        $"The share of the true neighbours to aim at. [default: {SearchOptions.DefaultRecall}]",
        () => "a number above 0 and at most 1, such as 0.95",
        text => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x)
            && x is > 0 and <= 1 ? x : null));

    private readonly Option<bool> exact = new("--exact") { Description = "Compare every row in full." };

    private readonly Setting<long> dimension =
        OptionTypes.Count("--dim", "K", "Scan this many dimensions; by default the fastest number.", most: int.MaxValue);

    private readonly Option<string?> recipePath = OptionTypes.Text("--using", "RECIPE", "Scan the images under this map.");
    private readonly Setting<ulong> seed = OptionTypes.Seed("the samples");

    private readonly Option<string[]> queryColumns =
        new("--query-column") { HelpName = "NAME", Description = "As --column, for the queries, where they differ." };

    private readonly NeighbourOutput output = new();
    private readonly InputOptions inputOptions = new();

    public SearchCommand()
        : base("search", "Find nearest neighbours: scan small vectors, then re-rank with the real ones.")
    {
        Arguments.Add(basePath);
        Arguments.Add(queriesPath);
        AddOptions([.. output.All, top, metric, recall, exact, dimension, recipePath, seed, queryColumns, .. inputOptions.All]);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("Find each query's ten nearest rows", "linden search vectors.npy queries.npy -o neighbours.npy"),
        ("List them with ids and distances", "linden search vectors.npy queries.npy -o neighbours.csv --metric cosine"),
        ("Miss none", "linden search vectors.npy queries.npy -o neighbours.npy --exact --distances distances.npy"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal, int threads)
    {
        (string among, string wanted) = (parsed.GetRequiredValue(basePath), parsed.GetRequiredValue(queriesPath));
        string? usedPath = parsed.GetValue(recipePath);
        Validate(parsed, among, wanted);
        output.Validate(parsed, [(among, "base"), (wanted, "queries"), (usedPath, "recipe")], terminal);
        Recipe? recipe = usedPath is null ? null : RecipeFile.Load(usedPath, terminal, threads);
        ReadOptions reading = inputOptions.Read(parsed, threads, recipe) with { Prescan = output.Prescan };
        using VectorReader baseReader = InputOptions.Open(among, reading, terminal);
        if (recipe is not null)
        {
            RecipeFile.RequireWidth(baseReader, reading, recipe.Projection, usedPath);
        }

        using VectorReader queryReader = SearchInputs.OpenQueries(wanted, baseReader, reading, parsed.GetValue(queryColumns), terminal);
        using SearchInputs inputs = new(baseReader, queryReader, output.HasIds, terminal, threads);
        ReadingNotes.Report(baseReader, terminal, recipe);
        ReadingNotes.Report(queryReader, terminal, recipe);

        SearchOptions options = OptionsOf(parsed, recipe, inputs.Queries.Rows, threads);
        int found = (int)Math.Min(options.Top, inputs.Base.Rows);
        if (found < options.Top)
        {
            terminal.Notice($"{baseReader.Name} has only {Wording.Count(found, "vector")}, so each query gets that many neighbours.");
        }

        using NeighbourWriter writer = output.Create(parsed, inputs, found);
        SearchIndex index = Build(inputs, options, terminal);
        using (var bar = new ProgressBar(terminal, "Searching", inputs.Queries.Rows, "row"))
        {
            int block = Math.Clamp(MostNeighbours / found, 1, MostQueries);
            for (long first = 0; first < inputs.Queries.Rows; first += block)
            {
                int count = (int)Math.Min(block, inputs.Queries.Rows - first);
                writer.Write(first, index.Search(inputs.Queries, first, count, found, threads, bar.Advance));
            }
        }

        writer.Commit(terminal);
        new SearchResult(index, options, inputs, found, output.Path(parsed), output.DistancesPath(parsed), usedPath).Report(terminal);
        return ExitStatus.Done;
    }

    private static SearchIndex Build(SearchInputs inputs, SearchOptions options, Terminal terminal)
    {
        using var bar = new ProgressBar(terminal, "Tuning", total: null, "step");
        return new SearchIndex(inputs.Base, inputs.Queries, options);
    }

    private void Validate(ParseResult parsed, string among, string wanted)
    {
        if (among == FileIdentity.Standard && wanted == FileIdentity.Standard)
        {
            throw new UsageException("Only one of the two files can come from standard input.");
        }

        Option[] given = Array.FindAll<Option>([exact, dimension, recipePath], option => parsed.GetResult(option) is { Implicit: false });
        if (given.Length > 1 || (parsed.GetValue(exact) && parsed.GetValue(recall) is not null))
        {
            throw new UsageException($"{(given.Length > 1 ? given[1] : recall).Name} cannot go with {given[0].Name}.");
        }
    }

    private SearchOptions OptionsOf(ParseResult parsed, Recipe? recipe, long queries, int threads) => new()
    {
        Metric = parsed.GetValue(metric) ?? Metric.L2,
        Top = (int?)parsed.GetValue(top) ?? SearchOptions.DefaultTop,
        Recall = parsed.GetValue(recall) ?? SearchOptions.DefaultRecall,
        Exact = parsed.GetValue(exact),
        OutputDimension = (int?)parsed.GetValue(dimension),
        Projection = recipe?.Projection,
        ExpectedQueries = queries,
        Seed = parsed.GetValue(seed) ?? 0,
        Threads = threads,
    };
}
