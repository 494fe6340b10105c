using System.Numerics;
using CsCheck;

namespace Linden.Tests;

public class ProjectionTests
{
    public static TheoryData<ProjectionMethod> Methods => AllMethods.Data;

    [Theory]
    [MemberData(nameof(Methods))]
    [Trait("Category", "Kernels")]
    public void ThreadsBatchesAndNeighboursChangeNoBit(ProjectionMethod method)
    {
        Check<float>();
        Check<double>();

        void Check<T>()
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            const int D = 1100, K = 203, Rows = 431;
            T[] rows = Samples.Gaussian<T>(Rows * D, 5);
            T[] whole = Projection.Create(method, D, K, 3, new ProjectionOptions { Threads = 1 }).Images(rows);
            Projection other = Projection.Create(method, D, K, 3, new ProjectionOptions { Threads = 5 });
            Assert.Equal(whole, other.Images(rows, threads: 3));
            foreach ((int first, int count) in new[] { (0, 1), (430, 1), (9, 2), (100, 7), (1, 17), (200, 197) })
            {
                Assert.Equal(whole[(first * K)..((first + count) * K)], other.Images(rows[(first * D)..((first + count) * D)], threads: 2));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void IsLinear(ProjectionMethod method) =>
        Gen.Select(Gen.Int[1, 600], Gen.Int[0, 599], Gen.ULong, Gen.Double[-9, 9]).Sample(
            (d, below, seed, factor) =>
            {
                Projection projection = Projection.Create(method, d, 1 + (below % d), seed);
                double[] x = Samples.Gaussian<double>(d, 1), y = Samples.Gaussian<double>(d, 2);
                Samples.AssertClose(
                    [.. projection.Images(x).Zip(projection.Images(y), (a, b) => a + (factor * b))],
                    projection.Images([.. x.Zip(y, (a, b) => a + (factor * b))]),
                    1e-10);
            },
            seed: "0000000000aa", iter: 20, threads: 1);

    [Theory]
    [MemberData(nameof(Methods))]
    public void EveryBitOfTheSeedMatters(ProjectionMethod method)
    {
        double[] row = Samples.Gaussian<double>(300, 1);
        IEnumerable<ulong> seeds = Enumerable.Range(0, 64).Select(bit => 1UL << bit).Append(0UL);
        Assert.Equal(65, seeds.Select(seed => Projection.Create(method, 300, 8, seed).Images(row).Sum()).Distinct().Count());
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AWarmSingleRowAllocatesNothing(ProjectionMethod method)
    {
        Projection projection = Projection.Create(method, 784, 100);
        float[] row = new float[784], image = new float[100];
        projection.Project(row, image);
        projection.Project(row, image);
        long before = GC.GetAllocatedBytesForCurrentThread();
        projection.Project(row, image);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AFreshMapCanBeSharedBetweenThreads(ProjectionMethod method)
    {
        float[] rows = Samples.Gaussian<float>(20 * 700, 1), expected = Projection.Create(method, 700, 90).Images(rows);
        Projection shared = Projection.Create(method, 700, 90);
        Parallel.For(0, 16, _ => Assert.Equal(expected, shared.Images(rows, threads: 0)));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    [Trait("Category", "Kernels")]
    public void AMatrixTooLargeToKeepGivesTheSameBits(ProjectionMethod method)
    {
        const int D = 4200, K = 2050;
        Projection regenerated = Projection.Create(
            method, D, method == ProjectionMethod.Orthogonal ? 9 : K, 1, new ProjectionOptions { MaxEntriesKept = 0 });
        if (regenerated.PrefersLargeBatches)
        {
            float[] rows = Samples.Gaussian<float>(19 * D, 1);
            Assert.Equal(Projection.Create(method, D, K, 1).Images(rows), regenerated.Images(rows, threads: 2));
        }

        Assert.Equal(
            method is ProjectionMethod.Gaussian or ProjectionMethod.Rademacher or ProjectionMethod.Achlioptas,
            regenerated.PrefersLargeBatches);
    }

    [Theory]
    [InlineData(ProjectionMethod.Orthogonal, 150)]
    [InlineData(ProjectionMethod.Hadamard, 300)]
    [InlineData(ProjectionMethod.Hadamard, 448)]
    public void AtFullWidthARotationIsOrthogonal(ProjectionMethod method, int d)
    {
        double[][] axes = Projection.Create(method, d, d, 2).AxisImages();
        for (int i = 0; i < d; i += 7)
        {
            Samples.AssertClose(
                [.. axes.Select((_, j) => i == j ? 1.0 : 0)], axes.Select(axis => axis.Zip(axes[i], (a, b) => a * b).Sum()), 1e-13);
        }
    }

    [Theory]
    [InlineData(ProjectionMethod.Gaussian, 0, 5, "at least 1")]
    [InlineData(ProjectionMethod.Gaussian, 5, 1L << 40, "at most 16,777,216")]
    [InlineData(ProjectionMethod.Hadamard, 5, 6, "gaussian")]
    [InlineData(ProjectionMethod.Hadamard, 2_000_000_000, 6, "serve any width")]
    [InlineData(ProjectionMethod.Fjlt, 2_000_000_000, 6, "serve any width")]
    [InlineData(ProjectionMethod.Orthogonal, 1_000_000, 1000, "serve any width")]
    public void AShapeThatCannotBeServedIsRefused(ProjectionMethod method, long d, long k, string message) =>
        Assert.Contains(message, Assert.Throws<ArgumentException>(() => Projection.Create(method, d, k)).Message);

    [Fact]
    public void APlansMapHasItsMethodShapeAndNonZeros()
    {
        Plan plan = Plan.ForEpsilon(100, 50_000, 0.5, nonZeros: 19);
        Projection map = Projection.FromPlan(plan, seed: 5);
        Assert.Equal((ProjectionMethod.Sparse, 50_000, 19, 5UL), (map.Method, map.InputDimension, map.NonZeros.Value, map.Seed));
        Assert.Equal(plan.OutputDimension, map.OutputDimension);
    }

    [Fact]
    public void SpansOfTheWrongSizeOrPlaceAreRefused()
    {
        Projection projection = Projection.Create(ProjectionMethod.Gaussian, 4, 2);
        var shared = new float[8];
        Assert.Contains(
            "not whole rows of 4", Assert.Throws<ArgumentException>(() => projection.Project(new float[7], new float[2])).Message);
        Assert.Contains("4 numbers, not 5", Assert.Throws<ArgumentException>(() => projection.Project(new float[8], new float[5])).Message);
        Assert.Contains("overlap", Assert.Throws<ArgumentException>(() => projection.Project(shared, shared.AsSpan(0, 4))).Message);
        Assert.Empty(projection.Images<float>([]));
    }
}
