using System.Numerics.Tensors;

namespace Linden.Tests.Evidence;

/// <summary>Planned maps break their promise no more often than they say. False alarms: 1e-6 for each case.</summary>
public class PromiseTests
{
    private const int Width = 256;
    private const double Epsilon = 0.4, Failure = 0.1;

    private static readonly double[][] Points = [.. Trials.Shapes(Width), Samples.Gaussian<double>(Width, seed: 2)];

    [Theory]
    [MemberData(nameof(AllMethods.Data), MemberType = typeof(AllMethods))]
    public void APlannedMapKeepsItsPromise(ProjectionMethod method)
    {
        foreach (Preserve preserve in Enum.GetValues<Preserve>().Except([Preserve.Subspace]))
        {
            long k = Plan.ForEpsilon(Points.Length, Width, Epsilon, Failure, method, preserve).OutputDimension;

            Assert.True(FailsRarely(method, Points, k, preserve, seeds: 150), $"{preserve} with {k} dimensions");
            Assert.False(FailsRarely(method, Points, 6, preserve, seeds: 150), $"{preserve} passed with 6 dimensions");
        }
    }

    // With one pair the union bound gives nothing away, so half of the dimensions must show.
    [Theory]
    [InlineData(ProjectionMethod.Gaussian)]
    [InlineData(ProjectionMethod.Orthogonal)]
    [InlineData(ProjectionMethod.Hadamard)]
    public void ThePlanForOnePairHasLittleToSpare(ProjectionMethod method)
    {
        long k = Plan.ForEpsilon(2, Width, Epsilon, Failure, method).OutputDimension;

        Assert.True(FailsRarely(method, Points[^2..], k, Preserve.Distances, seeds: 1000));
        Assert.False(FailsRarely(method, Points[^2..], k / 2, Preserve.Distances, seeds: 1000));
    }

    private static bool FailsRarely(ProjectionMethod method, double[][] points, long k, Preserve preserve, int seeds) =>
        Trials.AtMost(Failure, [.. Trials.Images(method, points, k, seeds).Select(images => !Keeps(preserve, points, images))]);

    private static bool Keeps(Preserve preserve, double[][] x, double[][] y)
    {
        int[] all = [.. Enumerable.Range(0, x.Length)];
        bool EveryPair(Func<int, int, bool> holds) => all.All(i => all[i..].All(j => holds(i, j)));
        bool Distance(int i, int j) =>
            i == j || Math.Abs((Samples.SquaredLength(Side(y, i, j)) / Samples.SquaredLength(Side(x, i, j))) - 1) <= Epsilon;
        bool Product(int i, int j) =>
            Math.Abs(Dot(y[i], y[j]) - Dot(x[i], x[j])) <= Epsilon * Math.Sqrt(Dot(x[i], x[i]) * Dot(x[j], x[j]))
            && CosineIsKept(x[i], x[j], y[i], y[j]);
        bool Angles(int i, int j) =>
            all.Except([i, j]).All(at => CosineIsKept(Side(x, at, i), Side(x, at, j), Side(y, at, i), Side(y, at, j)));

        return preserve switch
        {
            Preserve.Distances => EveryPair(Distance),
            Preserve.InnerProducts => EveryPair(Product),
            _ => EveryPair(Angles) && EveryPair(Distance),
        };
    }

    private static bool CosineIsKept(double[] u, double[] v, double[] imageOfU, double[] imageOfV) =>
        Math.Abs(TensorPrimitives.CosineSimilarity<double>(u, v) - TensorPrimitives.CosineSimilarity<double>(imageOfU, imageOfV))
        <= Epsilon / (1 - Epsilon);

    private static double Dot(double[] u, double[] v) => TensorPrimitives.Dot<double>(u, v);

    private static double[] Side(double[][] points, int from, int to)
    {
        var side = new double[points[from].Length];
        TensorPrimitives.Subtract<double>(points[to], points[from], side);
        return side;
    }
}
