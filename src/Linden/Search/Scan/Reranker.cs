namespace Linden;

/// <summary>
/// Measures shortlisted rows for a block of queries: by the originals if the search has them, and else by the whole codes.
/// </summary>
internal sealed unsafe class Reranker : IDisposable
{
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
        }
    }

    public bool HasOriginals => _cursor is not null;

    public void Estimate(CodedQuery* query, ReadOnlySpan<int> rows, Span<double> distances)
    {
        if (HasOriginals && _search.Levels is { } levels)
        {
            levels.Estimate(_search.Set, query, rows, distances);
        }
        else
        {
            (_estimator ??= new CodeEstimator(_search.Store, _search.Set)).Estimate(query, rows, distances);
        }
    }

    public void Prefetch(int row) => _cursor!.Prefetch(row);

    [MethodImpl(AggressiveInlining)]
    public double TrueDistance(int query, int row)
    {
        _cursor!.Read(row, 1);
        return _cursor.Distance(0, _queries!, query);
    }

    public void Dispose() => _estimator?.Dispose();
}
