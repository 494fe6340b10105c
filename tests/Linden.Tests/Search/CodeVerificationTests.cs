namespace Linden.Tests;

public sealed class CodeVerificationTests
{
    private const int Rows = 600, Width = 24;

    [Fact]
    public void TheErrorsAreThoseOfAPlainLoop()
    {
        var random = new Random(1);
        double[] rows = [.. Enumerable.Range(0, Rows * Width).Select(_ => random.NextDouble() - 0.3)], decoded = new double[rows.Length];
        using RowSource source = RowSource.Of<double>(rows, Width);
        using var index = new CodeIndex(Codec.Create(Width, Codec.BytesFor(Width, bits: 3)));
        index.Add(source);
        index.Decode<double>(0, decoded);
        double[][] x = [.. rows.Chunk(Width)], coded = [.. decoded.Chunk(Width)];
        static double Dot(double[] a, double[] b) => a.Zip(b, (one, other) => one * other).Sum();
        double[] errors =
            [.. x.SelectMany((row, i) => x.Select(q => Math.Abs(Dot(coded[i], q) - Dot(row, q)) / Math.Sqrt(Dot(row, row) * Dot(q, q))))];

        var check = CodeVerification.Of(source, index, new() { Epsilon = 0.05 });

        Assert.Equal((errors.LongLength, 0L), (check.Pairs, check.MismatchedRows));
        Assert.Equal(errors.LongCount(error => error > 0.05), check.Violations);
        Assert.Equal(errors.Max(), check.Epsilon, 1e-12);
        Assert.Equal(Math.Sqrt(errors.Average(error => error * error)), check.TypicalError, 1e-12);
        Assert.Equal(check.ToJson(), CodeVerification.Of(source, index, new() { Epsilon = 0.05, Threads = 1 }).ToJson());

        rows.AsSpan(0, Width).Reverse();
        Assert.Equal(1, CodeVerification.Of(source, index, new() { SamplePairs = 1 }).MismatchedRows);
    }
}
