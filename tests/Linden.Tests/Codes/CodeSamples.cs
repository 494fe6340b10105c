namespace Linden.Tests;

/// <summary>Seeded rows of awkward shapes, and short ways to code them.</summary>
internal static class CodeSamples
{
    public static readonly string[] Shapes =
        ["gaussian", "zeros", "all zero", "equal", "tiny", "huge", "mixed", "far", "low rank", "sparse"];

    public static bool IsLong => Environment.GetEnvironmentVariable("LINDEN_LONG_TESTS") is not null;

    public static double[][] Rows(string shape, int count, int width, int seed)
    {
        double[][] basis = [.. Samples.Gaussian<double>(2 * width, 99).Chunk(width)];
        return [.. Samples.Gaussian<double>(count * width, seed).Chunk(width).Select((row, i) => row.Select((value, j) => shape switch
        {
            "zeros" => i % 3 == 0 ? 0 : value + 1,
            "all zero" => 0,
            "equal" => basis[0][j],
            "tiny" => value * 1e-20,
            "huge" => value * 1e19,
            "mixed" => value * Math.Pow(10, (i * 7 % 40) - 20),
            "far" => value + (1000 * basis[0][j]),
            "low rank" => (row[0] * basis[0][j]) + (row[^1] * basis[1][j]),
            "sparse" => Math.Abs(value) > 1.5 ? value : 0,
            "decaying" => (value / (1 + j)) + 0.1,
            _ => value,
        }).ToArray())];
    }

    public static double[] Flat(this IEnumerable<double[]> rows) => [.. rows.SelectMany(row => row)];

    public static RowSource Source(this double[][] rows) => RowSource.Of<double>(rows.Flat(), rows[0].Length);

    public static Codec Make(CodeKind kind, Metric metric, double[][] rows, int bytes) =>
        Codec.Learn(rows.Source(), bytes, new() { Codes = kind, Metric = metric, Seed = 5, Threads = 1 });

    public static byte[][] CodesOf(this Codec codec, double[][] rows, int threads = 1)
    {
        byte[] codes = new byte[rows.Length * codec.Bytes];
        codec.Encode(rows.Flat(), codes, threads);
        return [.. codes.Chunk(codec.Bytes)];
    }

    public static CodeIndex IndexOf(this Codec codec, double[][] rows, RowId[]? ids = null)
    {
        var index = new CodeIndex(codec);
        index.Add(rows.Source(), ids, threads: 1);
        return index;
    }

    public static double[][] Decoded(this CodeIndex index)
    {
        double[] rows = new double[index.Rows * index.Codec.InputDimension];
        index.Decode<double>(0, rows, threads: 1);
        return [.. rows.Chunk(index.Codec.InputDimension)];
    }

    public static (long Row, double Distance)[] Of(this Neighbours found, int query) =>
        [.. found.Indices(query).ToArray().Zip(found.Distances(query).ToArray())];

    public static (long Row, double Distance)[] All(this Neighbours found) => [.. Enumerable.Range(0, found.Count).SelectMany(found.Of)];
}
