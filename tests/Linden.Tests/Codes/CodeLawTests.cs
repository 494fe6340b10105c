using MathNet.Numerics.Distributions;
using static Linden.Tests.CodeSamples;
using static Linden.Tests.PlainCodes;

namespace Linden.Tests;

public class CodeLawTests
{
    // Each width makes 16 checks that may each raise a false alarm with a chance of 1e-6.
    [Theory]
    [InlineData(ProjectionMethod.Orthogonal, 24, 9)]
    [InlineData(ProjectionMethod.Hadamard, 64, 21)]
    [InlineData(ProjectionMethod.Hadamard, 300, 24)]
    public void ErrorsAreUnbiasedAndFollowTheBetaLawOnHardRows(ProjectionMethod method, int width, int bytes) => Assert.All(
        Draws(width, IsLong ? 50_000 : 2000, seed => Codec.Create(width, bytes, new() { Method = method, Seed = seed })),
        draws => Assert.Empty(Faults(draws, width)));

    [Fact]
    public void OneRoundOfSignsAndHadamardBreaksTheLaw()
    {
        const int Width = 64;
        CodeLayout layout = Codec.Create(Width, 21).Book.Layout;
        Assert.NotEmpty(Faults(Draws(Width, 500, Broken)[0], Width));

        Codec Broken(ulong seed)
        {
            var matrix = new AlignedArray<double>(Width * Width);
            long signs = new Random((int)seed).NextInt64();
            for (int i = 0; i < Width * Width; i++)
            {
                matrix.Slice(i, 1)[0] = ((int.PopCount((i / Width) & i) + (signs >> (i % Width))) & 1) == 0 ? 0.125 : -0.125;
            }

            return new(new CodeBook(Metric.L2, layout, 0, new double[Width], new(matrix, Width, Width, false, ProjectionOptions.Default)));
        }
    }

    [Fact]
    public void TheQuantileIsThatOfTheBetaLaw() => Assert.All(
        from width in new[] { 3, 4, 33, 384, 1536 }
        from tail in new[] { 0.5, 1e-2, 1e-5, 1e-14 }
        where width > 4 || tail > 1e-3
        select (width, tail),
        each => Assert.Equal(
            each.tail,
            Beta.CDF((each.width - 2) / 2.0, 0.5, 1 - Math.Pow(CodeLaw.Quantile(each.width, Math.Log(each.tail)), 2)),
            1e-5 * each.tail));

