namespace Linden;

/// <summary>
/// Measures shortlisted rows for a block of queries: by the originals if the search has them, and else by the whole codes.
/// </summary>
internal sealed unsafe class Reranker : IDisposable
{
    private const int RowsAhead = 3;

    private readonly CodeSearch _search;
    private readonly QueryBlock? _queries;
    private readonly RowCursor? _cursor;
    private CodeEstimator? _estimator;

    public Reranker(CodeSearch search, RowBlock queries)
    {
        _search = search;
        if (search.Originals is { } originals)
        {
            Metric metric = search.Store.Book.Metric;
            (_queries, _cursor) = (new QueryBlock(queries, originals.IsSparse, metric), RowCursor.Over(originals, metric));
            ScreensByCodes = originals.InMemory(0, 1).IsEmpty;
        }
    }

    public bool HasOriginals => _cursor is not null;

    /// <summary>Whether an original is so slow to fetch that a row's whole code should be asked first.</summary>
    public bool ScreensByCodes { get; }

    /// <summary>The rows to ask for before they are measured.</summary>
    public int PrefetchDistance => HasOriginals && !ScreensByCodes ? RowsAhead : 0;

    public void Estimate(CodedQuery* query, ReadOnlySpan<int> rows, Span<double> distances) =>
        (_estimator ??= new CodeEstimator(_search.Store, _search.Set)).Estimate(query, rows, distances);

    public void Prefetch(int row) => _cursor!.Prefetch(row);

    [MethodImpl(AggressiveInlining)]
    public double TrueDistance(int query, int row)
    {
        _cursor!.Read(row, 1);
        return _cursor.Distance(0, _queries!, query);
    }

    public void Dispose() => _estimator?.Dispose();
}
