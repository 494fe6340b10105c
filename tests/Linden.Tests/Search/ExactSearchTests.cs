namespace Linden.Tests;

/// <summary>Small whole numbers make every sum exact and many distances tie, so the order must equal a plain loop's.</summary>
public sealed class ExactSearchTests
{
    private const int Rows = 3000, Queries = 70, Width = 600;

    public static TheoryData<Metric, int> Cases =>
        new() { { Metric.L2, 7 }, { Metric.Cosine, 7 }, { Metric.Dot, 7 }, { Metric.L2, 99 }, { Metric.Cosine, 700 }, { Metric.Dot, 700 } };

    [Theory]
    [MemberData(nameof(Cases))]
    [Trait("Category", "Kernels")]
    public void SurvivorsAreTheNearestAtAnyTop(Metric metric, int top)
    {
        const int Narrow = 20;
        var random = new Random(2);
        float[] all = [.. Enumerable.Range(0, (Rows + Queries) * Narrow).Select(_ => (float)random.Next(-9, 10))];
        (float[] rows, float[] queries) = (all[..(Rows * Narrow)], all[(Rows * Narrow)..]);
        queries.AsSpan(0, Narrow).Clear();
        SearchIndex index = SearchIndex.Build(rows, Narrow, new SearchOptions { Metric = metric, Exact = true });
        index.Remove([new RowId(0), new RowId(77)]);
        Neighbours[] results = [index.Search(queries, top, threads: 1), index.Search(queries, top, threads: 3)];
        for (int query = 0; query < Queries; query++)
        {
            long[] expected = [.. Order(rows, queries[(query * Narrow)..][..Narrow], metric).Where(row => row is not (0 or 77)).Take(top)];
            Assert.All(results, found => Assert.Equal(expected, found.Indices(query).ToArray()));
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void LoneSparseQueriesStayExactAsRowsComeAndGo(Metric metric, int top)
    {
        var random = new Random(3);
        float[] Draw(int count) => [.. Enumerable.Range(0, count * Width).Select(
            i => random.NextDouble() < (i % Width == 0 ? 0.3 : 0.004) ? (float)random.Next(-3, 4) : 0)];
        (float[] rows, float[] queries) = (Draw(Rows), Draw(24));
        queries.AsSpan(0, Width).Clear();
        SearchIndex index = SearchIndex.Build(Sparse(rows[..(2000 * Width)], Width), new SearchOptions { Metric = metric });
        long[][] orders = [.. queries.Chunk(Width).Select(query => Order(rows, query, metric))];
        var removed = new HashSet<long>();
        foreach (int end in new[] { 2001, 2600, 2610, Rows })
        {
            index.Add(RowSource.Of<float>(rows.AsMemory(((int)index.Rows * Width)..(end * Width)), Width));
            removed.UnionWith(Enumerable.Range(0, 50).Select(_ => (long)random.Next(end)));
            index.Remove(removed.Select(row => new RowId(row)));
            Parallel.For(0, orders.Length, query => Assert.Equal(
                orders[query].Where(row => row < end && !removed.Contains(row)).Take(top),
                index.Search(queries.AsSpan(query * Width, Width), top).Indices(0).ToArray()));
        }
    }

    [Theory]
    [InlineData(null, true)]
    [InlineData(1L, false)]
    public void RowsAreListedOnlyIfTheQueriesRepayIt(long? expectedQueries, bool isBuilt)
    {
        RowSource rows = Sparse([1, 0, 0, 2], 2);
        var space = new SearchSpace(rows, Metric.L2, new RandomStream(0, RandomUse.SearchSamples)) { Inverted = new(expectedQueries, []) };
        Neighbours found = new SearchState(space, SearchPlan.Exact("as asked"), 2).Search(rows, 1, 1, 1, null, 1, null);
        Assert.Equal((1L, isBuilt), (found.Indices(0)[0], space.Inverted.IsBuilt));
        Assert.Null(InvertedRows.Of(space, 0, room: 100));
    }

    private static RowSource Sparse(float[] rows, int width) =>
        new RowBlock(width, isSparse: false).Add(RowSource.Of<float>(rows, width), 0, rows.Length / width).ToSparse().AsSource();

    private static long[] Order(float[] rows, float[] query, Metric metric)
    {
        double Distance(long row)
        {
            double product = 0, square = 0, querySquare = 0;
            for (int i = 0; i < query.Length; i++)
            {
                double x = rows[(row * query.Length) + i];
                (product, square, querySquare) = (product + (x * query[i]), square + (x * x), querySquare + (query[i] * query[i]));
            }

            return metric == Metric.L2 ? square + querySquare - (2 * product)
                : metric == Metric.Dot ? 0 - product
                : product == 0 ? 1 : 1 - (product / Math.Sqrt(square * querySquare));
        }

        return [.. Enumerable.Range(0, rows.Length / query.Length).Select(row => (long)row).OrderBy(Distance)];
    }
}
