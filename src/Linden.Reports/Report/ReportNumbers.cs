using System.Globalization;

namespace Linden.Reports;

/// <summary>Figures as text, rounded pessimistically, with extra digits where rounding would cross ε.</summary>
internal static class ReportNumbers
{
    private const int ExactDigits = 17;

    // 1 ± ε is itself rounded, so a figure this near to it would read as the limit.
    private const double RoundingMargin = 1e-15;

    /// <summary>A ratio, with about three digits of its distance from 1.</summary>
    /// <remarks>It is rounded away from 1, unless it ends a range: <paramref name="up"/> then says which way is outwards.</remarks>
    public static string Ratio(double ratio, double? epsilon, bool? up = null)
    {
        int digits = (int)Math.Clamp(3 - Math.Floor(Math.Log10(Math.Abs(ratio - 1))), 4, 7);
        bool outside = ratio < 1 - epsilon || ratio > 1 + epsilon;
        return Directed(ratio, up ?? ratio > 1, digits, shown => outside == Math.Abs(shown - 1) > epsilon + RoundingMargin);
    }

    /// <summary>An error, rounded up, but never across the limit.</summary>
    public static string Error(double error, double? limit = null) =>
        Directed(error, up: true, digits: 3, shown => shown > limit == error > limit);

    /// <summary>A share, rounded down, so that only 1 is shown as 100%.</summary>
    public static string Share(double share) => $"{Math.Floor((1000 * share) + 1e-9) / 10:0.#}%";

    /// <summary>Four digits, rounded to nearest, for figures that do not decide the verdict.</summary>
    public static string Plain(double value) => Text(Nearest(value, 4));

    public static string Text(double value) =>
        double.IsNaN(value) ? "undefined"
        : double.IsInfinity(value) ? "∞"
        : Math.Abs(value) >= 1e7 ? $"{value:0.################e0}"
        : $"{value}".Replace("E-0", "E-", StringComparison.Ordinal).Replace('E', 'e');

    private static string Directed(double value, bool up, int digits, Func<double, bool> isOnSameSide)
    {
        for (; double.IsNormal(value) && digits < ExactDigits; digits++)
        {
            double shown = Nearest(value, digits);
            if (up ? shown < value : shown > value)
            {
                double lastDigit = Math.Pow(10, Math.Floor(Math.Log10(value)) - digits + 1);
                shown = Nearest(shown + (up ? lastDigit : -lastDigit), digits);
            }

            if (isOnSameSide(shown))
            {
                return Text(shown);
            }
        }

        return Text(value);
    }

    private static double Nearest(double value, int digits) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
