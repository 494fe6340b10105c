using System.Globalization;

namespace Linden.Tests;

public sealed class AdviceTests
{
    private const int Width = 48, Top = 10;

    [Theory]
    [InlineData(Metric.L2)]
    [InlineData(Metric.Cosine)]
    [InlineData(Metric.Dot)]
    public void ThePlainChoicesHaveTheRecallOfAPlainLoop(Metric metric)
    {
        (double[][] rows, double[][] queries) = (Fading(500, seed: 1), Fading(60, seed: 2));
        Advice advice = Advice.Of(Source(rows), new() { Metric = metric, Recall = 0.8 }, Source(queries));
        void Check(AdvicePoint point, double bytes, Func<double[], double[]> ofRow, Func<double[], double[]> ofQuery, Metric among)
        {
            double[][] images = Array.ConvertAll(rows, row => ofRow(row));
            double[] shares = [.. queries.Select(query =>
                Nearest(rows, query, metric).Intersect(Nearest(images, ofQuery(query), among)).Count() / (double)Top)];
            double mean = shares.Average(), error = Math.Sqrt(shares.Sum(share => Math.Pow(share - mean, 2)) / 59 / 60);
            Assert.Equal(mean, point.Recall, 1e-9);
            Assert.Equal(Math.Max(error, 1.0 / 600), point.StandardError, 1e-9);
            Assert.Equal(bytes, point.Bytes);
        }

        double[] Signs(double[] row) => [.. row.Select(x => x > 0 ? 1.0 : -1)];
        double[] Unit(double[] row) => metric == Metric.Cosine ? [.. row.Select(x => x / Math.Sqrt(Dot(row, row)))] : row;
        double step = rows.SelectMany(Unit).Max(Math.Abs) / 127;
        Check(Curve(advice, AdviceChoice.Float16).Single(), 96, row => [.. row.Select(x => (double)(Half)x)], query => query, metric);
        Check(
            Curve(advice, AdviceChoice.Int8).Single(), 48, row => [.. Unit(row).Select(x => Math.Round(x / step) * step)], q => q, metric);
        Check(Curve(advice, AdviceChoice.SignBits).Single(), 6, Signs, Signs, Metric.L2);
        Assert.All(Curve(advice, AdviceChoice.Truncation), point =>
            Check(point, 4 * point.OutputDimension.Value, row => row[..(int)point.OutputDimension],
                query => query[..(int)point.OutputDimension], metric));
        Assert.Equal(Enum.GetValues<AdviceChoice>(), advice.Curves.Select(curve => curve.Choice));
    }

    [Fact]
    public void RerankingCountsTheOriginalsAndFindsMoreThanItsCodes()
    {
        Advice advice = Advice.Of(Source(Fading(600, seed: 3)));
        Assert.All(Curve(advice, AdviceChoice.RerankedCodes), point =>
        {
            Assert.Equal(point.ScannedBytes + (4 * Width), point.Bytes);
            Assert.True(point.Recall > Curve(advice, AdviceChoice.LearntCodes).Single(codes => codes.Bytes == point.ScannedBytes).Recall);
        });
    }

    [Fact]
    public void WhereCuttingLosesNothingItWinsAndNeedsNoCommand()
    {
        double[][] rows = [.. Fading(400, seed: 4, decay: 1).Select(row => row.Select((x, i) => i < 6 ? x : 0).ToArray())];
        Advice advice = Advice.Of(Source(rows));
        AdviceAnswer answer = advice.FewestDimensions;
        Assert.Equal(
            (AdviceChoice.Truncation, 6L, 400L * 6 * 4), (answer.Point.Choice, answer.Point.OutputDimension.Value, answer.FileBytes));
        Assert.Empty(answer.Commands);
        Assert.Contains("This needs no Linden: keep the first 6 numbers", advice.Summary);
    }

    [Fact]
    public void FiguresFromASampleAreMarkedAndTheAnswersAreNotAmongThem()
    {
        Advice advice = Advice.Of(Source(Fading(1500, seed: 5)), new() { Recall = 0.8, MaxCurveRows = 200 });
        Assert.Equal(200, advice.SearchedRows);
        Assert.All([advice.FewestBytes, advice.FewestDimensions], answer => Assert.False(answer.Point.Sampled));
        Assert.True(Curve(advice, AdviceChoice.Float16).Single().Sampled);
        Assert.Matches(@"(?s)float16 +96: \d\.\d{3}\*.*a sample of 200 rows", advice.Summary);
    }

