namespace Linden;

/// <summary>A formula for k from the literature, kept to set beside the plans. Each is about distances.</summary>
/// <param name="Formula">How it is written.</param>
/// <param name="Promise">For which map, and what it keeps.</param>
/// <param name="Dimension">k, from n, ε and Δ.</param>
/// <param name="Failure">Its chance of failure, from n and Δ; NaN where it states none.</param>
internal sealed record TextbookBound(
    string Formula, string Promise, Func<double, double, double, double> Dimension, Func<double, double, double> Failure)
{
    private const string Gaussian = "gaussian: squared distances";

    public static IReadOnlyList<TextbookBound> All { get; } =
    [
        // Each of under n²/2 pairs misses with a chance of at most 2·exp(−kε²/8) = 2/n^2.5.
        new("20 ln n/ε²", Gaussian, (n, e, _) => Math.Ceiling(20 * Math.Log(n) / (e * e)), (n, _) => 1 / Math.Sqrt(n))
        {
            EpsilonBelow = 0.5,
        },
        new("16 ln(n/√Δ)/ε²", Gaussian, (n, e, f) => Math.Ceiling(16 * (Math.Log(n) - (Math.Log(f) / 2)) / (e * e)), (_, f) => f),
        new("16 ln(n/Δ)/ε² + 1", Gaussian, (n, e, f) => Math.Floor(16 * (Math.Log(n) - Math.Log(f)) / (e * e)) + 1, (_, f) => f),
        new("200 ln n/ε²", "subspace: plain distortion 1 + ε", (n, e, _) => Math.Ceiling(200 * Math.Log(n) / (e * e)), Unstated)
        {
            IsSubspace = true,
        },
        new("8 ln n/ε²", "a rule of thumb", (n, e, _) => Math.Ceiling(8 * Math.Log(n) / (e * e)), Unstated),
        new("4 ln n/(ε²/2 − ε³/3)", "scikit-learn's formula", (n, e, _) => Math.Floor(4 * Math.Log(n) / Cubic(e)), Unstated),
    ];

    /// <summary>The formula is for a smaller ε than this.</summary>
    public double EpsilonBelow { get; private init; } = 1;

    /// <summary>Whether it is about a subspace of the input, so that k cannot exceed d.</summary>
    public bool IsSubspace { get; private init; }

    /// <summary>The least ε for which the formula asks no more than k dimensions, or NaN if none is below 1.</summary>
    public double MinEpsilon(long points, long dimension, double failure) =>
        Bisection.MinReal(0, 1, epsilon => Dimension(points, epsilon, failure) <= dimension) is < 1 and double least
            ? least
            : double.NaN;

    private static double Unstated(double points, double failure) => double.NaN;

    private static double Cubic(double epsilon) => (epsilon * epsilon / 2) - (epsilon * epsilon * epsilon / 3);
}
