using static Linden.Tests.SearchCase;

namespace Linden.Tests;

/// <summary>
/// An index at its aim of 0.99 misses 10 of 1,000 neighbours, and these tests allow 22. If misses were independent, that would be passed
/// by chance 3 times in 10,000. <see cref="TooNarrowAMarginFailsTheSameTest"/> shows that the test can fail.
/// </summary>
public sealed class UnusualSearchTests
{
    private const int Queries = 100;
    private const double Least = 0.978;

    private static readonly string[] Kinds = ["other", "mixed", "odd", "far", "uneven", "duplicates", "sorted", "zeros", "outliers"];

    public static IEnumerable<object[]> Cases =>
        Enum.GetValues<Metric>().SelectMany(metric => Kinds.Select(kind => new object[] { metric, kind }));

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheAimIsReachedAndAStoredRowFindsItself(Metric metric, string kind)
    {
        (float[][] rows, float[][] queries) = Make(kind);
        RowSource samples = kind == "other" ? Source(queries[..50]) : null;
        SearchIndex index = SearchIndex.Build(Source(rows), new() { Metric = metric }, samples);
        if (index.Exact && kind != "outliers")
        {
            // For so few rows exact search is the faster here, unless they have to be read.
            index = SearchIndex.Over(CodeTuner.Encode(Source(rows), new() { Metric = metric }), new Stored(Source(rows)), null, samples);
        }

        Assert.Equal(kind == "outliers" && metric != Metric.Cosine, index.Exact);
        double recall = Recall(index.Search(Source(queries)), rows, queries, metric);
        Assert.InRange(recall, Least, 1);
        if (metric != Metric.Dot)
        {
            float[][] stored = [.. rows.Where((row, i) => (i % 101 == 5 || i >= Count - 40) && row.Any(x => x != 0))];
            Neighbours own = index.Search(Source(stored), top: 1);
            Assert.All(Enumerable.Range(0, stored.Length), query => Assert.InRange(own.Distances(query)[0], 0, 1e-15));
        }
    }

    [Fact]
    public void TooNarrowAMarginFailsTheSameTest()
    {
        (float[][] rows, float[][] queries) = Make("odd");
        CodeSearch narrow = Coded(rows, new()).Plan.Codes with { Margin = 0 };
        Assert.InRange(Recall(narrow.Run(Source(queries), 0, Queries, 10, 1), rows, queries, Metric.L2), 0, Least);
    }

    [Theory]
    [InlineData(Metric.L2)]
    [InlineData(Metric.Cosine)]
    [InlineData(Metric.Dot)]
    public void OtherQueriesTopsAndFiltersThanItWasTunedForReachTheAim(Metric metric)
    {
        (float[][] rows, float[][] other) = Make("other");
        float[][] queries = Draw(Queries, 2);
        SearchIndex index = Coded(rows, new() { Metric = metric });
        Assert.InRange(Recall(index.Search(Source(other)), rows, other, metric), Least, 1);
        Assert.InRange(Recall(index.Search(Source(queries[..10]), top: 500), rows, queries[..10], metric), Least, 1);
        foreach (int every in new[] { 20, 500, 5000 })
        {
            Neighbours found = index.Search(Source(queries), only: RowFilter.FromMask([.. rows.Select((_, row) => row % every == 3)]));
            Assert.Equal(Math.Min(10, ((Count - 4) / every) + 1), found.Top);
            Assert.InRange(Recall(found, rows, queries, metric, row => row % every == 3), Least, 1);
        }

        Assert.Equal(0, index.Search(Source(queries), only: RowFilter.FromIds([-1, Count, "absent"])).Top);
    }

    [Theory]
    [InlineData(Metric.L2)]
    [InlineData(Metric.Cosine)]
    [InlineData(Metric.Dot)]
    [Trait("Category", "Kernels")]
    public void ResultsDependOnNeitherThreadsNorBatchesNorInstructions(Metric metric)
    {
        (float[][] rows, float[][] queries) = Make("mixed");
        SearchIndex index = Coded(rows, new() { Metric = metric, Recall = 0.8 });
        Neighbours found = index.Search(Source(queries), threads: 3);
        Assert.All(Enumerable.Range(0, Queries), query => AssertSame(found, index.Search(queries[query]), query));
        Assert.All(Samples.InstructionSets, set =>
            AssertSame(found, (index.Plan.Codes with { Set = set }).Run(Source(queries), 0, Queries, 10, 1)));
    }

    private static (float[][] Rows, float[][] Queries) Make(string kind)
    {
        float[][] all = Draw(Count + Queries, 1), other = Draw(400, 3, basis: 7);
        var random = new Random(4);
        all = [.. all.Select((row, i) => kind switch
        {
            "other" when i >= Count => Plus(other[i - Count], row, 0.5f),
            "mixed" when i >= Count && i % 10 == 0 => Plus(other[i - Count], row, 0.5f),
            "odd" when i is >= Count - 40 and < Count + 20 => Array.ConvertAll(row, _ => 0.4f * (random.NextSingle() - 0.5f)),
            "far" => Array.ConvertAll(row, x => x + 300),
            "uneven" => Times(row, Math.Exp(6 * random.NextDouble())),
            "duplicates" => Plus(all[random.Next(400)], row, 1e-3f),
            "sorted" => Plus(row, other[i < Count ? i / 500 : i % 32], 5),
            "zeros" when i % 5 == 0 => new float[Width],
            "outliers" when i % 1010 == 5 || i == Count => Times(row, 1e30),
            _ => row,
        })];
        return (all[..Count], all[Count..]);
    }

    /// <summary>Rows that can only be copied out, as from a file.</summary>
    private sealed class Stored(RowSource rows) : RowSource(rows.Rows, rows.Width, isSparse: false)
    {
        internal override void ReadDense<T>(long first, Span<T> destination) => rows.ReadDense(first, destination);

        internal override void ReadSparse(long first, int count, RowBlock destination) => rows.ReadSparse(first, count, destination);
    }
}
