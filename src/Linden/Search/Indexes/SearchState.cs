namespace Linden;

/// <summary>An index at one moment. A search takes one and keeps to it, whatever is added or removed meanwhile.</summary>
/// <param name="Space">The rows.</param>
/// <param name="Plan">How to search them.</param>
/// <param name="TunedRows">The rows that there were when the plan was made.</param>
internal sealed record SearchState(SearchSpace Space, SearchPlan Plan, long TunedRows)
{
    /// <summary>The rows' codes and ids, if there are any. The plan may not use them.</summary>
    public CodeIndex? Codes { get; init; }

    /// <summary>A bit for each removed row; or null.</summary>
    public ulong[]? Removed { get; init; }

    public long Rows => Space.Rows.Rows;

    public IEnumerable<int> RowsOf(HashSet<RowId> ids) => Codes?.Store.RowsOf(ids) ?? CodeStore.RowsNumbered(ids, Rows);

    public Neighbours Search(RowSource queries, long first, int count, int top, RowFilter? only, int threads, Action<long>? advance)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(top);
        using CodeIndex.Lease lease = Codes?.Hold() ?? default;
        ulong[]? allowed = only?.Bits(this, checked((int)Rows), RowsOf);
        if (Plan.Codes is { } codes)
        {
            return (allowed is null ? codes : codes.Among(allowed)).Run(queries, first, count, top, threads, advance);
        }

        // The images of a map serve only the rows as they were built. With any barred, the search is exact.
        (ulong[]? barred, long open) = Barred(allowed);
        var result = new Neighbours(count, (int)Math.Min(top, open));
        var run = new SearchRun(Workers.Resolve(threads), default) { Barred = barred };
        int length = (int)Math.Min(Rows, Math.Max(Plan.Shortlist, (long)Plan.Shortlist * top / Math.Max(1, Plan.Top)));
        ShortlistSearch? search = length < Rows && barred is null ? Plan.Images : null;
        int block = search?.BlockQueries(count, length, run.Threads) ?? ExactSearch.BlockQueries(Space, Math.Max(1, result.Top));
        Workers.ForRanges(open == 0 ? 0 : count, block, search is null ? 1 : run.Threads, (start, some) =>
        {
            var part = new QueryBlock(new RowBlock(queries).Add(queries, first + start, some), Space);
            void Take(int query, ReadOnlySpan<Candidate> found) => result.Set((int)start + query, found, Space.Metric);
            if (search is not null)
            {
                search.Run(part, result.Top, length, Take);
            }
            else if (Space.Inverted?.TryRun(Space, part, result.Top, run, Take) != true)
            {
                ExactSearch.Run(Space, part, result.Top, run, Take);
            }

            advance?.Invoke(some);
        });
        return result;
    }

    private (ulong[]? Barred, long Open) Barred(ulong[]? allowed)
    {
        ulong[]? barred = allowed is null ? Removed : [.. allowed.Select((word, i) => ~word | (i < Removed?.Length ? Removed[i] : 0))];
        long set = barred?.Sum(word => (long)BitOperations.PopCount(word)) ?? 0;
        return (barred, (allowed is null ? Rows : 64L * allowed.Length) - set);
    }
}
