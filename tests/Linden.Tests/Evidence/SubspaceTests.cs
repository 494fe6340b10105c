using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Linden.Tests;

/// <summary>
/// Holds plans for a subspace to the singular values of real maps. A map may break its promise for a share
/// <see cref="Failure"/> of the seeds; one that does so no more often fails a check with probability below 1e-6.
/// </summary>
public class SubspaceTests
{
    private const double Failure = 0.05;
    private const int Seeds = 30;

    public static TheoryData<ProjectionMethod> Methods => [.. ProjectionMethods.Seeded.Where(method => method != ProjectionMethod.Fjlt)];

    [Theory]
    [InlineData(1, 0.5, 0.01, 359)]
    [InlineData(20, 0.2, 0.01, 6555)]
    public void TheDimensionIsTheLeastThatHoldsBothSides(int rank, double epsilon, double failure, long expected)
    {
        Plan plan = Plan.ForEpsilon(rank, 1_000_000, epsilon, failure, preserve: Preserve.Subspace);
        double Spread(long k) => (Math.Sqrt(rank) + Math.Sqrt(2 * Math.Log(2 / failure))) / Math.Sqrt(k);

        Assert.Equal((ProjectionMethod.Gaussian, Guarantee.Proven, expected), (plan.Method, plan.Guarantee, plan.OutputDimension));
        Assert.True(Math.Pow(1 + Spread(expected), 2) <= 1 + epsilon && Math.Pow(1 - Spread(expected), 2) >= 1 - epsilon);
        Assert.True(Math.Pow(1 + Spread(expected - 1), 2) > 1 + epsilon);
        Assert.Equal(Math.Pow(1 + Spread(expected), 2) - 1, ForDimension(rank, 1_000_000, expected).Epsilon, 1e-12);

        Plan few = ForDimension(rank, 1_000_000, 80);
        Assert.Equal(double.NaN, few.Epsilon);
        Assert.Equal(Math.Pow(1 - Spread(80), 2), few.MinRatio, 1e-12);
        Assert.Equal(Math.Pow(1 + Spread(80), 2), few.MaxRatio, 1e-12);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void APlannedMapKeepsCoordinateSubspaces(ProjectionMethod method)
    {
        // An orthogonal map favours no subspace, and is slow to make, so it gets only the small case.
        (int Rank, int Width)[] shapes = method == ProjectionMethod.Orthogonal ? [(4, 256)] : [(4, 256), (32, 1000), (32, 4096)];
        foreach ((int rank, int width) in shapes)
        {
            Plan plan = Plan.ForEpsilon(rank, width, 0.8, Failure, method, Preserve.Subspace);
            Projection[] maps = Maps(method, width, (int)plan.OutputDimension);

            Assert.True(plan.Reduces);
            Assert.Equal(method == ProjectionMethod.Gaussian ? Guarantee.Proven : Guarantee.Modelled, plan.Guarantee);
            Assert.True(FailsRarely(maps, plan, stride: 1), $"the first {rank} axes of {width}");
            Assert.True(FailsRarely(maps, plan, stride: width / rank), $"{rank} axes spread over {width}");
        }
    }

    [Theory]
    [InlineData(ProjectionMethod.Gaussian, null, 3)]
    [InlineData(ProjectionMethod.Sparse, 1, 1)]
    public void ABrokenMapFails(ProjectionMethod method, int? nonZeros, int shrink)
    {
        Plan plan = Plan.ForEpsilon(64, 4096, 0.8, Failure, preserve: Preserve.Subspace);

        Assert.False(FailsRarely(Maps(method, 4096, (int)plan.OutputDimension / shrink, nonZeros), plan, stride: 1));
    }

    [Fact]
    public void FewNonZerosAndFjltAreRefused()
    {
        static string Refusal(ProjectionMethod method, int? nonZeros) => Assert.Throws<ArgumentException>(
            () => Plan.ForDimension(64, 4096, 900, Failure, method, Preserve.Subspace, nonZeros)).Message;

        Assert.Contains("at least 60 non-zeros", Refusal(ProjectionMethod.Sparse, 59));
        Assert.Contains("fjlt", Refusal(ProjectionMethod.Fjlt, null));
        Assert.Equal(60, Plan.ForDimension(64, 4096, 900, preserve: Preserve.Subspace, nonZeros: 60).NonZeros);
    }

    [Fact]
    public void AWholeRotationKeepsEverySubspace()
    {
        Plan plan = Plan.ForEpsilon(50, 100, 0.1, method: ProjectionMethod.Orthogonal, preserve: Preserve.Subspace);

        Assert.Equal((100, false), (plan.OutputDimension, plan.Reduces));
    }

    [Theory]
    [InlineData(1, 300)]
    [InlineData(5, 20)]
    public void ARecipeGivesBackItsPlan(int rank, int k)
    {
        Plan plan = ForDimension(rank, 400, k);
        string json = new Recipe(Projection.FromPlan(plan)) { Plan = plan }.ToJson();

        Assert.Equivalent(plan, Recipe.FromJson(json).Plan, strict: true);
    }

    private static Plan ForDimension(long rank, long width, long k) => Plan.ForDimension(rank, width, k, preserve: Preserve.Subspace);

    private static Projection[] Maps(ProjectionMethod method, int width, int k, int? nonZeros = null) =>
        [.. Enumerable.Range(0, Seeds).Select(seed =>
            Projection.Create(method, width, k, (ulong)seed, new ProjectionOptions { NonZeros = nonZeros, Threads = 1 }))];

    private static bool FailsRarely(Projection[] maps, Plan plan, int stride)
    {
        int failures = maps.Count(map => WorstChange(map, (int)plan.Rank, stride) > plan.Epsilon);
        return failures == 0 || 1 - Binomial.CDF(Failure, Seeds, failures - 1) > Statistics.FalseAlarm;
    }

    // The squared singular values on the subspace are the eigenvalues of its axes' Gram matrix.
    private static double WorstChange(Projection map, int rank, int stride)
    {
        long[] starts = [.. Enumerable.Range(0, rank + 1).Select(row => (long)row)], axes = [.. starts[..rank].Select(row => row * stride)];
        double[] images = new double[rank * map.OutputDimension];
        map.Project(new SparseRows<double>(starts, axes, [.. Enumerable.Repeat(1.0, rank)]), images, threads: 1);
        Matrix<double> columns = Matrix<double>.Build.Dense(map.OutputDimension, rank, images);
        return columns.TransposeThisAndMultiply(columns).Evd(Symmetricity.Symmetric).EigenValues.Max(value => Math.Abs(value.Real - 1));
    }
}
