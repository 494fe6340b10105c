namespace Linden.Native;

/// <summary>Nearest neighbours among rows that the caller keeps, unchanged, for as long as their index.</summary>
internal static unsafe class SearchJobs
{
    private const int NeighboursAtOnce = 1 << 20, QueriesAtOnce = 1 << 14;

    public static string Build(Request request, CallerRows rows, CallerRows* queries)
    {
        var options = new SearchOptions
        {
            Metric = request.Metric,
            Top = (int)request.Count("top", most: int.MaxValue),
            Recall = request.Number("recall"),
            Exact = request.Flag("exact"),
            OutputDimension = (int?)request.OptionalCount("dim", most: int.MaxValue),
            Projection = request.Has("map") ? request.Object<Recipe>("map").Projection : null,
            ExpectedQueries = request.OptionalCount("expected_queries", least: 0),
            Seed = request.Seed,
            Threads = request.Threads,
            CancellationToken = request.CancellationToken,
        };
        var index = SearchIndex.Build(rows.Source("the base"), options, queries is null ? null : queries->Source("the queries"));
        return index.ToJson().With(("handle", Handles.Keep(index)));
    }

    /// <summary>Fills room for each query's top row numbers and distances. The top is at most the number of rows.</summary>
    public static string Search(Request request, CallerRows queries, long* rows, double* distances)
    {
        SearchIndex index = request.Object<SearchIndex>("index");
        (int top, int threads) = ((int)request.Count("top", most: Math.Min(index.Rows, int.MaxValue)), request.Threads);
        CancellationToken cancellation = request.CancellationToken;
        int block = Math.Clamp(NeighboursAtOnce / top, 1, QueriesAtOnce);
        for (long first = 0; first < queries.Count; first += block)
        {
            Neighbours found = index.Search(queries.Slice(first, block).Source("the queries"), top, threads, cancellation);
            for (int query = 0; query < found.Count; query++)
            {
                found.Indices(query).CopyTo(new Span<long>(rows + ((first + query) * top), top));
                found.Distances(query).CopyTo(new Span<double>(distances + ((first + query) * top), top));
            }
        }

        return Reply.Empty;
    }
}
