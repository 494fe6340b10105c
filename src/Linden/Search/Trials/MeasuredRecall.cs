namespace Linden;

/// <summary>The recall@10 that a verification reports, with sampled rows as the queries.</summary>
internal static class MeasuredRecall
{
    private const int Top = 10, MaxQueries = 1000, QueryNumbers = 1 << 21;

    /// <param name="original">The rows whose distances are the true ones.</param>
    /// <param name="among">The rows that take part, ascending; null for all.</param>
    /// <param name="metric">What makes a row near.</param>
    /// <param name="options">The seed, the threads and the cancellation.</param>
    /// <param name="search">Finds so many neighbours, among the rows that take part, for the rows with these numbers.</param>
    public static (double Recall, int Queries) Of(
        RowSource original, long[]? among, Metric metric, VerifyOptions options, Func<long[], int, Neighbours> search)
    {
        RowSource rows = among is null ? original : RowSubset.Of(original, among);
        if (rows.Rows < 2)
        {
            return (double.NaN, 0);
        }

        int count = (int)Math.Min(rows.Rows, rows.IsSparse ? MaxQueries : Math.Clamp(QueryNumbers / rows.Width, 16, MaxQueries));
        var random = new RandomStream(options.Seed, RandomUse.SampledRows);
        long[] own = random.Distinct(0, count, rows.Rows);
        var run = new SearchRun(Workers.Resolve(options.Threads), options.CancellationToken);
        TrueNeighbours truth = TrueNeighbours.OfRows(new SearchSpace(rows, metric, random), own, (int)Math.Min(Top, rows.Rows - 1), run);
        Neighbours found = search(Array.ConvertAll(own, row => among?[row] ?? row), truth.SearchTop);
        List<int> hits = truth.Hits(
            [.. Enumerable.Range(0, count)],
            query => found.Indices(query).ToArray().Select(row => among is null ? row : Array.BinarySearch(among, row)));
        return (RecallEstimate.Of(hits, truth.Top).Recall, hits.Count);
    }
}
