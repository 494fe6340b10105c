using System.Globalization;

namespace Linden;

/// <summary>A plan's promise in plain words. Figures are rounded so that the words never promise more than the plan.</summary>
internal static class PlanWording
{
    /// <summary>"1,000 points", or "a subspace of rank 10".</summary>
    public static string Scope(Plan plan) => plan.Rank is { } rank ? $"a subspace of rank {rank:N0}" : $"{plan.Points:N0} points";

    /// <summary>What may change, and how far. The plan must have an ε.</summary>
    public static string Promise(Plan plan)
    {
        // 1 − √(1 − ε), in a form that keeps its digits. Distances can shrink by slightly more than they can grow.
        double plain = plan.Epsilon / (1 + Math.Sqrt(1 - plan.Epsilon));
        string distances = $"Every distance between two points stays within {Percent(plain)} of what it was, "
            + $"and every squared distance within {Percent(plan.Epsilon)}.";
        double cosine = RoundUp(plan.Epsilon / (1 - plan.Epsilon));

        // No cosine can change by more than 2.
        return plan.Preserve switch
        {
            Preserve.InnerProducts =>
                $"Every inner product of two points changes by at most {RoundUp(plan.Epsilon)} times the product of their lengths"
                + (cosine < 2 ? $", and their cosine by at most {cosine}. Distances" : ". Cosines and distances") + " are not promised.",
            Preserve.Angles when cosine >= 2 => $"Nothing is promised of angles: that takes an ε below 2/3. {distances}",
            Preserve.Angles => $"In every triangle of points, the cosine of each angle changes by at most {cosine}. {distances}",
            Preserve.Subspace => $"Every vector of the subspace keeps its length within {Percent(plain)}, "
                + $"and its squared length within {Percent(plan.Epsilon)}.",
            _ => distances,
        };
    }

    /// <summary>The range of r that holds where no ε below 1 does. The plan must promise one.</summary>
    public static string Range(Plan plan) =>
        $"Every squared distance{(plan.Rank is null ? "" : " in the subspace")} stays between {RoundDown(plan.MinRatio)} and "
        + $"{RoundUp(plan.MaxRatio)} times what it was"
        + (double.IsFinite(plan.Distortion)
            ? $", so the distortion of plain distances is at most {RoundUp(plan.Distortion)}."
            : ". Two points may meet, so the distortion has no bound.");

    /// <summary>The chance that the promise fails, and what stands behind that figure.</summary>
    public static string Chance(Plan plan)
    {
        string what = plan.Preserve switch { Preserve.Angles => "angle or pair", Preserve.Subspace => "of its vectors", _ => "pair" };
        string opening = $"The chance that any {what} changes by more is";
        return plan.Guarantee == Guarantee.Modelled
            ? $"{opening} modelled as at most {Percent(plan.Failure)}. Tests support that model, but it is not a theorem."
            : $"{opening} at most {Percent(plan.Failure)}. In exact arithmetic that is proven, whatever the data.";
    }

    /// <summary>The condition that rounding puts on a promise about distances. Inner products have none.</summary>
    public static IEnumerable<string> RoundingCondition(Plan plan, bool inFloat32)
    {
        double Least(bool narrow) => ImageRounding.MinDistance(plan.Epsilon, narrow);

        if (plan.Preserve != Preserve.InnerProducts)
        {
            string type = inFloat32 ? "float32" : "float64", cure = inFloat32 ? " --dtype float64 keeps closer ones." : "";
            string kept = plan.Rank is null ? "points that differ by" : "sums of vectors that come to";
            yield return Least(inFloat32) < 1
                ? $"Rounding to {type} limits the promise to {kept} more than about {Least(inFloat32):0e0} of their length.{cure}"
                : $"The promise is before rounding to {type}, which changes distances by more than it allows.";
        }
    }

    /// <summary>Names rounding as the cause of a pair's change, and the cure.</summary>
    public static string RoundingCause(string pair, bool inFloat32) =>
        $"Rounding to {(inFloat32 ? "float32" : "float64")}, not the map, accounts for the change between {pair}: "
        + "it is as small as the last digits of their images. "
        + (inFloat32 ? "Projecting with --dtype float64 cures that." : "If the rows are far from the origin, subtract their mean first.");

    /// <summary>Why the planner chose this method when none was named.</summary>
    public static string WhyDefault(Plan plan) =>
        plan.Rank is not null ? "the one with a proof for a subspace"
        : plan.Method == ProjectionMethod.Orthogonal ? "which needs the fewest dimensions that come with a proof"
        : "since an orthogonal map of this size would be slow to make";

    /// <summary>The least number of three significant digits that is not below the value, but for its last bits.</summary>
    public static double RoundUp(double value)
    {
        double nearest = Nearest(value);
        return nearest >= value * (1 - 1e-14) ? nearest : Nearest(nearest + LastDigit(value));
    }

    public static string Percent(double fraction) => $"{RoundUp(100 * fraction)}%";

    public static double RoundDown(double value) =>
        Nearest(value) <= value ? Nearest(value) : Nearest(Nearest(value) - LastDigit(value));

    private static double Nearest(double value) => double.Parse($"{value:E2}", CultureInfo.CurrentCulture);

    private static double LastDigit(double value) => Math.Pow(10, Math.Floor(Math.Log10(value)) - 2);
}
