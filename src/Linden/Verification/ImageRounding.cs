using System.Globalization;

namespace Linden;

/// <summary>The limit that arithmetic puts on a promise: the images of very close points differ mostly by rounding.</summary>
internal static class ImageRounding
{
    // Rounding moves the images of a pair by less than this many units in the last place of their length, under every method.
    private const double Units = 16;

    /// <summary>The distance, as a share of the points' length, above which rounding is a small part of ε.</summary>
    public static double MinDistance(double epsilon, bool inFloat32) => 4 * Error(inFloat32) / epsilon;

    /// <summary>Whether rounding can account for the change of a pair's distance, or for all of it that is beyond ε.</summary>
    /// <param name="before">The pair's distance.</param>
    /// <param name="after">The distance between their images.</param>
    /// <param name="length">The length of either point.</param>
    /// <param name="epsilon">The tolerance, if any.</param>
    /// <param name="inFloat32">Whether the images are float32.</param>
    public static bool Explains(double before, double after, double length, double? epsilon, bool inFloat32)
    {
        double band = epsilon ?? 0, error = Error(inFloat32) * length;
        double excess = Math.Abs(after - Math.Clamp(after, before * Math.Sqrt(Math.Max(0, 1 - band)), before * Math.Sqrt(1 + band)));

        // Where rounding is a small part of the tolerance, the map is to blame even for a narrow miss.
        return excess > 0 && excess <= error && error >= 0.1 * (epsilon ?? 1) * before;
    }

    /// <summary>Whether numbers are all float32, as they are or as text prints them.</summary>
    public static bool AreFloat32(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            float narrow = (float)value;
            if (narrow != value && double.Parse(narrow.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) != value)
            {
                return false;
            }
        }

        return true;
    }

    private static double Error(bool inFloat32) => Math.ScaleB(Units, inFloat32 ? -24 : -53);
}
