using System.Numerics;

namespace Linden;

/// <summary>
/// The exact law of r under the sparse method for the difference of two one-hot rows. There X = s·(r − 1) is a sum of
/// one term for each block: +1 or −1 where the two columns meet, each with chance 1/(2·block size), and otherwise 0.
/// </summary>
internal sealed class TwoHotLaw(long dimension, int nonZeros)
{
    // No plan has a δ this small, so below it Chernoff's bound can replace the exact tail.
    private const double LogNegligible = -2000;

    private readonly (double Count, double Size)[] blocks =
    [
        (nonZeros - (dimension % nonZeros), dimension / nonZeros),
        (dimension % nonZeros, (dimension / nonZeros) + 1.0),
    ];

    /// <summary>ln P(|r − 1| > ε).</summary>
    public double LogOutside(double epsilon)
    {
        // The product can round across a whole number, so the quotient decides.
        long inside = (long)Math.Round(epsilon * nonZeros);
        return LogBeyond((double)inside / nonZeros > epsilon ? inside - 1 : inside);
    }

    /// <summary>The least ε, at most 1, that r leaves with a chance of at most e^logDelta.</summary>
    public double MinEpsilon(double logDelta) =>
        (double)Bisection.MinInteger(-1, nonZeros, inside => LogBeyond(inside) <= logDelta) / nonZeros;

    // ln P(|X| > inside).
    private double LogBeyond(long inside) =>
        inside >= nonZeros ? double.NegativeInfinity
        : inside == nonZeros - 1 ? Math.Log(2) - blocks.Sum(block => block.Count * Math.Log(2 * block.Size))
        : Math.Log(2) + LogAtLeast(inside + 1);

    // ln P(X ≥ t) for 0 < t < s. Convolving would take s·t steps. Instead this is Cauchy's integral of
    // E[e^(zX)]·e^(−zt)/(1 − e^(−z)) along z = θ + iω, by the trapezoid rule. With θ at the saddle point little cancels, and
    // N nodes err only by the tails at t ± N, t ± 2N, ..., times e^(±θN), ..., which N is chosen to put below rounding.
    private double LogAtLeast(long t)
    {
        double spread = Math.Sqrt(t + blocks.Sum(block => block.Count / block.Size));
        double theta = Math.Max(1 / spread, Bisection.MinReal(0, 100, tilt => TiltedMean(tilt) >= t));
        double logChernoff = LogMoment(theta).Real - (theta * t);
        if (logChernoff < LogNegligible)
        {
            return logChernoff;
        }

        int nodes = (int)(((45 - logChernoff) / theta) + (12 * spread) + 40);
        double sum = 0;
        for (int node = 0; node < nodes; node++)
        {
            var z = new Complex(theta, 2 * Math.PI * (node - (nodes / 2)) / nodes);
            sum += (Complex.Exp(LogMoment(z) - (z * t) - logChernoff) / (1 - Complex.Exp(-z))).Real;
        }

        return logChernoff + Math.Log(sum / nodes);
    }

    private double TiltedMean(double theta) =>
        blocks.Sum(block => block.Count * Math.Sinh(theta) / (block.Size - 1 + Math.Cosh(theta)));

    // ln E[e^(zX)]. A block's factor is 1 + (cosh z − 1)/size, which in a large block is too near 1 for a plain logarithm.
    private Complex LogMoment(Complex z)
    {
        Complex half = Complex.Sinh(z / 2), sum = 0;
        foreach ((double count, double size) in blocks)
        {
            Complex w = 2 * half * half / size;
            sum += count * (w.Magnitude < 1e-4 ? w * (1 - (w * (0.5 - (w / 3)))) : Complex.Log(1 + w));
        }

        return sum;
    }
}
