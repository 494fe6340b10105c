using System.Numerics;

namespace Linden;

/// <summary>
/// The tail inequalities behind the lemma. Each gives an upper bound on a chance, capped at 1. Here r = ‖Sx‖²/‖x‖² for one
/// fixed vector x and a random map S to k dimensions. An argument outside its range is refused.
/// </summary>
/// <example>
/// <code>
/// double chance = Inequalities.Achlioptas(dimension: 1000, epsilon: 0.2);   // 0.00034
/// </code>
/// </example>
public static class Inequalities
{
    /// <summary>Markov: P(X ≥ a) ≤ E[X]/a, for X ≥ 0.</summary>
    /// <param name="mean">E[X].</param>
    /// <param name="threshold">a, at least 0.</param>
    public static double Markov(double mean, double threshold)
    {
        Require.AtLeast(0, mean, "The mean");
        Require.AtLeast(0, threshold, "The threshold");
        return mean >= threshold ? 1 : mean / threshold;
    }

    /// <summary>Chernoff and Hoeffding: the mean of N Gaussians is a or more from μ with chance ≤ 2·exp(−Na²/(2σ²)).</summary>
    /// <param name="count">N, the number of independent draws.</param>
    /// <param name="standardDeviation">σ, that of one draw.</param>
    /// <param name="distance">a, at least 0.</param>
    public static double GaussianMean(long count, double standardDeviation, double distance)
    {
        Require.AtLeast(1, count, "The count");
        Require.AtLeast(0, standardDeviation, "The standard deviation");
        Require.AtLeast(0, distance, "The distance");
        return distance == 0 ? 1 : Chance(Math.Log(2) - (count * Math.Pow(distance / standardDeviation, 2) / 2));
    }

    /// <summary>For a Gaussian map, P(|r − 1| ≥ ε) ≤ 2·exp(−k(ε² − ε³)/4).</summary>
    /// <param name="dimension">k, the dimension projected to.</param>
    /// <param name="epsilon">ε, strictly between 0 and 1.</param>
    public static double ChiSquared(long dimension, double epsilon) =>
        TwoSided(dimension, epsilon, Math.Log(2) - (dimension * epsilon * epsilon * (1 - epsilon) / 4));

    /// <summary>For a Gaussian map, P(|r − 1| ≥ ε) ≤ 2·exp(−kε²/8).</summary>
    /// <param name="dimension">k, the dimension projected to.</param>
    /// <param name="epsilon">ε, strictly between 0 and 1.</param>
    public static double SubExponential(long dimension, double epsilon) =>
        TwoSided(dimension, epsilon, Math.Log(2) - (dimension * epsilon * epsilon / 8));

    /// <summary>Achlioptas: for Gaussian, ±1 and +1, 0, −1 maps, P(|r − 1| ≥ ε) ≤ 2·exp(−(k/2)(ε²/2 − ε³/3)).</summary>
    /// <param name="dimension">k, the dimension projected to.</param>
    /// <param name="epsilon">ε, strictly between 0 and 1.</param>
    public static double Achlioptas(long dimension, double epsilon) =>
        TwoSided(dimension, epsilon, LogAchlioptas(dimension, epsilon));

    /// <summary>
    /// For the fjlt map, P(|r − 1| ≥ ε) ≤ the δ at which k = (2 + 2ε/3)·L·ln(4/δ)/ε², where L = 2·ln(4d′/δ) and d′ is d padded
    /// to a power of two. Half of δ is the chance that the transform leaves a coordinate above √L; half is Bernstein's.
    /// </summary>
    /// <param name="inputDimension">d.</param>
    /// <param name="dimension">k, the dimension projected to.</param>
    /// <param name="epsilon">ε, strictly between 0 and 1.</param>
    public static double Fjlt(long inputDimension, long dimension, double epsilon)
    {
        Require.AtLeast(1, inputDimension, "The input dimension");
        double halfShareExponent = Bisection.MinReal(
            0, double.MaxValue, x => LogBernstein(dimension, epsilon, Flatness(inputDimension, -x)) > -x);
        return TwoSided(dimension, epsilon, Math.Log(2) - halfShareExponent);
    }

    /// <summary>Indyk and Motwani: for a Gaussian map, P(r ≥ β) ≤ ((k + 3)/2)·exp(−(k/2)(β − 1 − ln β)).</summary>
    /// <param name="dimension">k, which must be even.</param>
    /// <param name="factor">β, at least 1.</param>
    public static double IndykMotwaniUpper(long dimension, double factor) =>
        IndykMotwani(dimension, factor, (dimension + 3.0) / 2, factor);

    /// <summary>Indyk and Motwani: for a Gaussian map, P(r ≤ 1/β) ≤ 6k·exp(−(k/2)(1/β − 1 + ln β)).</summary>
    /// <param name="dimension">k, which must be even.</param>
    /// <param name="factor">β, at least 1.</param>
    public static double IndykMotwaniLower(long dimension, double factor) =>
        IndykMotwani(dimension, factor, 6.0 * dimension, 1 / factor);

    /// <summary>
    /// Concentration on the unit sphere: a set with half its measure leaves at most 2·exp(−t²d/2) further than t away. So (Lévy's
    /// lemma) a 1-Lipschitz function exceeds its median by more than t with at most that chance, and likewise below.
    /// </summary>
    /// <param name="dimension">d, that of the space around the sphere.</param>
    /// <param name="distance">t, at least 0.</param>
    public static double Levy(long dimension, double distance)
    {
        Require.AtLeast(1, dimension, "The dimension");
        Require.AtLeast(0, distance, "The distance");
        return Chance(Math.Log(2) - (distance * distance * dimension / 2));
    }

    internal static double LogAchlioptas(long dimension, double epsilon) =>
        Math.Log(2) - (dimension / 2.0 * epsilon * epsilon * (0.5 - (epsilon / 3)));

    // The χ² law's tail beyond a ratio. The upper one covers the two sign matrices too, as no moment of theirs is larger.
    internal static double LogChernoff(long dimension, double ratio) =>
        -dimension / 2.0 * LogMath.GapBelowTangent(ratio - 1, ratio);

    // Both tails of the mean of k independent terms that lie in [0, max] and have mean 1.
    internal static double LogBernstein(long dimension, double epsilon, double max) =>
        Math.Log(2) - (dimension * epsilon * epsilon / ((2 + (2 * epsilon / 3)) * max));

    // A bound on every squared coordinate of HDx that fails with the given probability: Hoeffding's, with a union bound.
    internal static double Flatness(long inputDimension, double logChance) =>
        2 * (Math.Log(2.0 * BitOperations.RoundUpToPowerOf2((ulong)inputDimension)) - logChance);

    private static double IndykMotwani(long dimension, double factor, double multiple, double ratio)
    {
        Require.AtLeast(2, dimension, "The dimension");
        Require.AtLeast(1, factor, "The factor");
        return long.IsEvenInteger(dimension)
            ? Chance(Math.Log(multiple) + LogChernoff(dimension, ratio))
            : throw new ArgumentOutOfRangeException(nameof(dimension), $"The dimension must be even, not {dimension}.");
    }

    private static double TwoSided(long dimension, double epsilon, double logBound)
    {
        Require.AtLeast(1, dimension, "The dimension");
        Require.Fraction(epsilon, "Epsilon");
        return Chance(logBound);
    }

    private static double Chance(double logBound) => Math.Min(1, Math.Exp(logBound));
}
