namespace Linden;

/// <summary>
/// The law of r = ‖Sx‖²/‖x‖² for one fixed vector x, over the draw of the map S. Its mean is 1. The two tails are
/// computed apart and in logarithms, since a plan reads them at chances of 1e-30 and below.
/// </summary>
internal abstract class RatioLaw
{
    /// <summary>k·r follows χ² with k degrees of freedom.</summary>
    public static RatioLaw ChiSquared(long dimension) => new BetaRatioLaw(dimension / 2.0, BetaRatioLaw.Unbounded);

    /// <summary>r·k/d follows Beta(k/2, (d − k)/2), for 1 ≤ k ≤ d. At k = d, r is 1.</summary>
    public static RatioLaw Subspace(long inputDimension, long dimension) =>
        dimension == inputDimension ? new Isometry() : new BetaRatioLaw(dimension / 2.0, (inputDimension - dimension) / 2.0);

    /// <summary>ln P(r > ratio).</summary>
    public abstract double LogUpperTail(double ratio);

    /// <summary>ln P(r &lt; ratio).</summary>
    public abstract double LogLowerTail(double ratio);

    /// <summary>The density of r; infinite at a value that r always takes.</summary>
    public abstract double Density(double ratio);

    /// <summary>ln P(|r − 1| > ε).</summary>
    public double LogOutside(double epsilon) => LogMath.Add(LogUpperTail(1 + epsilon), LogLowerTail(1 - epsilon));

    /// <summary>The value that r stays below with this probability, which is strictly between 0 and 1.</summary>
    public double Quantile(double probability) =>
        probability <= 0.5 ? LowerQuantile(Math.Log(probability)) : UpperQuantile(Math.Log(1 - probability));

    /// <summary>The greatest value whose lower tail is at most e^logTail.</summary>
    public double LowerQuantile(double logTail) =>
        Math.BitDecrement(Bisection.MinReal(0, double.MaxValue, ratio => LogLowerTail(ratio) > logTail));

    /// <summary>The least value whose upper tail is at most e^logTail.</summary>
    public double UpperQuantile(double logTail) =>
        Bisection.MinReal(0, double.MaxValue, ratio => LogUpperTail(ratio) <= logTail);

    private sealed class Isometry : RatioLaw
    {
        public override double LogUpperTail(double ratio) => ratio < 1 ? 0 : double.NegativeInfinity;

        public override double LogLowerTail(double ratio) => ratio > 1 ? 0 : double.NegativeInfinity;

        public override double Density(double ratio) => ratio == 1 ? double.PositiveInfinity : 0;
    }
}
