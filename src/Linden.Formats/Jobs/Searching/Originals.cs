namespace Linden.Formats;

/// <summary>The files that a .linden file was made from, opened for re-ranking, and checked against its codes.</summary>
internal sealed class Originals(CodeReader codes, Job job) : IDisposable
{
    // Reading this much costs less than fetching rows one by one.
    private const long SmallBytes = 8 << 20;

    // About what a query fetches for each neighbour.
    private const int FetchedPerNeighbour = 4;

    private const int CheckedAtOnce = 256;

    private readonly CodeIndex index = codes.Index;
    private readonly Stack<IDisposable> owned = new();
    private readonly List<ReadingNotes> notes = [];
    private readonly ulong[] checkedRows = codes.Index.Store.Bits(null);
    private OriginalRows? rows;

    public IReadOnlyList<ReadingNotes> Notes => notes;

    /// <summary>Opens the files, checks their shape and a sample, and tunes a search for the queries.</summary>
    public SearchIndex Open(IReadOnlyList<string> paths, RowSource queries, SearchOptions options)
    {
        bool fetchesAll = options.Exact || (double)queries.Rows * options.Top * FetchedPerNeighbour >= index.Rows;
        var files = new OriginalFile[paths.Count];
        long first = 0;
        for (int i = 0; i < files.Length; first += files[i++].Rows)
        {
            files[i] = OpenFile(paths[i], first, fetchesAll, paths.Count);
        }

        if (first != index.Rows)
        {
            throw Mismatch($"It has {Wording.Count(first, "row")}, and the codes are of {index.Rows:N0}."
                + (first < index.Rows ? " If rows were appended, give --rerank for each file, in order." : ""));
        }

        rows = new OriginalRows(files);
        job.Begin("Tuning", total: null, "step");
        try
        {
            return SearchIndex.Over(index, rows, options, queries);
        }
        catch (ArgumentException fault)
        {
            throw Mismatch(fault.Message);
        }
    }

    /// <summary>Refuses neighbours whose rows are not the ones that were coded. No row is checked twice.</summary>
    public Neighbours Check(Neighbours found)
    {
        var fresh = new List<long>();
        for (int query = 0; query < found.Count; query++)
        {
            foreach (long row in found.Indices(query))
            {
                if (!CodeStore.IsSet(checkedRows, row))
                {
                    checkedRows[row >> 6] |= 1ul << (int)row;
                    fresh.Add(row);
                }
            }
        }

        long[] some = [.. fresh];
        try
        {
            Workers.ForRanges(some.Length, CheckedAtOnce, job.Threads, (start, count) =>
            {
                job.CancellationToken.ThrowIfCancellationRequested();
                index.RequireOriginals(rows!, some.AsSpan((int)start, count));
            });
        }
        catch (ArgumentException fault)
        {
            throw Mismatch(fault.Message);
        }

        return found;
    }

    public void Dispose()
    {
        while (owned.TryPop(out IDisposable? each))
        {
            each.Dispose();
        }
    }

    private OriginalFile OpenFile(string path, long first, bool fetchesAll, int files)
    {
        // The rows that compress skipped are among the removed ones.
        VectorReader reader = Own(job.Open(path, job.Reading() with
        {
            EarlierInput = index.Origin.Input,
            ExpectedWidth = codes.InputDimension,
            ExpectedBy = codes.Name,
            ColumnsAreOptional = true,
            SkipBadRows = index.RemovedRows > 0,
        }));
        if (reader.InputDimension != codes.InputDimension)
        {
            throw Mismatch($"It has {Wording.Count(reader.InputDimension, "dimension")}, and the codes {codes.InputDimension:N0}.", reader);
        }

        VectorReader whole = reader is SkippingReader skipping ? skipping.Unskipped : reader;
        double bytes = (double)index.Rows * reader.InputDimension * (reader.Precision == Precision.Float32 ? 4 : 8);
        OriginalFile file;
        if (whole is { ReadsByPosition: true, SkippedRows: [] } && bytes > SmallBytes && !(fetchesAll && bytes <= FileRows.ResidentBytes))
        {
            file = Own(OriginalFile.Fetched(whole, row => CodeStore.IsSet(index.Store.Removed, first + row)));
        }
        else
        {
            // Another column than the one that was kept says nothing about the ids.
            bool hasIds = index.HasIds && reader.IdColumn is { } name && name == (index.Origin.IdColumn ?? name);
            using RowIds? ids = hasIds ? new(reader) : null;
            long memory = bytes <= FileRows.ResidentBytes ? FileRows.ResidentBytes : FileRows.ResidentBytes / files;
            file = Own(OriginalFile.Copied(reader, ids, memory, job));
            RequireSameRows(reader, file, ids, first);
        }

        job.Notice(reader.Notices);
        notes.Add(new ReadingNotes(reader));
        return file;
    }

    private void RequireSameRows(VectorReader reader, OriginalFile file, RowIds? ids, long first)
    {
        long count = ids is null && reader.SkippedVectors.Count == 0 ? 0 : Math.Min(file.Rows, index.Rows - first);
        for (long row = 0; row < count; row++)
        {
            if (index.IsRemoved(first + row))
            {
                continue;
            }

            if (file.Kept(row) < 0)
            {
                throw Mismatch($"Row {row} (counting from 0) holds no usable vector, but the codes have one for it.", reader);
            }

            if (ids?.Of(file.Kept(row)) is { } id && index.IdOf(first + row).ToString() is var coded && id != coded)
            {
                throw Mismatch(
                    $"Row {row} (counting from 0) has the id {Excerpt.Quote(id)}, but was coded as {Excerpt.Quote(coded)}.", reader);
            }
        }
    }

    private T Own<T>(T resource)
        where T : IDisposable
    {
        owned.Push(resource);
        return resource;
    }

    private InvalidDataException Mismatch(string cause, VectorReader? file = null) =>
        new($"{file?.Name ?? string.Join(" + ", notes.Select(each => each.Name))}: it is not what {codes.Name} was made from. {cause}");
}
