using System.Text.Json;

namespace Linden.Tests;

public sealed unsafe class RowSourceTests
{
    private const int Count = 40, Width = 24, K = 8;

    private static readonly Projection Map = Projection.Create(ProjectionMethod.Gaussian, Width, K, seed: 3);

    // Quarters, which floats hold exactly; a third of them are zero.
    private static readonly double[] Dense = MakeRows();
    private static readonly long[] Entries = [.. Enumerable.Range(0, Dense.Length).Where(i => Dense[i] != 0).Select(i => (long)i)];
    private static readonly long[] Starts = [.. Enumerable.Range(0, Count + 1).Select(row => (long)Entries.Count(i => i < row * Width))];
    private static readonly long[] Columns = Array.ConvertAll(Entries, i => i % Width);
    private static readonly double[] NonZeros = Array.ConvertAll(Entries, i => Dense[i]);

    public static TheoryData<string> Shapes => ["dense", "dense floats", "sparse", "sparse floats"];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void ReadsRowsByPosition(string shape)
    {
        using RowSource rows = Source(shape);
        var read = new double[3 * Width];
        rows.Read<double>(Count - 3, read);
        Assert.Equal((Count, Width, shape.StartsWith('s')), (rows.Rows, rows.Width, rows.IsSparse));
        Assert.Equal(Dense[^read.Length..], read);
        Assert.Throws<ArgumentOutOfRangeException>(() => rows.Read<double>(Count - 2, read));
        Assert.Throws<ArgumentException>(() => rows.Read<double>(0, new double[Width + 1]));
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void ProjectsAndRestoresAsSpansDo(string shape)
    {
        double[] expected = new double[Count * K], images = new double[Count * K], restored = new double[Dense.Length];
        Map.Project(Dense, expected);
        Map.Project<double>(Source(shape), images);
        Assert.All(images, (value, i) => Assert.Equal(expected[i], value, 1e-11));

        Map.Restore<double>(RowSource.Of<double>(images, K), restored);
        Map.Project(restored, images);
        Assert.All(images, (value, i) => Assert.Equal(expected[i], value, 1e-9));
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void VerifiesFitsAndSearchesAsAPlainLoopDoes(string shape)
    {
        Projection fitted = Projection.Fit(Source(shape), 0.5);
        int k = fitted.OutputDimension;
        var images = new double[Count * k];
        fitted.Project(Dense, images);
        double worst = Enumerable.Range(1, Count - 1)
            .Max(i => Enumerable.Range(0, i).Max(j => Math.Abs((Square(images, k, i, j) / Square(Dense, Width, i, j)) - 1)));
        Verification check = Verification.Of(Source(shape), RowSource.Of<double>(images, k), new() { Epsilon = 0.5 });
        Assert.InRange(worst, 0, 0.5);
        Assert.Equal(worst, check.Epsilon, 1e-5);
        Assert.True(check.Holds);

        Neighbours found = SearchIndex.Build(Source(shape), new() { Exact = true }).Search(Source("dense"), top: 3);
        Assert.All(Enumerable.Range(0, Count), query => Assert.Equal(
            Enumerable.Range(0, Count).OrderBy(row => Square(Dense, Width, query, row)).Take(3).Select(row => (long)row),
            found.Indices(query).ToArray()));
    }

    [Fact]
    public void PointersAreReadInPlaceAndErrorsCountFromTheFirstRow()
    {
        double[] dense = [.. Dense], nonZeros = [.. NonZeros];
        fixed (double* values = dense, entries = nonZeros)
        fixed (long* starts = Starts, columns = Columns)
        {
            RowSource rows = RowSource.Of(values, Count, Width, "X", firstRow: 100);
            RowSource sparse = RowSource.Of(starts, columns, entries, nonZeros.Length, Count, Width, "X", firstRow: 100);
            (dense[(7 * Width) + 5], nonZeros[Starts[9]]) = (double.NaN, double.NegativeInfinity);
            Refuses("Row 107 of X holds NaN in column 5.", () => Map.Project<double>(rows, new double[Count * K]));
            long column = Columns[Starts[9]];
            Refuses($"Row 109 of X holds infinity in column {column}.", () => Map.Project<double>(sparse, new double[Count * K]));
            Refuses("Row 107 of X holds NaN or infinity.", () => SearchIndex.Build(rows));
            Refuses("Row 109 of X holds NaN or infinity.", () => Projection.Fit(sparse, 0.5));
        }
    }

    [Fact]
    public void RefusesBadShapesAndOverflow()
    {
        double[] huge = [.. Dense];
        huge[3 * Width] = 1e300;
        Refuses("Row 3 of the rows is so large", () => Map.Project<float>(RowSource.Of<double>(huge, Width), new float[Count * K]));
        Refuses("must not overlap", () => Map.Project(RowSource.Of<double>(huge, Width), huge.AsSpan(1, Count * K)));
        Refuses("but these have 12", () => Map.Project<double>(RowSource.Of<double>(Dense, 12), new double[2 * Count * K]));
        Refuses("need room for 320", () => Map.Project<double>(Source("dense"), new double[K]));
        Refuses("the queries have 12", () => SearchIndex.Build(Source("dense")).Search(RowSource.Of<double>(Dense, 12)));

        RowSource outside = RowSource.Of<double>(new long[] { 0, 1 }, new long[] { Width }, new[] { 1.0 }, Width);
        RowSource beyond = RowSource.Of<double>(new long[] { 0, 2 }, new long[] { 0 }, new[] { 1.0 }, Width);
        foreach ((RowSource rows, string message) in new[] { (outside, "has column 24"), (beyond, "from entry 0 to 2, of 1") })
        {
            Refuses(message, () => Map.Project<double>(rows, new double[K]));
            Refuses(message, () => rows.Read<double>(0, new double[Width]));
            Refuses(message, () => SearchIndex.Build(rows));
        }
    }

    [Fact]
    public void ResultsDescribeThemselvesAsJson()
    {
        double[] doubled = Array.ConvertAll(Dense, value => 2 * value);
        Verification failed = Verification.Of(Source("sparse"), RowSource.Of<double>(doubled, Width), new() { Epsilon = 0.5 });
        JsonElement check = JsonElement.Parse(failed.ToJson()), map = JsonElement.Parse(Map.ToJson());
        JsonElement index = JsonElement.Parse(SearchIndex.Build(Source("dense"), new() { Exact = true, Metric = Metric.Dot }).ToJson());
        Assert.Equal(4, check.GetProperty("max_ratio").GetDouble(), 1e-5);
        Assert.Equal("40 24 0.5 780 false", Fields(check, "rows", "dim", "target_eps", "violations", "holds"));
        Assert.Equal("\"gaussian\" 24 8 3 null", Fields(map, "method", "input_dim", "dim", "seed", "fit"));
        Assert.Equal("40 \"dot\" true null", Fields(index, "rows", "metric", "exact", "recall"));
        Assert.Null(Verification.Of(Source("dense"), Source("dense")).Holds);
    }

    private static string Fields(JsonElement json, params string[] names) =>
        string.Join(' ', names.Select(name => json.GetProperty(name).GetRawText()));

    private static void Refuses(string message, Action call) => Assert.Contains(message, Assert.Throws<ArgumentException>(call).Message);

    private static double Square(double[] rows, int width, int i, int j) =>
        Enumerable.Range(0, width).Sum(column => Math.Pow(rows[(i * width) + column] - rows[(j * width) + column], 2));

    private static double[] MakeRows()
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, Count * Width).Select(_ => random.Next(3) == 0 ? 0 : random.Next(-40, 40) / 4.0)];
    }

    private static RowSource Source(string shape) => shape switch
    {
        "dense" => RowSource.Of<double>(Dense, Width),
        "dense floats" => RowSource.Of<float>(Array.ConvertAll(Dense, value => (float)value), Width),
        "sparse" => RowSource.Of<double>(Starts, Columns, NonZeros, Width),
        _ => RowSource.Of<float>(Starts, Columns, Array.ConvertAll(NonZeros, value => (float)value), Width),
    };
}
