namespace Linden.Formats;

/// <content>Finding neighbours in a folder of .linden files.</content>
public static partial class VectorFiles
{
    private static JobResult SearchCodeShards(
        string folder, string[] paths, string queriesPath, string output, NeighbourOutput neighbours, SearchFileOptions options, Job job)
    {
        string[] refused = Given.Names(options.Rerank.Count > 0, "--rerank").And(options.Only is not null, "--only")
            .And(options.Exact, "--exact").And(options.Recall is not null, "--recall").And(options.Seed != 0, "--seed")
            .And(options.OutputDimension is not null, "--dim").And(options.Using is not null, "--using");
        if (refused is [string option, ..])
        {
            throw new ArgumentException($"{option} cannot be used with {folder}, a folder of .linden files. Leave it out.");
        }

        using CodeReader first = CodeShards.Open(CodeShards.RequireAlike(paths, job), neighbours.Prescan, job);
        RequireOptionsForCodes(first, options);
        Codec codec = first.Index.Codec;
        using VectorReader queryReader = OpenQueriesForCodes(first, queriesPath, neighbours, options, job);
        using var queryIds = new RowIds(queryReader);
        using FileRows queries = FileRows.Of(queryReader, job, neighbours.HasIds ? queryIds : null);
        ReadingNotes notes = ReadingNotes.Of(queryReader, job);

        int asked = options.Top ?? SearchOptions.DefaultTop, block = Math.Clamp(MaxNeighboursAtOnce / asked, 1, MaxQueriesAtOnce);
        (long rows, long removed, long count) = (0, 0, queries.Rows);
        var merged = new MergedNeighbours(count, asked, codec.Metric);
        (CellKind idKind, string? widerIds) = (NeighbourWriter.IdKind(first), null);
        Stage stage = job.Begin("Searching", count * paths.Length, "step");
        foreach (string path in paths)
        {
            using CodeReader shard = CodeShards.Open(path, neighbours.Prescan, job);
            for (long start = 0; start < count && shard.Rows > 0; start += block)
            {
                int some = (int)Math.Min(block, count - start);
                merged.Add(start, shard.Index.Search(queries, start, some, asked, null, job.Threads, stage.Advance), shard, rows);
            }

            // Each shard's ids got their type alone, and the output's column must hold them all.
            if (NeighbourWriter.IdKind(shard) is var kind && kind != idKind && Cell.Join(idKind, kind) == kind)
            {
                (idKind, widerIds) = (kind, path);
            }

            (rows, removed) = (rows + shard.Index.Rows, removed + shard.Index.RemovedRows);
        }

        int top = rows > removed
            ? NeighboursToFind(options, folder, rows - removed, null, job)
            : throw new InvalidDataException($"{folder}: no vectors, since its .linden files have no rows, or only removed ones.");
        using CodeReader? wider = widerIds is null ? null : CodeShards.Open(widerIds, neighbours.Prescan, job);
        using NeighbourWriter writer = neighbours.Create(
            new(wider ?? first, merged.IdOf), new(queryReader, queryIds.CellOf), count, top, "estimated_distance");
        for (long start = 0; start < count; start += block)
        {
            writer.Write(start, merged.Take(start, (int)Math.Min(block, count - start), top));
        }

        writer.Commit(job);
        bool hasIds = first.Index.HasIds;
        return new(
            job,
            fields => notes.AddSkipped(
                AddEstimateFields(
                    codec.AddFields(fields.Add("rows", rows).Add("removed_rows", removed).Add("shards", paths.LongLength))
                        .Add("has_ids", hasIds),
                    count,
                    top,
                    null,
                    output,
                    options),
                "skipped_queries"),
            () =>
            [
                SearchWording.Found(top, rows - removed, null, count, codec.Metric, output, options.DistancesPath),
                $"The {(codec.Metric == Metric.Dot ? "inner products" : "distances")} and their order are estimates, "
                    + $"from codes of {codec.Bytes:N0} bytes.",
                $"Rows are numbered through {Wording.Count(paths.Length, "shard")}, in the order of their names.",
                .. notes.NamedRemarks,
            ]);
    }
}
