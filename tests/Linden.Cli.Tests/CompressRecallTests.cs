using Linden.Formats;

namespace Linden.Cli.Tests;

public sealed class CompressRecallTests : CommandTest
{
    private const int Count = 1500, Fresh = 500, Width = 32;

    private readonly float[] values = [.. Npy.Noise((Count + Fresh) * Width).Select((value, i) => value / (1 + (i % Width / 4)))];

    private RowSource Base => RowSource.Of<float>(values.AsMemory(0, Count * Width), Width);

    private RowSource Queries => RowSource.Of<float>(values.AsMemory(Count * Width), Width);

    // The bound is over four standard errors below the recall expected: a false alarm in 10,000 seeds. Smaller codes must fail it.
    [Theory]
    [InlineData(Metric.L2, null)]
    [InlineData(Metric.Dot, CodeKind.Random)]
    public void TheRecallHoldsForFreshQueries(Metric metric, CodeKind? kind)
    {
        Codec codec = Codec.ForRecall(Base, 0.9, new() { Metric = metric, Codes = kind });
        Assert.InRange(PlainRecall(codec), 0.885, 0.95);
        Assert.InRange(PlainRecall(Codec.Learn(Base, codec.Bytes * 3 / 4, new() { Metric = metric, Codes = kind })), 0, 0.885);
    }

    [Theory]
    [InlineData(Metric.L2)]
    [InlineData(Metric.Dot)]
    public void ChunksGiveThePlainRecall(Metric metric)
    {
        Codec codec = Codec.Create(Width, 16, new() { Metric = metric });
        var trial = new RecallTrial(Base, Queries, metric, 10, 0, new(1, default));
        Assert.Equal(PlainRecall(codec), trial.Measure(codec, chunkBytes: 32_000).Recall, 1e-3);
    }

    [Fact]
    public void HeldOutRowsAreNotLearntFrom()
    {
        var trial = new RecallTrial(Base, null, Metric.L2, 10, 0, new(1, default));
        RowBlock both = new RowBlock(Base).Add(trial.Training, 0, (int)trial.Training.Rows).Add(trial.Queries.AsSource(), 0, Count / 4);
        Assert.Equal(values.Take(Count * Width).Select(value => (double)value).Order(), both.AllValues.ToArray().Order());
        Assert.Equal((1, 1), (trial.Screen(x => x, x => x).Recall, trial.Measure(x => x, x => x).Recall));
    }

    [Fact]
    public void ARecallOutOfReachIsRefused()
    {
        Put("in.npy", Npy.Of(values, Width));
        var error =
            Assert.Throws<ArgumentException>(() => VectorFiles.Compress(Shell["in.npy"], Shell["o.linden"], new() { Recall = 0.9999 }));
        Assert.Contains("--rerank", error.Message, StringComparison.Ordinal);
        Assert.False(File.Exists(Shell["o.linden"]));
    }

    [Fact]
    public void TheRowsAndTheQueriesCannotShareAPipe() => Assert.All<Action>(
        [
            () => VectorFiles.Compress("-", Shell["o.linden"], new() { Recall = 0.9, Queries = "-" }),
            () => VectorFiles.Fit("-", Shell["map.json"], new() { Recall = 0.9, Queries = "-" }),
            () => VectorFiles.Advise("-", new() { Queries = "-" }),
        ],
        job => Assert.Contains("Only one of the files", Assert.Throws<ArgumentException>(job).Message, StringComparison.Ordinal));

    private double PlainRecall(Codec codec)
    {
        using var index = new CodeIndex(codec);
        index.Add(Base);
        Neighbours found = index.Search(Queries);
        double Distance(int row, int query)
        {
            double sum = 0;
            for (int i = 0; i < Width; i++)
            {
                double x = values[(row * Width) + i], q = values[((Count + query) * Width) + i];
                sum += codec.Metric == Metric.Dot ? -x * q : (x - q) * (x - q);
            }

            return sum;
        }

        return Enumerable.Range(0, Fresh).Average(query =>
            Enumerable.Range(0, Count).OrderBy(row => Distance(row, query)).Take(10).Count(
                row => found.Indices(query).Contains(row)) / 10.0);
    }
}
