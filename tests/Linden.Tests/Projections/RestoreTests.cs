using MathNet.Numerics.LinearAlgebra;

namespace Linden.Tests;

public class RestoreTests
{
    public static TheoryData<ProjectionMethod> Methods => AllMethods.Data;

    [Theory]
    [MemberData(nameof(Methods))]
    public void EqualsThePseudoInverseAlsoWhereTheMapIsSingularOrAddsDimensions(ProjectionMethod method)
    {
        foreach ((int d, int k) in new[] { (1, 1), (2, 2), (3, 2), (4, 4), (3, 9), (30, 70), (60, 60), (100, 37), (300, 64), (384, 20) })
        {
            for (int seed = 0; seed < (d < 10 ? 12 : 1) && method.Refusal(d, k) is null; seed++)
            {
                Projection projection = Projection.Create(method, d, k, seed);
                double[] images = projection.Images(Samples.Gaussian<double>(3 * d, 1)), restored = new double[3 * d];
                projection.Restore(images, restored);
                Matrix<double> inverse = Matrix<double>.Build.DenseOfColumnArrays(projection.AxisImages()).PseudoInverse();

                // MathNet divides by zero for a matrix of zeros, whose pseudo-inverse is zero.
                inverse.MapInplace(entry => double.IsFinite(entry) ? entry : 0);
                double[] expected = [.. images.Chunk(k).SelectMany(image => inverse * Vector<double>.Build.Dense(image))];
                Samples.AssertClose(expected, restored, k > d ? 1e-4 : 1e-8, $"{d}→{k}, seed {seed}");
                Samples.AssertClose(images, projection.Images(restored), 1e-9, $"{d}→{k}, seed {seed}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void FloatImagesOfAWideMapProjectBackToThemselves(ProjectionMethod method)
    {
        const int D = 50_000, K = 100;
        Projection projection = Projection.Create(method, D, K, 1, new ProjectionOptions { MaxEntriesKept = 0 });
        float[] images = projection.Images(Samples.Gaussian<float>(2 * D, 1)), restored = new float[2 * D];
        projection.Restore(images, restored);
        Samples.AssertClose(Samples.Widen(images), projection.Images(restored), 1e-5);
    }

    [Fact]
    public void AMapTooWideToRestoreSaysSo()
    {
        Projection projection = Projection.Create(ProjectionMethod.Sparse, 2_000_000_000, 8);
        Assert.Contains("dense", Assert.Throws<NotSupportedException>(() => projection.Restore(new float[8], new float[8])).Message);
    }
}
