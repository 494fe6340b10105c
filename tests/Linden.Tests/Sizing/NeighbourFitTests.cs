using System.Text.Json.Nodes;

namespace Linden.Tests;

public class NeighbourFitTests
{
    private const int Width = 48, Rows = 1500, Top = 10;
    private const long WideWidth = 1_000_000_000;

    /// <summary>
    /// The fit's estimate and the fresh one each have a standard error below 0.004, so a gap of 0.025 is over 4 of their joint one:
    /// a false alarm below 1e-4. A random map of the same width fails.
    /// </summary>
    [Theory]
    [InlineData(Metric.L2, 0, 0)]
    [InlineData(Metric.L2, 1000, 0)]
    [InlineData(Metric.L2, 0, 1)]
    [InlineData(Metric.Cosine, 1000, 0)]
    [InlineData(Metric.Cosine, 2, 3)]
    [InlineData(Metric.Dot, 5, 0)]
    [InlineData(Metric.Dot, 0, 1)]
    public void TheRecallHoldsOnFreshQueries(Metric metric, double offset, double unevenness)
    {
        (double[] rows, double[] fresh) = (Fading(Rows, 1, offset, unevenness), Fading(600, 2, offset, unevenness));
        var options = new NeighbourFitOptions { Recall = 0.9, Metric = metric };
        RowSource queries = Source(Fading(800, 3, offset, unevenness));
        Projection map = Projection.FitNeighbours(Source(rows), options, queries);
        NeighbourEvidence evidence = map.NeighbourEvidence;
        Assert.Equal((metric, 0.9, Rows), (evidence.Metric, evidence.TargetRecall, evidence.SearchedRows));
        Assert.InRange(map.OutputDimension, 1, Width / 2);
        Assert.InRange(evidence.Recall, 0.9, 1);
        Assert.Equal(evidence.Recall, PlainRecall(map, rows, fresh, metric), 0.025);
        Assert.InRange(PlainRecall(Projection.Create(ProjectionMethod.Gaussian, Width, map.OutputDimension), rows, fresh, metric), 0, 0.87);

        NeighbourEvidence narrower = Projection.FitNeighbours(
            Source(rows), options with { Recall = null, OutputDimension = map.OutputDimension - 1 }, queries).NeighbourEvidence;
        Assert.True(narrower.Recall - (2 * narrower.StandardError) < 0.9);
    }

    [Fact]
    public void TheMeasuredRecallIsThatOfAPlainSearchWhateverTheThreads()
    {
        (double[] rows, double[] queries) = (Fading(Rows, 1, 1, 1), Fading(100, 2, 1, 1));
        var options = new NeighbourFitOptions { OutputDimension = 9, Metric = Metric.Cosine, Threads = 1 };
        Projection map = Projection.FitNeighbours(Source(rows), options, Source(queries));
        Assert.Equal(PlainRecall(map, rows, queries, Metric.Cosine), map.NeighbourEvidence.Recall, 1e-12);
        Projection threaded = Projection.FitNeighbours(Source(rows), options with { Threads = 3 }, Source(queries));
        Assert.Equal(new Recipe(map).ToJson(), new Recipe(threaded).ToJson());
    }

    [Fact]
    public void WideSparseRowsGetAMapOfTheColumnsThatOccur()
    {
        double[] values = Fading(400, 1, 0, 0);
        long[] columns = [.. Enumerable.Range(0, values.Length).Select(i => 7 + (i % Width * 20_000_000L))];
        long[] starts = [.. Enumerable.Range(0, 401).Select(row => (long)row * Width)];
        using RowSource rows = RowSource.Of<double>(starts, columns, values, WideWidth);
        Projection map = Projection.FitNeighbours(rows, new() { Recall = 0.9, Metric = Metric.Cosine });
        Assert.InRange(map.OutputDimension, 2, Width / 2);

        string text = new Recipe(map).ToJson();
        Projection loaded = Recipe.FromJson(text).Projection;
        Assert.InRange(text.Length, 1, 20_000);
        Assert.Equal(map.NeighbourEvidence, loaded.NeighbourEvidence);
        Assert.Equal(Images(map, rows), Images(loaded, rows));

        JsonNode damaged = JsonNode.Parse(text);
        damaged["listed"]["random_dim"] = 1;
        Assert.Contains("checksum", Assert.Throws<InvalidDataException>(() => Recipe.FromJson(damaged.ToJsonString())).Message);
    }

    /// <summary>Each row shares its columns with one twin alone, so directions learnt from other rows cannot find it.</summary>
    [Fact]
    public void ColumnsThatWereNotLearntStillCount()
    {
        const int Count = 600, Each = 6;
        long[] columns = [.. Enumerable.Range(0, Count * Each).Select(i => 1000L * ((i / Each / 2 * Each) + (i % Each)))];
        double[] values = [.. Enumerable.Range(0, columns.Length).Select(i => 1 + (i % 7 / 20.0))];
        long[] starts = [.. Enumerable.Range(0, Count + 1).Select(row => (long)row * Each)];
        using RowSource rows = RowSource.Of<double>(starts, columns, values, WideWidth);
        Projection map = Projection.FitNeighbours(rows, new() { OutputDimension = 48, Top = 1, Metric = Metric.Cosine });
        Assert.InRange(map.NeighbourEvidence.LearntDimension, 1, 24);
        Assert.Equal(1, map.NeighbourEvidence.Recall);
        Assert.Equal(Images(map, rows), Images(Recipe.FromJson(new Recipe(map).ToJson()).Projection, rows));
    }

