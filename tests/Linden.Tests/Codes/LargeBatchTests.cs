namespace Linden.Tests;

/// <summary>A large batch is screened by decoded levels, and a small one is not.</summary>
public class LargeBatchTests
{
    [Theory]
    [InlineData(Metric.L2, 20)]
    [InlineData(Metric.Cosine, 12)]
    [InlineData(Metric.Dot, 46)]
    public void ALargeBatchGivesTheResultsOfSmallOnes(Metric metric, int bytes)
    {
        const int Width = 40, Count = 2100, Half = Count / 2;
        var random = new Random(1);
        float[] values = [.. Enumerable.Range(0, Count * Width).Select(i => (random.NextSingle() - 0.3f) / (1 + (i % Width)))];
        RowSource rows = RowSource.Of<float>(values, Width);
        using var index = new CodeIndex(Codec.Learn(rows, bytes, new() { Metric = metric, Codes = CodeKind.Learnt }));
        index.Add(rows);
        Neighbours small = index.Search(RowSource.Of<float>(values.AsMemory(0, Half * Width), Width)), large = index.Search(rows);
        for (int query = 0; query < Half; query++)
        {
            Assert.Equal(small.Indices(query), large.Indices(query));
            Assert.Equal(small.Distances(query), large.Distances(query));
        }
    }
}
