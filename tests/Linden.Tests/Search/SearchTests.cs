namespace Linden.Tests;

public sealed class SearchTests
{
    public static TheoryData<Metric> Metrics => [Metric.L2, Metric.Cosine, Metric.Dot];

    public static TheoryData<Metric, string> HardCases
    {
        get
        {
            var cases = new TheoryData<Metric, string>();
            foreach (Metric metric in Enum.GetValues<Metric>())
            {
                foreach (string kind in new[] { "plain", "far", "clusters", "tiny", "huge", "outlier", "ties" })
                {
                    cases.Add(metric, kind);
                }
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(HardCases))]
    [Trait("Category", "Kernels")]
    public void ExactSearchEqualsAPlainLoop(Metric metric, string kind)
    {
        const int Width = 37;
        var random = new Random(1);
        float[] all = [.. Enumerable.Range(0, 730 * Width).Select(i => kind switch
        {
            "far" when metric == Metric.L2 => 1e6f + random.NextSingle(),
            "far" => 300 + random.NextSingle(),
            "clusters" => (i / Width % 3 * (i % 2 == 0 ? 1e3f : -1e3f)) + random.NextSingle(),
            "tiny" => 1e-23f * random.NextSingle(),
            "huge" => 1e19f * random.NextSingle(),
            "outlier" => (i / Width % 101 == 5 ? 1e30f : 1) * (random.NextSingle() - 0.5f),
            "ties" => i / Width % 9 == 0 || i % Width > 3 ? 0 : 1 << random.Next(2),
            _ => random.NextSingle() - 0.5f,
        })];
        (float[] rows, float[] queries) = (all[..(700 * Width)], all[(690 * Width)..]);
        var options = new SearchOptions { Metric = metric, Exact = true };
        Csr sparseRows = new(rows, Width), sparseQueries = new(queries, Width);
        Neighbours[] results =
        [
            SearchIndex.Build(rows, Width, options).Search(queries, top: 12, threads: 3),
            SearchIndex.Build(Array.ConvertAll(rows, x => (double)x), Width, options).Search(sparseQueries.Rows, top: 12),
            SearchIndex.Build(sparseRows.Rows, Width, options).Search(queries, top: 12),
        ];
        for (int query = 0; query < 40; query++)
        {
            (double Distance, long Row)[] expected = Plain(rows, queries, Width, query, metric)[..12];
            foreach (Neighbours found in results)
            {
                Assert.Equal(expected.Select(each => each.Row), found.Indices(query).ToArray());
                Assert.Equal(
                    expected.Select(each => each.Distance),
                    found.Distances(query).ToArray(),
                    (a, b) => Math.Abs(a - b) <= (1e-12 * Math.Abs(a)) + (metric == Metric.Cosine ? 1e-15 : 0));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Metrics))]
    public void ATunedIndexReachesItsRecallAndSaysSoTruly(Metric metric)
    {
        const int Width = 200, Queries = 300;
        float[] all = LowRank(20_000 + Queries, Width, decay: 0.9);
        (float[] rows, float[] queries) = (all[(Queries * Width)..], all[..(Queries * Width)]);
        SearchIndex index = SearchIndex.Build(rows, Width, new SearchOptions { Metric = metric });
        Assert.True(index.Bytes <= 128 && index.Shortlist < 100, $"{index.Bytes}, {index.Shortlist}");

        Neighbours found = index.Search(queries);
        Neighbours truth = SearchIndex.Build(rows, Width, new SearchOptions { Metric = metric, Exact = true }).Search(queries);
        Assert.InRange(Recall(found, truth), 0.99, 1);
        Assert.InRange(index.Recall.Value - Recall(found, truth), -0.01, 0.01);

        // Neither the threads of the building nor those of the search, nor the other queries, change a result.
        SearchIndex again = SearchIndex.Build(rows, Width, new SearchOptions { Metric = metric, Threads = 1 });
        Parallel.For(0, 50, query =>
        {
            Neighbours alone = again.Search(queries.AsSpan(query * Width, Width));
            Assert.Equal(found.Indices(query), alone.Indices(0));
            Assert.Equal(found.Distances(query), alone.Distances(0));
        });
    }

    [Fact]
    public void ALowerAimGetsAShorterListAndAnHonestFigure()
    {
        float[] rows = LowRank(8000, 100, decay: 0.97);
        SearchIndex low = SearchIndex.Build(rows, 100, new SearchOptions { OutputDimension = 10, Recall = 0.5 });
        SearchIndex high = SearchIndex.Build(rows, 100, new SearchOptions { OutputDimension = 10 });
        Assert.True(low.Shortlist * 4 < high.Shortlist);
        Assert.InRange(low.Recall.Value, 0.5, 0.9);
    }

    [Theory]
    [MemberData(nameof(Metrics))]
    [Trait("Category", "Kernels")]
    public void AGivenMapServesZerosDuplicatesAndOutliers(Metric metric)
    {
        const int Width = 64;
        float[] rows = LowRank(1003, Width, decay: 0.8);
        rows.AsSpan(500 * Width, Width).Clear();
        rows.AsSpan(0, Width).CopyTo(rows.AsSpan(1002 * Width));
        rows.AsSpan(7 * Width, Width).Fill(1e30f);
        float[] queries = [.. rows[..(9 * Width)], .. new float[Width]];
        Projection map = Projection.Create(ProjectionMethod.Orthogonal, Width, 45);
        SearchIndex index = SearchIndex.Build(rows, Width, new SearchOptions { Metric = metric, Projection = map });
        Assert.True(index.OutputDimension == 45 && index.Shortlist < 200);
        Neighbours found = index.Search(queries, top: 3);
        Assert.All(Enumerable.Range(0, 10), query =>
            Assert.Equal(Plain(rows, queries, Width, query, metric)[..3].Select(each => each.Row), found.Indices(query).ToArray()));
        Assert.Equal(1003, index.Search(queries, top: 5000).Top);
    }

    [Fact]
    public void ItSearchesExactlyWhereCodesWouldNotPay()
    {
        Assert.True(SearchIndex.Build(LowRank(200, 100, decay: 0.9), 100).Exact);
        Assert.True(SearchIndex.Build(LowRank(10_000, 100, decay: 0.9), 100, new SearchOptions { ExpectedQueries = 5 }).Exact);

        // Within each of two clusters that are far apart, no code tells one row from another.
        float[] clusters = [.. LowRank(16_000, 96, decay: 1).Select((x, i) => x + (i / 96 % 2 * 1000))];
        Assert.True(SearchIndex.Build(clusters, 96) is { Exact: true, Plan.WhyExact: string why } && why.Contains("compress well"));
    }

    [Fact]
    public void BadArgumentsAreNamed()
    {
        float[] rows = [1, 2, 3, 4, 5, float.NaN];
        Assert.Contains("Row 2", Assert.Throws<ArgumentException>(() => SearchIndex.Build(rows, 2)).Message);
        Assert.Contains("no rows", Assert.Throws<ArgumentException>(() => SearchIndex.Build(Array.Empty<float>(), 2)).Message);
        SearchIndex index = SearchIndex.Build(rows.AsMemory(..4), 2);
        Assert.Contains("queries", Assert.Throws<ArgumentException>(() => index.Search(rows)).Message);
        Assert.Contains("whole rows", Assert.Throws<ArgumentException>(() => index.Search(rows.AsSpan(..3))).Message);
        Assert.Equal(0, index.Search(Array.Empty<float>()).Count);
    }

    [Theory]
    [InlineData(0, 0.99)]
    [InlineData(1, 0.99)]
    [InlineData(20, 0.99)]
    [InlineData(200, 0.99)]
    [InlineData(200, 0.999)]
    public void QueriesUnlikeTheRowsReachTheAim(int known, double aim)
    {
        const int Width = 100;
        float[] rows = LowRank(8000, Width, decay: 0.93), queries = LowRank(200, Width, decay: 0.93);
        queries.AsSpan().Reverse();
        var options = new SearchOptions { OutputDimension = 24, Recall = aim, SampleQueries = queries.AsMemory(..(known * Width)) };
        SearchIndex index = SearchIndex.Build(rows, Width, options);
        Neighbours truth = SearchIndex.Build(rows, Width, new SearchOptions { Exact = true }).Search(queries);

        // With hardly any query to tune on, only each query's own shortlist shows that it is too short.
        Assert.InRange(Recall(index.Search(queries), truth), known < 20 ? 0.9 : aim - 0.002, 1);
        Assert.True(index.Exact || index.Recall >= aim);
    }

    [Theory]
    [InlineData(Metric.L2)]
    [InlineData(Metric.Cosine)]
    public void AnUnusualRowFindsItself(Metric metric)
    {
        const int Width = 128, Odd = 40, Rows = 20_000;
        float[] rows = LowRank(Rows, Width, decay: 0.85), odd = LowRank(Odd, Width, decay: 1);
        odd.CopyTo(rows, rows.Length - odd.Length);
        Neighbours found = SearchIndex.Build(rows, Width, new SearchOptions { Metric = metric }).Search(odd);
        Assert.Equal(Enumerable.Range(Rows - Odd, Odd), Enumerable.Range(0, Odd).Select(query => (int)found.Indices(query)[0]));
    }

    private static double Recall(Neighbours found, Neighbours truth) => Enumerable.Range(0, found.Count)
        .Average(query => found.Indices(query).ToArray().Intersect(truth.Indices(query).ToArray()).Count() / (double)truth.Top);

    /// <summary>Rows off the origin whose spread falls by a share from one column to the next.</summary>
    private static float[] LowRank(int rows, int width, double decay)
    {
        var random = new Random(2);
        float[] spreads = [.. Enumerable.Range(0, width).Select(column => (float)Math.Pow(decay, column))];
        return [.. Enumerable.Range(0, rows * width).Select(i => 0.02f + ((random.NextSingle() - 0.5f) * spreads[i % width]))];
    }

    private static (double Distance, long Row)[] Plain(float[] rows, float[] queries, int width, int query, Metric metric)
    {
        var all = new (double Distance, long Row)[rows.Length / width];
        for (int row = 0; row < all.Length; row++)
        {
            double difference = 0, product = 0, xx = 0, yy = 0;
            for (int i = 0; i < width; i++)
            {
                (double x, double y) = (rows[(row * width) + i], queries[(query * width) + i]);
                (difference, product, xx, yy) = (difference + ((x - y) * (x - y)), product + (x * y), xx + (x * x), yy + (y * y));
            }

            double cosine = xx * yy == 0 ? 0 : product / Math.Sqrt(xx * yy);
            all[row] = (metric switch { Metric.L2 => Math.Sqrt(difference), Metric.Dot => product, _ => 1 - cosine }, row);
        }

        return [.. all.OrderBy(each => metric == Metric.Dot ? -each.Distance : each.Distance)];
    }

    private sealed class Csr(float[] dense, int width)
    {
        private readonly int[] places = [.. Enumerable.Range(0, dense.Length).Where(i => dense[i] != 0)];

        public SparseRows<float> Rows => new(
            Enumerable.Range(0, (dense.Length / width) + 1).Select(row => (long)places.Count(i => i < row * width)).ToArray(),
            Array.ConvertAll(places, i => (long)(i % width)),
            Array.ConvertAll(places, i => dense[i]));
    }
}
