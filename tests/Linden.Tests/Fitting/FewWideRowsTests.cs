namespace Linden.Tests;

/// <summary>Rows that are far fewer than their columns, as in a gene table.</summary>
public sealed class FewWideRowsTests
{
    [Fact]
    public void DirectionsBeyondTheRankAreOrthonormalToo()
    {
        const int Width = 150, Rank = 7;
        var rows = new RowBlock(Width, isSparse: false);
        Fill(rows.AddDense(Rank));

        AlignedArray<double> directions = PrincipalDirections.Uncentred(rows, Width, new(1, RandomUse.FitDirections), 1, iterations: 2);

        double[][] all = [.. Enumerable.Range(0, Width).Select(i => directions.Slice(i * Width, Width).ToArray())];
        for (int i = 0; i < Width; i++)
        {
            Assert.All(all, (other, j) => Assert.Equal(i == j ? 1 : 0, Dot(all[i], other), 1e-12));
        }

        double[] row = rows.Values(0).ToArray();
        Assert.Equal(Dot(row, row), all.Take(Rank).Sum(direction => Math.Pow(Dot(direction, row), 2)), 1e-9);
    }

    [Fact]
    public void TheyGetABookLargerThanThemselvesOnlyByAsking()
    {
        const int Width = 2100;
        double[] values = new double[80 * Width];
        Fill(values);

        // Rows this far from the origin would otherwise get learnt codes.
        using RowSource rows = RowSource.Of<double>(Array.ConvertAll(values, value => value + 10), Width);

        Assert.Equal(CodeKind.Random, Codec.Learn(rows, 100).Codes);
        Assert.Equal(CodeKind.Random, Codec.ForRecall(rows, 0.15).Codes);
        Assert.Contains("--codes learnt", Assert.Throws<ArgumentException>(() => Codec.ForRecall(rows, 0.8)).Message);
        Assert.Equal(CodeKind.Learnt, Codec.ForRecall(rows, 0.8, new() { Codes = CodeKind.Learnt }).Codes);
    }

    private static void Fill(Span<double> values)
    {
        var random = new Random(1);
        foreach (ref double value in values)
        {
            value = random.NextDouble() - 0.5;
        }
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();
}
