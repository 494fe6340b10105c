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

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AFitInTheirSpanHoldsAtFullWidthAndIsTheSameOnAnyThreads(bool refine)
    {
        const int Width = 3001;
        float[] rows = Clustered(60, Width);
        rows.AsSpan(0, Width).CopyTo(rows.AsSpan(7 * Width));

        Projection map = Projection.Fit<float>(rows, Width, 0.4, new() { Refine = refine, Threads = 1 });

        double[] ratios = new PlainPairs(Samples.Widen(rows), Width, Samples.Widen(map.Images(rows)), map.OutputDimension).SortedRatios;
        Assert.InRange(map.OutputDimension, 4, refine ? 20 : 40);
        Assert.InRange(ratios[0], 0.6, 0.7);
        Assert.Equal(2, ratios[0] + ratios[^1], 1e-4);
        Assert.Equal(
            new Recipe(map).ToJson(), new Recipe(Projection.Fit<float>(rows, Width, 0.4, new() { Refine = refine, Threads = 3 })).ToJson());
    }

    /// <summary>
    /// The guarantee needs a uniformly random subspace of the whole space. Then a fixed vector's r has mean 1 and the variance of a
    /// scaled Beta, whether it lies in the rows' span or not. Each limit is over four standard errors.
    /// </summary>
    [Fact]
    public void AMapDrawnInTheirSpanHasTheLawOfOneDrawnAtFullWidth()
    {
        const int Count = 6, Width = 24, K = 4, Draws = 4000;
        var rows = new RowBlock(Width, isSparse: false);
        Fill(rows.AddDense(Count));
        SpanFamily family = SpanFamily.Of(new MapChecker(rows, float64: true, 0.5, new()), Count - 1, seed: 1, threads: 1);
        double[] inside = [.. rows.Values(1).ToArray().Zip(rows.Values(4).ToArray(), (x, y) => x - y)], axis = new double[Width];
        axis[5] = 1;

        Projection[] maps = [.. Enumerable.Range(0, Draws).Select(seed => new MapShape(K, 0, (ulong)seed))
            .Select(shape => family.Finish(family.Make(shape), shape, factor: 1))];

        foreach (double[] x in new[] { inside, axis })
        {
            double[] ratios = [.. maps.Select(map => Samples.SquaredLength(map.Images(x)) / Dot(x, x))];
            Assert.Equal(1, ratios.Average(), 0.045);
            Assert.Equal(2.0 * (Width - K) / (K * (Width + 2)), ratios.Average(r => (r - 1) * (r - 1)), 0.05);
        }

        var mixed = new MapShape(K, 2, 9);
        double[][] columns = family.Finish(family.Make(mixed), mixed, factor: 4).AxisImages();
        for (int i = 0; i < K * K; i++)
        {
            double square = i / K < 2 ? 4 : 4.0 * (Width - 2) / (K - 2);
            Assert.Equal(i / K == i % K ? square : 0, columns.Sum(column => column[i / K] * column[i % K]), 1e-4);
        }
    }

    /// <summary>A search at full width allocates several copies of the rows for each of its dozens of draws.</summary>
    [Fact]
    public void FittingAndSavingThemTakesAFewCopiesWhateverTheDraws()
    {
        const int Count = 60, Width = 40_000;
        float[] rows = Clustered(Count, Width);
        long start = GC.GetAllocatedBytesForCurrentThread();
        Projection map = Projection.Fit<float>(rows, Width, 0.4, new() { Threads = 1 });
        long fitted = GC.GetAllocatedBytesForCurrentThread(), bytes = RecipeWriter.Bytes(new Recipe(map));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - fitted, 0, bytes / 4);
        Assert.InRange(fitted - start, 0, 30L * rows.Length * sizeof(double));
        Assert.InRange(map.Evidence.Draws, 30, 1000);
        Assert.Equal(new Recipe(map).ToJson().Length, bytes);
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

    /// <summary>Rows in four groups, as a gene table's samples are.</summary>
    private static float[] Clustered(int count, int width)
    {
        float[] centres = Samples.Gaussian<float>(4 * width, 1);
        return [.. Samples.Gaussian<float>(count * width, 2).Select((noise, i) => 5 + noise + (2 * centres[i % centres.Length]))];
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
