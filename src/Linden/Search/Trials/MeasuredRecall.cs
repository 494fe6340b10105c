using System.Numerics.Tensors;

namespace Linden;

/// <summary>Recall@10 of any search, with sampled rows as the queries. A row is not its own neighbour, and ties count as found.</summary>
internal static class MeasuredRecall
{
    private const int Top = 10, MaxQueries = 1000, QueryNumbers = 1 << 21;

    /// <param name="original">The rows whose distances are the true ones.</param>
    /// <param name="among">The rows that take part, ascending; null for all.</param>
    /// <param name="metric">What makes a row near.</param>
    /// <param name="options">The seed, the threads and the cancellation.</param>
    /// <param name="search">Finds so many neighbours for the rows with these numbers.</param>
    public static (double Recall, int Queries) Of(
        RowSource original, int[]? among, Metric metric, VerifyOptions options, Func<long[], int, Neighbours> search)
    {
        RowSource rows = among is null ? original : RowSubset.Of(original, Array.ConvertAll(among, row => (long)row));
        if (rows.Rows < 2)
        {
            return (double.NaN, 0);
        }

        long Number(long row) => among?[row] ?? row;
        int count = (int)Math.Min(rows.Rows, rows.IsSparse ? MaxQueries : Math.Clamp(QueryNumbers / rows.Width, 16, MaxQueries));
        long[] numbers = [.. new RandomStream(options.Seed, RandomUse.SampledRows).Distinct(0, count, rows.Rows).Select(Number)];
        RowBlock queries = new RowBlock(original).Add(original, numbers), others = new(original);
        Neighbours truth = Exact(rows, queries, Top + 1, metric, options), found = search(numbers, Top + 1);
        (long hits, long wanted) = (0, 0);
        for (int query = 0; query < count; query++)
        {
            double[] Distances(IEnumerable<long> near)
            {
                others.Clear().Add(original, near.Where(row => row != numbers[query]).Take(Top).ToArray());
                return [.. Enumerable.Range(0, others.Count).Select(other => Distance(queries, query, others, other, metric))];
            }

            double[] best = Distances(truth.Indices(query).ToArray().Select(Number));
            double furthest = best.Max();
            hits += Distances(found.Indices(query).ToArray()).Count(distance => distance <= furthest);
            wanted += best.Length;
        }

        return ((double)hits / wanted, count);
    }

    public static Neighbours Exact(RowSource rows, RowBlock queries, int top, Metric metric, VerifyOptions options) =>
        new SearchIndex(rows, null, new SearchOptions { Metric = metric, Exact = true, Threads = options.Threads })
            .Search(queries.AsSource(), top, only: null, options.Threads, options.CancellationToken);

    private static double Distance(RowBlock queries, int query, RowBlock rows, int row, Metric metric) => metric switch
    {
        Metric.L2 => queries.Distance(query, rows, row),
        Metric.Cosine => queries.Length(query) > 0 && rows.Length(row) > 0 ? -queries.Cosine(query, rows, row) : 0,
        _ => rows.IsSparse
            ? -queries.SparseProduct(query, rows, row)
            : -TensorPrimitives.Dot<double>(queries.Values(query), rows.Values(row)),
    };
}
