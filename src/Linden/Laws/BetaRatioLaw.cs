namespace Linden;

/// <summary>
/// The law of a Beta(a, b) variable divided by its mean. Every formula is written in r − 1, never in the Beta variable
/// or one minus it, so no digits go when b dwarfs a. The χ² law is then simply the case of an enormous b.
/// </summary>
internal sealed class BetaRatioLaw(double a, double b) : RatioLaw
{
    /// <summary>A b at which the law equals its limit, a χ² with 2a degrees of freedom over 2a, within rounding.</summary>
    public const double Unbounded = 1e60;

    // Near the mean the continued fraction slows as both shapes grow. From here on the saddle point is good to ten digits.
    private const double LargeShape = 1e6;

    private static readonly RatioLaw SquaredNormal = ChiSquared(1);

    // ln(x^a·(1 − x)^b / B(a, b)) at the mean, by Stirling's formula with its error put back.
    private readonly double logPeak = (0.5 * Math.Log(a * b / (a + b))) - LogMath.HalfLogTwoPi
        + LogMath.StirlingError(a + b) - LogMath.StirlingError(a) - LogMath.StirlingError(b);

    public override double LogUpperTail(double ratio) => ratio >= 1 ? LogFarTail(ratio) : LogMath.Complement(LogFarTail(ratio));

    public override double LogLowerTail(double ratio) => ratio < 1 ? LogFarTail(ratio) : LogMath.Complement(LogFarTail(ratio));

    public override double Density(double ratio) =>
        IsPossible(ratio) ? Math.Exp(logPeak - Deviance(ratio)) / (ratio * Rest(ratio) * b / (a + b)) : 0;

    /// <summary>
    /// The F for which the incomplete beta function is x^p·(1 − x)^q / (B(p, q)·F), where gap = p − (p + q)·x ≥ 0.
    /// The fraction is DiDonato and Morris's, evaluated forwards by Lentz's method.
    /// </summary>
    private static double ContinuedFraction(double p, double q, double x, double gap)
    {
        double value = p * (gap + 1) / (p + 1);
        double numerators = value;
        double denominators = 0;
        for (double m = 1; ; m++)
        {
            double shared = m * (q - m) * x / (p + (2 * m) - 1);
            double above = shared * x * (p + m - 1) * (p + q + m - 1) / (p + (2 * m) - 1);
            double beside = m + shared + ((p + m) * (gap + 1 + (m * (2 - x))) / (p + (2 * m) + 1));
            denominators = 1 / (beside + (above * denominators));
            numerators = beside + (above / numerators);
            double step = numerators * denominators;
            value *= step;
            if (!(Math.Abs(step - 1) > 1e-15))
            {
                return value;
            }
        }
    }

    private bool IsPossible(double ratio) => ratio > 0 && Rest(ratio) > 0;

    // One minus the Beta variable, over its own mean.
    private double Rest(double ratio) => 1 - ((ratio - 1) * a / b);

    // How far ln(x^a·(1 − x)^b) lies below its value at the mean.
    private double Deviance(double ratio) =>
        (a * LogMath.GapBelowTangent(ratio - 1, ratio)) + (b * LogMath.GapBelowTangent((1 - ratio) * a / b, Rest(ratio)));

    // The tail that leads away from the mean: the upper one from 1 on.
    private double LogFarTail(double ratio)
    {
        if (!IsPossible(ratio))
        {
            return double.NegativeInfinity;
        }

        if (Math.Min(a, b) >= LargeShape && Deviance(ratio) < LargeShape / 1000)
        {
            return LogSaddlePointTail(ratio);
        }

        double gap = a * Math.Abs(ratio - 1);
        double fraction = ratio < 1
            ? ContinuedFraction(a, b, ratio * a / (a + b), gap)
            : ContinuedFraction(b, a, Rest(ratio) * b / (a + b), gap);
        return logPeak - Deviance(ratio) - Math.Log(fraction);
    }

    // Lugannani and Rice: the normal tail at w, plus the normal density at w times 1/u − 1/w.
    private double LogSaddlePointTail(double ratio)
    {
        double deviance = Deviance(ratio);
        double w = Math.Sqrt(2 * deviance);
        double u = Math.Abs(ratio - 1) * Math.Sqrt(a * (a + b) / b);

        // At the mean the two reciprocals cancel, and leave a sixth of the skewness.
        double correction = w > 1e-4 ? (1 / u) - (1 / w) : (ratio < 1 ? b - a : a - b) / (3 * Math.Sqrt(a * b * (a + b)));
        double logNormalTail = SquaredNormal.LogUpperTail(2 * deviance) - Math.Log(2);
        return logNormalTail + Math.Log(1 + (correction * Math.Exp(-deviance - LogMath.HalfLogTwoPi - logNormalTail)));
    }
}