    [Fact]
    public void SparseRowsCountTheirNonZerosAndSkipWhatDoesNotSuitThem()
    {
        var random = new Random(6);
        long[] starts = [.. Enumerable.Range(0, 201).Select(row => 5L * row)];
        long[] columns = [.. Enumerable.Range(0, 1000).Select(i => (i % 5 * 100_000L) + random.Next(3))];
        float[] values = [.. columns.Select(_ => 1 + random.NextSingle())];
        Advice advice = Advice.Of(RowSource.Of<float>(starts, columns, values, width: 1_000_000));
        Assert.Equal(8 + (5 * 8), advice.InputBytes);
        Assert.Equal(8 + (5 * 6), Curve(advice, AdviceChoice.Float16).Single().Bytes);
        Assert.Equal(8 + (5 * 5), Curve(advice, AdviceChoice.Int8).Single().Bytes);
        Assert.Equal(
            [AdviceChoice.Float16, AdviceChoice.Int8, AdviceChoice.RandomMap, AdviceChoice.PrincipalDirections],
            advice.Curves.Select(curve => curve.Choice));
        Assert.Equal((AdviceChoice.Int8, 200L * 33), (advice.FewestBytes.Point.Choice, advice.FewestBytes.FileBytes));
    }

    [Fact]
    public void NeitherTheThreadsNorTheCultureChangeIt()
    {
        RowSource rows = Source(Fading(300, seed: 7));
        Advice usual = Advice.Of(rows, new() { Threads = 2 });
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NumberGroupSeparator) = (",", ".");
        using var scope = new CultureScope(commas);
        Advice other = Advice.Of(rows, new() { Threads = 1 });
        Assert.Equal((usual.ToJson(), usual.Summary), (other.ToJson(), other.Summary));
        Assert.Contains("Fewest bytes for 0.95", other.Summary);
    }

    [Fact]
    public void ProgressRisesToItsTotalAndCancellingStopsIt()
    {
        RowSource rows = Source(Fading(300, seed: 8));
        List<(int Done, int Total)> steps = [];
        Advice.Of(rows, new() { OnStep = (done, total, _) => steps.Add((done, total)) });
        Assert.Equal(Enumerable.Range(0, steps[0].Total + 1), steps.Select(step => step.Done).Distinct());

        using var source = new CancellationTokenSource();
        var options = new AdviceOptions { CancellationToken = source.Token, OnStep = (_, _, _) => source.Cancel() };
        Assert.ThrowsAny<OperationCanceledException>(() => Advice.Of(rows, options));
    }

    [Fact]
    public void WhatCannotBeMeasuredIsRefused()
    {
        RowSource rows = Source(Fading(100, seed: 9)), zeros = RowSource.Of<float>(new float[100 * Width], Width);
        Assert.Contains("at least 12 rows", Assert.Throws<ArgumentException>(() => Advice.Of(Source(Fading(5, seed: 9)))).Message);
        Assert.Contains("all zeros", Assert.Throws<ArgumentException>(() => Advice.Of(rows, new() { Metric = Metric.Dot }, zeros)).Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => Advice.Of(rows, new() { Recall = 1 }));
    }

    private static IReadOnlyList<AdvicePoint> Curve(Advice advice, AdviceChoice choice) =>
        advice.Curves.Single(curve => curve.Choice == choice).Points;

    private static double[][] Fading(int rows, int seed, double decay = 0.9)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, rows).Select(_ =>
            Enumerable.Range(0, Width).Select(i => (double)(float)((random.NextDouble() - 0.5) * Math.Pow(decay, i))).ToArray())];
    }

    private static RowSource Source(double[][] rows) =>
        RowSource.Of<float>(rows.SelectMany(row => row).Select(x => (float)x).ToArray(), Width);

    private static double Dot(double[] x, double[] y) => x.Zip(y, (a, b) => a * b).Sum();

    private static IEnumerable<int> Nearest(double[][] rows, double[] query, Metric metric) =>
        Enumerable.Range(0, rows.Length).OrderBy(row => metric switch
        {
            Metric.L2 => rows[row].Zip(query, (a, b) => (a - b) * (a - b)).Sum(),
            Metric.Cosine => -Dot(rows[row], query) / Math.Sqrt(Dot(rows[row], rows[row])),
            _ => -Dot(rows[row], query),
        }).Take(Top);
}
