namespace Linden;

/// <summary>
/// The nearest rows to some queries, by which a search is scored. A row is not its own neighbour, and a row as near as the last true
/// one counts as found.
/// </summary>
internal sealed class TrueNeighbours
{
    private readonly SearchSpace _space;
    private readonly SearchRun _run;
    private readonly QueryBlock _queries;
    private readonly long[]? _own;
    private readonly long[][] _nearest;
    private readonly double[] _furthest;

    /// <param name="space">The rows, which outnumber <paramref name="top"/>.</param>
    /// <param name="queries">The queries, which this takes over.</param>
    /// <param name="own">The number of each query among the rows; null if they are not rows.</param>
    /// <param name="top">The neighbours that count.</param>
    /// <param name="kept">The near rows to find for each query, its own among them. More than <paramref name="top"/>.</param>
    /// <param name="run">The threads and the cancellation.</param>
    public TrueNeighbours(SearchSpace space, RowBlock queries, long[]? own, int top, int kept, SearchRun run)
    {
        (_space, _run, _queries, _own, Top) = (space, run, new QueryBlock(queries, space), own, top);
        (_nearest, _furthest) = (new long[queries.Count][], new double[queries.Count]);
        foreach (int[] some in Enumerable.Range(0, queries.Count).Chunk(ExactSearch.BlockQueries(space, kept)))
        {
            QueryBlock block = some.Length == queries.Count ? _queries : new(CopyQueries(some), space);
            ExactSearch.Run(space, block, kept, run, (place, nearest) =>
            {
                int query = some[place];
                Candidate[] others = [.. nearest.ToArray().Where(each => each.Row != own?[query])];
                (_nearest[query], _furthest[query]) = (Array.ConvertAll(others, each => each.Row), others[top - 1].Distance);
            });
        }
    }

    /// <summary>Dense or sparse, as the rows are.</summary>
    public RowBlock Queries => _queries.Rows;

    public int Top { get; }

    /// <summary>The neighbours to ask a search for: one more than <see cref="Top"/> if a query may find its own row.</summary>
    public int SearchTop => _own is null ? Top : Top + 1;

    /// <summary>With some of the rows as the queries.</summary>
    public static TrueNeighbours OfRows(SearchSpace space, long[] rows, int top, SearchRun run) =>
        new(space, new RowBlock(space.Rows).Add(space.Rows, rows), rows, top, top + 1, run);

    /// <summary>All the near rows that were kept for a query, nearest first.</summary>
    public long[] Near(int query) => _nearest[query];

    public RowBlock CopyQueries(int[] some) =>
        new RowBlock(_space.Rows).Add(Queries.AsSource(), Array.ConvertAll(some, query => (long)query));

    /// <summary>The hits of a search for every query.</summary>
    public List<int> Hits(Neighbours found) => Hits([.. Enumerable.Range(0, found.Count)], query => found.Indices(query).ToArray());

    /// <summary>How many true neighbours were found, for each of some queries that has any.</summary>
    /// <param name="queries">The queries that were searched for.</param>
    /// <param name="found">Takes a place in <paramref name="queries"/>, and gives rows nearest first.</param>
    public List<int> Hits(int[] queries, Func<int, IEnumerable<long>> found)
    {
        RowCursor cursor = RowCursor.Over(_space.Rows, _space.Metric);
        bool IsAsNear(long row, int query)
        {
            cursor.Read(row, 1);
            return cursor.Distance(0, _queries, query) <= _furthest[query];
        }

        List<int> hits = [];
        foreach ((int place, int query) in queries.Index())
        {
            _run.CancellationToken.ThrowIfCancellationRequested();

            // Such a query would count any answer as right.
            if (!_queries.TiesWithEveryRow(query))
            {
                hits.Add(found(place).Where(row => row != _own?[query]).Take(Top)
                    .Count(row => _nearest[query].AsSpan(0, Top).Contains(row) || IsAsNear(row, query)));
            }
        }

        return hits;
    }
}