    /// <summary>Fewer rows than directions span the map, so all their distances are kept.</summary>
    [Theory]
    [InlineData(300)]
    [InlineData(5000)]
    public void AFewWideRowsAreKeptExactly(int width)
    {
        var random = new Random(1);
        double[] rows = [.. Enumerable.Range(0, 30 * width).Select(_ => random.NextDouble())];
        double[] queries = [.. Enumerable.Range(0, 20 * width).Select(_ => random.NextDouble())];
        Projection map = Projection.FitNeighbours(
            RowSource.Of<double>(rows, width), new() { OutputDimension = 29 }, RowSource.Of<double>(queries, width));
        Assert.Equal(1, PlainRecall(map, rows, queries, Metric.L2));
    }

    /// <summary>No map keeps the order of rows that are almost equally far apart. The widest cost the most, so only one is made.</summary>
    [Fact]
    public void AHopelessSearchOnlyDoublesTheWidth()
    {
        const int Count = 60, Each = 20;
        long[] columns = [.. Enumerable.Range(0, Count * Each).Select(i => 1000L * i)];
        double[] values = [.. Enumerable.Range(0, columns.Length).Select(i => 1 + (i * 1e-9))];
        long[] starts = [.. Enumerable.Range(0, Count + 1).Select(row => (long)row * Each)];
        using RowSource rows = RowSource.Of<double>(starts, columns, values, WideWidth);
        List<int> tried = [];
        Assert.Throws<ArgumentException>(() => Projection.FitNeighbours(rows, new() { Recall = 0.98, Tried = tried.Add }));
        Assert.Equal([512, 1024, 2048, 4096], tried.Where(width => width > 256));
    }

    [Fact]
    public void TheRandomOutputsSeeNothingOfTheLearntDirections()
    {
        const int Wide = 4200, Learnt = 5;
        using RowSource rows = RowSource.Of<float>(Samples.Gaussian<float>(40 * Wide, 1), Wide);
        var fit = new NeighbourFit(new RecallTrial(rows, null, Metric.L2, Top, 0, new(1, default)), 0, new(1, default));
        Projection map = fit.Make(fit.Best(24) with { Learnt = Learnt }, null);
        double[] matrix = ((StoredMap)map.Map).Entries.ToArray();
        double[] images = map.Images(matrix[..(Learnt * Wide)]);
        Assert.All(images.Index(), each => Assert.Equal(each.Index / 24 == each.Index % 24 ? 1 : 0, each.Item, 1e-5));
        Assert.Equal(1, matrix[(Learnt * Wide)..].Sum(entry => entry * entry) / Wide, 0.01);
    }

    [Fact]
    public void WhatCannotBeHadIsRefused()
    {
        string Refusal(NeighbourFitOptions options) =>
            Assert.Throws<ArgumentException>(() => Projection.FitNeighbours(Source(Fading(40, 1, 0, 0)), options)).Message;
        Assert.Contains("Give one", Refusal(new()));
        Assert.Contains("below 1", Refusal(new() { Recall = double.NaN }));
        Assert.Contains("cannot have 49", Refusal(new() { OutputDimension = Width + 1 }));
        Assert.Contains("more queries", Refusal(new() { Recall = 0.999 }));
    }

    private static RowSource Source(double[] rows) => RowSource.Of<double>(rows, Width);

    /// <summary>Rows whose spread fades along the columns, moved along the last, and then stretched by log-uniform factors.</summary>
    private static double[] Fading(int count, int seed, double offset, double unevenness)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).SelectMany(_ =>
        {
            double length = Math.Exp(unevenness * ((2 * random.NextDouble()) - 1));
            return Enumerable.Range(0, Width).Select(
                i => length * (((random.NextDouble() - 0.5) * Math.Pow(0.85, i)) + (i == Width - 1 ? offset : 0)));
        })];
    }

    private static double[] Images(Projection map, RowSource rows)
    {
        double[] images = new double[rows.Rows * map.OutputDimension];
        map.Project<double>(rows, images);
        return images;
    }

    private static double PlainRecall(Projection map, double[] rows, double[] queries, Metric metric)
    {
        int[][] truth = Nearest(rows, queries, (int)map.InputDimension, metric);
        int[][] found = Nearest(map.Images(rows), map.Images(queries), map.OutputDimension, metric);
        return truth.Zip(found).Average(two => two.First.Intersect(two.Second).Count()) / Top;
    }

    private static int[][] Nearest(double[] rows, double[] queries, int width, Metric metric) => [.. queries.Chunk(width).Select(query =>
        Enumerable.Range(0, rows.Length / width).OrderBy(row =>
        {
            (double product, double square, double distance) = (0, 0, 0);
            for (int i = 0; i < width; i++)
            {
                double x = rows[(row * width) + i];
                (product, square, distance) = (product + (x * query[i]), square + (x * x), distance + ((x - query[i]) * (x - query[i])));
            }

            return metric == Metric.L2 ? distance : metric == Metric.Dot ? -product : -product / Math.Sqrt(square);
        }).Take(Top).ToArray())];
}
