namespace Linden.Formats;

/// <content>Finding neighbours.</content>
public static partial class VectorFiles
{
    private const int MaxQueriesAtOnce = 1 << 14, MaxNeighboursAtOnce = 1 << 20;

    /// <summary>Finds each query's nearest rows.</summary>
    /// <param name="basePath">The vectors to search among; or a .linden file or a folder of them, which give estimates.</param>
    /// <param name="queriesPath">The vectors to look for.</param>
    /// <param name="output">An array of row numbers (.npy, .ivecs), or a table of query, rank, id and distance (.csv, .jsonl).</param>
    /// <param name="options">The metric, the recall to aim at, and how to read and write.</param>
    public static JobResult Search(string basePath, string queriesPath, string output, SearchFileOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(basePath);
        ArgumentNullException.ThrowIfNull(queriesPath);
        ArgumentNullException.ThrowIfNull(output);
        using var job = new Job(options ??= new());
        RequireOneFromPipe([basePath, queriesPath, options.Only, .. options.Rerank]);
        string[] ways = Given.Names(options.Exact, "--exact").And(options.OutputDimension is not null, "--dim")
            .And(options.Using is not null, "--using").And(options is { Exact: true, Recall: not null }, "--recall");
        if (ways.Length > 1)
        {
            throw new ArgumentException($"{ways[1]} cannot go with {ways[0]}.");
        }

        var neighbours = new NeighbourOutput(
            output, options, [(basePath, "base"), (queriesPath, "queries"), (options.Using, "recipe"), (options.Only, "list of ids")]);
        if (CodeShards.In(basePath) is [_, ..] shards)
        {
            return SearchCodeShards(basePath, shards, queriesPath, output, neighbours, options, job);
        }

        Recipe? recipe = options.Using is null ? null : RecipeFile.Load(options.Using, job);
        ReadOptions reading = job.Reading(recipe) with { Prescan = neighbours.Prescan };
        using VectorReader baseReader = CodeReader.OpenCodesOrVectors(basePath, reading, job);
        if (baseReader is CodeReader codes)
        {
            return SearchCodes(codes, queriesPath, output, neighbours, options, job);
        }

        if (options.Rerank.Count > 0)
        {
            throw new ArgumentException($"--rerank is for a .linden file, and {baseReader.Name} holds plain vectors. Leave it out.");
        }

        if (recipe is not null)
        {
            RecipeFile.RequireWidth(baseReader, reading, recipe.Projection, options.Using);
            if (recipe.Projection.NeighbourEvidence is { } learnt && learnt.Metric != (options.Metric ?? Metric.L2))
            {
                job.Notice($"{options.Using} was learnt for --metric {Wording.Name(learnt.Metric)}, "
                    + $"but this search is by {Wording.Name(options.Metric ?? Metric.L2)}.");
            }
        }

        if (options.Metric is null && RecipeFile.MetricBeside(basePath, baseReader.InputDimension) is { } meant and not Metric.L2)
        {
            job.Notice($"{baseReader.Name} was projected for --metric {Wording.Name(meant)}, but this search is by l2.");
        }

        using VectorReader queryReader = SearchInputs.OpenQueries(queriesPath, baseReader, reading, options.QueryColumns, job);
        using SearchInputs inputs = new(baseReader, queryReader, neighbours.HasIds || options.Only is not null, job);
        ReadingNotes baseNotes = ReadingNotes.Of(baseReader, job, recipe), queryNotes = ReadingNotes.Of(queryReader, job, recipe);
        SearchOptions searching = Searching(options, inputs.Queries, job) with { Projection = recipe?.Projection };
        var numbers = new RowNumbers(baseReader);
        RowId? IdOf(long row) => inputs.BaseIds.CellOf(row) is { } id ? CodeIds.Of(id) : new RowId(numbers.InFile(row));
        AllowedRows? only = options.Only is null ? null : AllowedRows.Read(options.Only, baseReader, inputs.Base.Rows, IdOf, job);
        int found = NeighboursToFind(options, baseReader.Name, inputs.Base.Rows, only, job);
        using NeighbourWriter writer = neighbours.Create(
            new(baseReader, inputs.BaseIds.CellOf), new(queryReader, inputs.QueryIds.CellOf), inputs.Queries.Rows, found, "distance");
        job.Begin("Tuning", total: null, "step");
        var index = new SearchIndex(inputs.Base, inputs.Queries, searching);
        WriteNeighbours(writer, inputs.Queries.Rows, found, job, (first, count, advance) =>
            index.Search(inputs.Queries, first, count, found, job.Threads, advance, only?.Filter));
        return new SearchWording(index, searching, [baseNotes], queryNotes, found, output, options, only, index.Rows).Report(job);
    }

    private static SearchOptions Searching(SearchFileOptions options, RowSource queries, Job job) => new()
    {
        Metric = options.Metric ?? Metric.L2,
        Top = options.Top ?? SearchOptions.DefaultTop,
        Recall = options.Recall ?? SearchOptions.DefaultRecall,
        Exact = options.Exact,
        OutputDimension = options.OutputDimension,
        ExpectedQueries = queries.Rows,
        Seed = options.Seed,
        Threads = job.Threads,
        CancellationToken = job.CancellationToken,
    };

    private static int NeighboursToFind(SearchFileOptions options, string among, long rows, AllowedRows? only, Job job)
    {
        int top = options.Top ?? SearchOptions.DefaultTop;
        rows = only?.Count ?? rows;
        if (rows < top)
        {
            string subject = only is null ? $"{among} has" : $"{only.Name} allows";
            job.Notice($"{subject} only {Wording.Count(rows, "vector")}, so each query gets that many neighbours.");
        }

        return (int)Math.Min(top, rows);
    }

    /// <summary>Searches for a block of queries at a time, given the first, their count and where to report progress.</summary>
    private static void WriteNeighbours(
        NeighbourWriter writer, long queries, int top, Job job, Func<long, int, Action<long>, Neighbours> search)
    {
        Stage stage = job.Begin("Searching", queries, "row");
        int block = Math.Clamp(MaxNeighboursAtOnce / top, 1, MaxQueriesAtOnce);
        for (long first = 0; first < queries; first += block)
        {
            writer.Write(first, search(first, (int)Math.Min(block, queries - first), stage.Advance));
        }

        writer.Commit(job);
    }
}
