namespace Linden.Tests;

/// <summary>Rows that are just many and wide enough for an index to scan codes, and a plain float64 loop to judge its answers.</summary>
internal static class SearchCase
{
    public const int Width = 96, Count = 16_000;

    /// <summary>Rows whose spread falls as 1/i along axes that <paramref name="basis"/> shuffles.</summary>
    public static float[][] Draw(int count, int seed, int basis = 0)
    {
        float[] spreads = [.. Enumerable.Range(1, Width).Select(i => 1f / i)];
        new Random(basis).Shuffle(spreads);
        var random = new Random(seed);
        float[][] rows = new float[count][];
        for (int row = 0; row < count; row++)
        {
            rows[row] = Array.ConvertAll(spreads, spread => 2.5f * spread * (random.NextSingle() - random.NextSingle()));
        }

        return rows;
    }

    public static float[] Plus(float[] row, float[] other, float times = 1) => [.. row.Zip(other, (x, y) => x + (times * y))];

    public static float[] Times(float[] row, double factor) => Array.ConvertAll(row, x => (float)(x * factor));

    public static RowSource Source(params IEnumerable<float[]> rows) => RowSource.Of<float>(rows.SelectMany(row => row).ToArray(), Width);

    public static SearchIndex Coded(float[][] rows, SearchOptions options, RowSource queries = null)
    {
        SearchIndex index = SearchIndex.Build(Source(rows), options, queries);
        Assert.True(index.Bytes is not null, index.Plan.WhyExact);
        return index;
    }

    /// <summary>Checks that the rows found are distinct, open, in order and at their true distances, and returns the recall.</summary>
    public static double Recall(Neighbours found, float[][] rows, float[][] queries, Metric metric, Func<int, bool> isOpen = null)
    {
        int[] open = [.. Enumerable.Range(0, rows.Length).Where(isOpen ?? (_ => true))];
        int hits = 0;
        for (int query = 0; query < queries.Length; query++)
        {
            long[] numbers = found.Indices(query).ToArray();
            double[] said = [.. found.Distances(query).ToArray().Select(each => metric == Metric.Dot ? -each : each)];
            double[] theirs = Array.ConvertAll(numbers, row => Distance(rows[row], queries[query], metric));
            Assert.Equal(theirs, said, (a, b) => Math.Abs(a - b) <= 1e-10 * (Math.Abs(a) + 1e-3));
            Assert.Equal(said.Order(), said);
            Assert.Equal(found.Top, numbers.Distinct().Count(row => isOpen?.Invoke((int)row) ?? true));
            double last = open.Select(row => Distance(rows[row], queries[query], metric)).Order().ElementAt(found.Top - 1);
            hits += theirs.Count(distance => distance <= last + (1e-13 * Math.Abs(last)));
        }

        return (double)hits / queries.Length / found.Top;
    }

    public static void AssertSame(Neighbours expected, Neighbours actual, int first = 0)
    {
        for (int query = 0; query < actual.Count; query++)
        {
            Assert.Equal(expected.Indices(first + query), actual.Indices(query));
            Assert.Equal(expected.Distances(first + query), actual.Distances(query));
        }
    }

    private static double Distance(float[] row, float[] query, Metric metric)
    {
        double difference = 0, product = 0, xx = 0, yy = 0;
        for (int i = 0; i < row.Length; i++)
        {
            (double x, double y) = (row[i], query[i]);
            (difference, product, xx, yy) = (difference + ((x - y) * (x - y)), product + (x * y), xx + (x * x), yy + (y * y));
        }

        return metric == Metric.L2 ? Math.Sqrt(difference)
            : metric == Metric.Dot ? -product
            : 1 - (xx * yy == 0 ? 0 : product / Math.Sqrt(xx * yy));
    }
}
