namespace Linden;

/// <summary>
/// Searches sparse rows exactly, through lists of their entries by column. The lists are made when a small search first asks for
/// them, since a large batch shares one pass over the rows anyway. Any number of threads may use it at once.
/// </summary>
internal sealed class InvertedIndex(long? expectedQueries, InvertedRows[] inherited)
{
    // Listing the rows costs about so many passes over them.
    private const int PassesToBuild = 8;

    // Every row that enters a heap is measured, so a batch with a larger top is left to ExactSearch.
    private const int SmallBatch = 64, SmallTop = 32, QueriesAtOnce = 8;

    private readonly Lock _building = new();
    private volatile InvertedRows[]? _parts;
    private volatile bool _isTooLarge;

    public bool IsBuilt => _parts is not null;

    /// <summary>The index for these rows followed by more, which keeps what has been listed.</summary>
    public InvertedIndex Continued() => new(expectedQueries, _parts ?? inherited) { _isTooLarge = _isTooLarge };

    /// <summary>Does as <see cref="ExactSearch.Run"/>, but on any of the threads; or returns false if that would serve better.</summary>
    public bool TryRun(SearchSpace space, QueryBlock queries, int top, SearchRun run, Action<int, ReadOnlySpan<Candidate>> take)
    {
        bool isSmall = queries.Count <= SmallBatch;
        bool repays = isSmall && (expectedQueries ?? long.MaxValue) >= PassesToBuild * (long)queries.Count;
        if (!(isSmall || top <= SmallTop) || (_parts ?? (repays ? Build(space) : null)) is not { } parts)
        {
            return false;
        }

        var placements = new Placement[queries.Count];
        for (int query = 0; query < queries.Count; query++)
        {
            placements[query] = Place(space, queries, query);
        }

        Workers.ForRanges(queries.Count, QueriesAtOnce, run.Threads, (first, count) =>
        {
            run.CancellationToken.ThrowIfCancellationRequested();
            var search = new InvertedSearch(space, queries, top, run.Barred);
            for (int query = (int)first; query < first + count; query++)
            {
                take(query, search.Find(parts, query, placements[query]));
            }
        });
        return true;
    }

    private static unsafe Placement Place(SearchSpace space, QueryBlock queries, int query) => queries.Cursor.Place(query, space, null);

    private InvertedRows[]? Build(SearchSpace space)
    {
        lock (_building)
        {
            if (_parts is not null || _isTooLarge)
            {
                return _parts;
            }

            // Each part is over twice the next, so there are few, and a row is listed again only when its part has grown by half.
            int kept = inherited.Length;
            long first = kept == 0 ? 0 : inherited[^1].First + inherited[^1].Count;
            while (kept > 0 && inherited[kept - 1].Count <= 2 * (space.Rows.Rows - first))
            {
                first = inherited[--kept].First;
            }

            GCMemoryInfo memory = GC.GetGCMemoryInfo();
            long room = (memory.TotalAvailableMemoryBytes - memory.MemoryLoadBytes) / 4;
            InvertedRows? last = InvertedRows.Of(space, first, room);
            (_parts, _isTooLarge) = (last is null ? null : [.. inherited[..kept], last], last is null);
            inherited = last is null ? [] : _parts!;
            return _parts;
        }
    }
}
