namespace Linden;

/// <summary>
/// The error of random codes. Under a uniform rotation, ⟨x̂, q⟩ − ⟨x, q⟩ = κ·‖x‖·‖q‖·sin θ·X, where X is symmetric and
/// X² follows Beta(1/2, (d − 2)/2), however the rotated row was rounded.
/// </summary>
internal static class CodeLaw
{
    // The rotation and the decoded row are floats.
    private const double FloatError = 2e-6;

    // The chance, for all rows together, that one is coded worse than a plan allows for.
    private const double OverrunChance = 1e-4;

    /// <summary>The value that |X| exceeds with probability e^logTail.</summary>
    public static double Quantile(int width, double logTail) =>
        width <= 2 ? 1 : Math.Min(1, Math.Sqrt(RatioLaw.Subspace(width - 1, 1).UpperQuantile(logTail) / (width - 1)));

    /// <summary>The ε that holds for every pair of so many rows and as many queries.</summary>
    public static double Epsilon(int width, CodeErrors errors, long points, double failure) =>
        (errors.MaxKappa * Quantile(width, Math.Log(failure) - (2 * Math.Log(points)))) + errors.MaxBias + FloatError;

    /// <summary>The κ of a typical row.</summary>
    public static double TypicalKappa(int width, int bytes) => Math.Sqrt((width / Runs(width, bytes).Sum(Kept)) - 1);

    /// <summary>
    /// Bounds that all of so many rows should meet. This is a model, which only sizes a plan: the encoder measures each row's real κ.
    /// </summary>
    public static CodeErrors Expected(int width, int bytes, long points)
    {
        (int Count, int Bits)[] runs = Runs(width, bytes);
        int coded = runs.Sum(run => run.Count);
        double logTail = Math.Log(OverrunChance / points);

        // The coded coordinates may hold less than their share of the row.
        double energy = RatioLaw.Subspace(width, coded).LowerQuantile(logTail) * coded / width;

        // The sum of their rounding errors is like a χ², with fewer degrees of freedom where the coarser run dominates it.
        double error = runs.Sum(run => run.Count * Quantiser.DistortionAt(run.Bits));
        double degrees = error * error / runs.Sum(run => run.Count * Math.Pow(Quantiser.DistortionAt(run.Bits), 2));
        double granular = error * RatioLaw.ChiSquared(Math.Max(1, (long)degrees)).UpperQuantile(logTail);

        // One coordinate may lie far out, where the levels are sparse, or beyond the top one. The encoder then widens its scale, as here.
        double peak = Math.Sqrt(RatioLaw.Subspace(coded, 1).UpperQuantile(logTail - Math.Log(coded)));
        Quantiser levels = Quantiser.Of(runs[^1].Bits);
        double top = levels.Top;
        double scale = Math.Max(1, peak * top / (error + (top * top)));
        double overloaded = (error * scale * scale * RatioLaw.ChiSquared(Math.Max(1, (long)degrees)).UpperQuantile(Math.Log(0.01)))
            + Math.Pow(Math.Max(0, peak - (scale * top)), 2) + (Math.Pow(scale * Gap(levels, peak / scale), 2) / 2);

        double kept = energy * (1 - (Math.Max(granular, overloaded) / coded));
        double kappa = width == 1 ? 0 : kept > 0 ? Math.Sqrt((1 / kept) - 1) : double.PositiveInfinity;
        return new CodeErrors(kappa, RowFactors.LengthError(CodeSizes.FactorBytes(width, bytes)), 0);
    }

    /// <summary>The space between the levels around a positive value, or between the top two.</summary>
    private static double Gap(Quantiser levels, double value)
    {
        int above = (2 << levels.Bits) - 1;
        while (levels.Level(above - 1) > value)
        {
            above--;
        }

        return levels.Level(above) - levels.Level(above - 1);
    }

    private static (int Count, int Bits)[] Runs(int width, int bytes) =>
        BitAllocation.Even(width, bytes - CodeSizes.FactorBytes(width, bytes));

    private static double Kept((int Count, int Bits) run) => run.Count * (1 - Quantiser.DistortionAt(run.Bits));
}