    // A lone row may pass its bound with a chance of 1e-4, and so may the worst of all.
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(7)]
    [InlineData(16)]
    [InlineData(33)]
    [InlineData(128)]
    [InlineData(384)]
    [InlineData(1536)]
    public void ThePlannedErrorBoundsTheWorstRowWithoutWaste(int width)
    {
        int count = Math.Min(IsLong ? 200_000 : 20_000, (IsLong ? 20_000_000 : 600_000) / width);
        float[] rows = Samples.Gaussian<float>(count * width, width);
        double[] rates = [0.1, 0.5, 1, 1.5, 2, 3, 3.9, 5, 6.5, 8];
        foreach (int bytes in rates.Select(bits => Codec.BytesFor(width, bits)).Distinct())
        {
            (CodeErrors worst, double[] errors) = Errors(Codec.Create(width, bytes).Book, rows);
            CodeErrors one = CodeLaw.Expected(width, bytes, 1), all = CodeLaw.Expected(width, bytes, count);
            int over = errors.Count(error => error > one.MaxKappa + one.MaxBias);
            Assert.InRange(over, 0, (count * 1e-4) + (5 * Math.Sqrt(count * 1e-4)) + 3);
            Assert.InRange(worst.MaxBias, 0, all.MaxBias);

            // A lone coordinate has no error across it, but for that of floats.
            Assert.InRange(worst.MaxKappa, 0, Math.Max(all.MaxKappa, 1e-5));
            if (width >= 128 && worst.MaxKappa < 1)
            {
                Assert.InRange(all.MaxKappa / worst.MaxKappa, 1, width > 1000 && worst.MaxKappa > 0.15 ? 1.2 : 2.5);
            }
        }
    }

    [Theory]
    [InlineData(7, 10)]
    [InlineData(33, 1000)]
    [InlineData(128, 1)]
    [InlineData(384, 1_000_000)]
    [InlineData(1536, 1_000_000)]
    public void EpsilonFallsAsBytesGrow(int width, long points)
    {
        double[] epsilons = [.. Enumerable.Range(6, CodeSizes.MaxBytes(width) - 5)
            .Select(bytes => CodePlan.ForBytes(points, width, bytes).Epsilon).SkipWhile(double.IsNaN)];
        Assert.True(epsilons.Length > width / 3);
        Assert.All(epsilons.Zip(epsilons[1..]), pair => Assert.True(pair.Second <= pair.First));
    }

    [Theory]
    [InlineData(0.2, 200)]
    [InlineData(0.1, 350)]
    public void AMillionWideRowsNeedFewBytes(double epsilon, int most)
    {
        int bytes = CodePlan.ForEpsilon(1_000_000, 1536, epsilon).Bytes;
        Assert.InRange(bytes, most / 2, most);
        Assert.InRange(epsilon, CodePlan.ForBytes(1_000_000, 1536, bytes).Epsilon, CodePlan.ForBytes(1_000_000, 1536, bytes - 1).Epsilon);
    }

    private static unsafe (CodeErrors Worst, double[] Errors) Errors(CodeBook book, float[] rows)
    {
        const int Piece = 96;
        (CodeErrors worst, double[] errors) = (default, new double[rows.Length / book.Width]);
        using var codes = new Scratch<byte>(Piece * book.Layout.Bytes);
        for (int first = 0; first < errors.Length; first += Piece)
        {
            fixed (float* from = &rows[first * book.Width])
            fixed (double* to = &errors[first])
            {
                worst =
                    worst.With(RowEncoder.Encode(book, Processor.Best, from, Math.Min(Piece, errors.Length - first), 0, codes.Pointer, to));
            }
        }

        return (worst, errors);
    }

    /// <summary>For a one-hot, a two-hot, a constant and a far row, the law's X under each seed, against a one-hot query.</summary>
    private static double[][] Draws(int width, int seeds, Func<ulong, Codec> make)
    {
        double[] Row(Func<int, double> value) => [.. Enumerable.Range(0, width).Select(value)];
        double[][] rows = [Row(i => i == 0 ? 1 : 0), Row(i => i < 2 ? 1 - (2 * i) : 0), Row(_ => 1), Row(i => 1000 + Math.Sin(i))];
        double[][] draws = [.. rows.Select(_ => new double[seeds])];
        double[] flat = rows.Flat(), decoded = new double[flat.Length];
        for (int seed = 0; seed < seeds; seed++)
        {
            Codec codec = make((ulong)seed);
            byte[] codes = new byte[rows.Length * codec.Bytes];
            codec.Encode(flat, codes, threads: 1);
            codec.Decode(codes, decoded, threads: 1);
            foreach ((int i, double[] row) in rows.Index())
            {
                double[] error = Minus(decoded[(i * width)..((i + 1) * width)], row);
                draws[i][seed] = error[2] / Length(error) / Math.Sqrt(1 - (row[2] * row[2] / Dot(row, row)));
            }
        }

        return draws;
    }

    private static IEnumerable<string> Faults(double[] draws, int width)
    {
        bool TailFits(double tail)
        {
            double quantile = CodeLaw.Quantile(width, Math.Log(tail));
            int beyond = draws.Count(x => Math.Abs(x) > quantile);
            return Binomial.CDF(tail, draws.Length, beyond) > Statistics.FalseAlarm / 2
                && Binomial.CDF(tail, draws.Length, beyond - 1) < 1 - (Statistics.FalseAlarm / 2);
        }

        (string Name, bool Holds)[] checks =
        [
            ("mean", Math.Abs(draws.Average()) * Math.Sqrt(draws.Length * (width - 1.0)) < 4.9),
            ("shape", Statistics.FollowsLaw(draws, x => 0.5 + (Math.Sign(x) * Beta.CDF(0.5, (width - 2) / 2.0, Math.Min(1, x * x)) / 2))),
            ("tail at 1e-2", TailFits(1e-2)),
            ("tail at 1e-3", TailFits(1e-3)),
        ];
        return checks.Where(check => !check.Holds).Select(check => check.Name);
    }
}
