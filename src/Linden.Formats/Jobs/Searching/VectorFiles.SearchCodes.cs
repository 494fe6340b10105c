namespace Linden.Formats;

/// <content>Finding neighbours in a .linden file.</content>
public static partial class VectorFiles
{
    private static JobResult SearchCodes(
        CodeReader codes, string queriesPath, string output, NeighbourOutput neighbours, SearchFileOptions options, Job job)
    {
        CodeIndex index = codes.Index;
        RequireOptionsForCodes(codes, options);
        codes.RequireRows();
        using VectorReader queryReader = OpenQueriesForCodes(codes, queriesPath, neighbours, options, job);
        using var queryIds = new RowIds(queryReader);
        using FileRows queries = FileRows.Of(queryReader, job, neighbours.HasIds ? queryIds : null);
        ReadingNotes notes = ReadingNotes.Of(queryReader, job);
        AllowedRows? only = options.Only is null
            ? null
            : AllowedRows.Read(options.Only, codes, index.Rows, row => index.IsRemoved(row) ? default(RowId?) : index.IdOf(row), job);
        (long rows, bool reranks) = (codes.Rows!.Value, options.Rerank.Count > 0);
        int top = NeighboursToFind(options, codes.Name, rows, only, job);
        using NeighbourWriter writer = neighbours.Create(
            new(codes, codes.IdOf), new(queryReader, queryIds.CellOf), queries.Rows, top, reranks ? "distance" : "estimated_distance");
        if (reranks)
        {
            SearchOptions searching = Searching(options, queries, job);
            using var originals = new Originals(codes, job);
            SearchIndex search = originals.Open(options.Rerank, queries, searching);
            WriteNeighbours(writer, queries.Rows, top, job, (first, some, advance) =>
                originals.Check(search.Search(queries, first, some, top, job.Threads, advance, only?.Filter)));
            return new SearchWording(search, searching, originals.Notes, notes, top, output, options, only, rows).Report(job);
        }

        WriteNeighbours(writer, queries.Rows, top, job, (first, some, advance) =>
            index.Search(queries, first, some, top, only?.Filter, job.Threads, advance));

        (string name, long count) = (codes.Name, queries.Rows);
        string estimated = index.Codec.Metric == Metric.Dot ? "inner products" : "distances";
        return new(
            job,
            fields => notes.AddSkipped(AddEstimateFields(index.AddFields(fields), count, top, only, output, options), "skipped_queries"),
            () =>
            [
                SearchWording.Found(top, rows, only, count, index.Codec.Metric, output, options.DistancesPath),
                $"The {estimated} and their order are estimates, from codes of {index.Codec.Bytes:N0} bytes.",
                CodeWording.Standing(index),
                $"For true {estimated} and a higher recall, search again with --rerank ORIGINAL.",
                .. index.Recall is null
                    ? [NextCommand.Lines("measure recall", $"verify ORIGINAL {Wording.ShellWord(name)}")]
                    : Array.Empty<string>(),
                .. notes.NamedRemarks,
            ]);
    }

    private static VectorReader OpenQueriesForCodes(
        CodeReader codes, string path, NeighbourOutput neighbours, SearchFileOptions options, Job job)
    {
        ReadOptions reading = job.Reading() with { Prescan = neighbours.Prescan, EarlierInput = codes.Index.Origin.Input };
        VectorReader queryReader = SearchInputs.OpenQueries(path, codes, reading, options.QueryColumns, job);
        if (codes.Layout.DimensionNames is { Count: > 1 } names && queryReader.Layout.DimensionNames?.SequenceEqual(names) != true)
        {
            job.Notice($"{codes.Name} names its dimensions, but those of {queryReader.Name} were taken by position.");
        }

        return queryReader;
    }

    private static JsonFields AddEstimateFields(
        JsonFields fields, long queries, long top, AllowedRows? only, string output, SearchFileOptions options) => fields
        .Add("queries", queries)
        .Add("top", top)
        .Add("exact", false)
        .Add("estimated_distances", true)
        .Add("allowed_rows", only?.Count)
        .Add("kernel", Projection.Kernel)
        .Add("output", output)
        .Add("distances", options.DistancesPath);

    private static void RequireOptionsForCodes(CodeReader codes, SearchFileOptions options)
    {
        Metric metric = codes.Index.Codec.Metric;
        if (options.Metric is { } asked && asked != metric)
        {
            throw new ArgumentException($"{codes.Name} was coded for {Wording.Name(metric)}, so it cannot be searched with "
                + $"--metric {Wording.Name(asked)}. Leave that out, or compress the original again with it.");
        }

        string[] given = Given.Names(options.Exact, "--exact").And(options.Recall is not null, "--recall").And(options.Seed != 0, "--seed");
        if (options.Rerank.Count == 0 && given is [string needy, ..])
        {
            throw new ArgumentException(
                $"{needy} needs the vectors, and {codes.Name} holds codes. Add --rerank ORIGINAL, or leave it out.");
        }

        if (Given.Names(options.OutputDimension is not null, "--dim").And(options.Using is not null, "--using") is [string first, ..])
        {
            throw new ArgumentException($"{first} is for a base of plain vectors, and {codes.Name} holds codes. Leave it out.");
        }
    }
}
