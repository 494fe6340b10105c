using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Linden.Tests.Planning;

public class RatioLawTests
{
    [Fact]
    public void AgreesWithMathNetAtModerateSizes()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            int k = (int)Math.Pow(300, random.NextDouble());
            int d = k + (int)Math.Pow(300, random.NextDouble());
            double r = random.NextDouble() * Math.Min(2.5, (double)d / k);
            (double a, double b, double x) = (k / 2.0, (d - k) / 2.0, r * k / d);

            RatioLaw squares = RatioLaw.ChiSquared(k);
            AssertLog(Math.Log(SpecialFunctions.GammaLowerRegularized(a, a * r)), squares.LogLowerTail(r));
            AssertLog(Math.Log(SpecialFunctions.GammaUpperRegularized(a, a * r)), squares.LogUpperTail(r));
            AssertLog(Gamma.PDFLn(a, a, r), Math.Log(squares.Density(r)));

            RatioLaw subspace = RatioLaw.Subspace(d, k);
            AssertLog(Math.Log(SpecialFunctions.BetaRegularized(a, b, x)), subspace.LogLowerTail(r));
            AssertLog(Math.Log(SpecialFunctions.BetaRegularized(b, a, 1 - x)), subspace.LogUpperTail(r));
            AssertLog(Beta.PDFLn(a, b, x) + Math.Log((double)k / d), Math.Log(subspace.Density(r)));
        }
    }

    // The tail away from the mean, by quadrature of the density at 50 digits in mpmath. A width of 0 stands for χ².
    [Theory]
    [InlineData(1031, 1536, 1.2, -41.52078928431388)]
    [InlineData(1999998, 0, 0.9999, -0.7758699192831466)]
    [InlineData(2000000, 0, 1.01, -52.90052830914034)]
    [InlineData(20000000000, 0, 1.0001, -53.22795302972116)]
    [InlineData(20000000000, 0, 0.9999, -53.23461777129557)]
    [InlineData(20000000000, 30000000000, 1.00005, -40.591847730846276)]
    [InlineData(20000000000, 100000000000, 1, -0.693148964685653)]
    [InlineData(1000, 1000000000000000, 1.3, -21.66750951254851)]
    [InlineData(999999998000, 1000000000000, 0.9999999995343387, -26.454893354690025)]
    [InlineData(10000000, 0, 1.5, -472682.3977259826)]
    public void KeepsItsDigitsAtHugeSizes(long k, long d, double r, double expected)
    {
        RatioLaw law = d == 0 ? RatioLaw.ChiSquared(k) : RatioLaw.Subspace(d, k);

        AssertLog(expected, r < 1 ? law.LogLowerTail(r) : law.LogUpperTail(r));
    }

    [Fact]
    public void MatchesClosedFormsBeyondTheRangeOfADouble()
    {
        // With two dimensions, r is exponential, or a multiple of Beta(1, b).
        AssertLog(-5000, RatioLaw.ChiSquared(2).LogUpperTail(5000));
        AssertLog(Math.Log(1e-200), RatioLaw.ChiSquared(2).LogLowerTail(1e-200));
        AssertLog(4999 * Math.Log(0.5), RatioLaw.Subspace(10_000, 2).LogUpperTail(2500));
        AssertLog(4999 * Math.Log(0.5 * 0.9998), RatioLaw.Subspace(10_000, 9998).LogLowerTail(0.5));
    }

    [Fact]
    public void NothingLiesOutsideTheSupport()
    {
        RatioLaw law = RatioLaw.Subspace(10, 5);

        Assert.Equal((double.NegativeInfinity, 0, 0), (law.LogLowerTail(0), law.LogUpperTail(-1), law.Density(-1)));
        Assert.Equal((double.NegativeInfinity, 0, 0), (law.LogUpperTail(2), law.LogLowerTail(3), law.Density(3)));
    }

    [Theory]
    [InlineData(1e-30)]
    [InlineData(0.0005)]
    [InlineData(0.5)]
    [InlineData(0.9995)]
    public void QuantilesMatchClosedForms(double p)
    {
        AssertLog(Math.Log(-SpecialFunctions.Log1p(-p)), Math.Log(RatioLaw.ChiSquared(2).Quantile(p)));
        AssertLog(Math.Log(2 * p), Math.Log(RatioLaw.Subspace(4, 2).Quantile(p)));
        AssertLog(Math.Log(2) + (2 * Math.Log(Math.Sin(Math.PI * p / 2))), Math.Log(RatioLaw.Subspace(2, 1).Quantile(p)));
        Assert.Equal(1, RatioLaw.Subspace(7, 7).Quantile(p));
    }

    // The planner bisects over k, which finds the smallest only if this holds.
    [Theory]
    [InlineData(ProjectionMethod.Gaussian)]
    [InlineData(ProjectionMethod.Orthogonal)]
    public void EveryFurtherDimensionLowersTheChanceOfAMiss(ProjectionMethod method)
    {
        foreach (double epsilon in new[] { 1e-4, 0.01, 0.03, 0.1, 0.2, 0.34, 0.5, 0.75, 0.9, 0.9999 })
        {
            foreach (int d in Enumerable.Range(2, 30).Append(100).Append(784))
            {
                double[] misses = [.. Enumerable.Range(1, d).Select(k => method.Definition().Law(d, k).LogOutside(epsilon))];
                Assert.Equal(misses.OrderDescending(), misses);
            }
        }
    }

    private static void AssertLog(double expected, double actual) =>
        Assert.True(
            Math.Abs(expected - actual) <= 1e-9 + (1e-12 * Math.Abs(actual)) && double.IsFinite(actual),
            $"Expected {expected}, got {actual}.");
}
