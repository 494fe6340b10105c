namespace Linden.Reports;

/// <summary>One bar of a histogram of r. The count is approximate, and need not be whole.</summary>
/// <remarks>A bar that spans an end of the band is both <c>Outside</c> and <c>Inside</c>.</remarks>
internal readonly record struct RatioBin(double From, double To, double Count, bool Outside, bool Inside);

/// <summary>A histogram of r, in a window that shows its shape.</summary>
/// <param name="Bins">Bins of one width, in order.</param>
/// <param name="CutBelow">Whether the first bin also holds pairs below it.</param>
/// <param name="CutAbove">Whether the last bin also holds pairs above it.</param>
internal sealed record RatioBins(RatioBin[] Bins, bool CutBelow, bool CutAbove)
{
    // A narrower window would exceed the resolution of the counts.
    private const double MinRelativeSpan = 0.02;

    // The largest factor by which an outlier, or the band, may widen the window.
    private const double MaxWidening = 5;

    public double Low => Bins[0].From;

    public double High => Bins[^1].To;

    /// <summary>About <paramref name="wanted"/> bins, with edges at 1 ± ε. Null if there is no finite r to draw.</summary>
    public static RatioBins? Of(VerifyFindings findings, int wanted, bool showBand)
    {
        Verification result = findings.Result;
        (double low, double high) = Window(findings, showBand);
        double width = (high - low) / wanted, anchor = low;
        if (!double.IsNormal(width) || high > 1e300)
        {
            return null;
        }

        if (findings.Epsilon is { } epsilon && epsilon >= width / 2 && epsilon < 1e6 * width)
        {
            (width, anchor) = (epsilon / Math.Round(epsilon / width, MidpointRounding.AwayFromZero), 1);
        }

        low = anchor + (Math.Floor((low - anchor) / width) * width);
        int count = Math.Max(1, (int)Math.Ceiling(((high - low) / width) - 1e-9));
        double[] counts = result.Histogram(low, low + (count * width), count);
        double tolerance = 1e-6 * width;
        var bins = new RatioBin[count];
        for (int i = 0; i < count; i++)
        {
            double from = low + (i * width), to = from + width;
            double least = i == 0 ? result.MinRatio : Math.Max(from + tolerance, result.MinRatio);
            double greatest = i == count - 1 ? result.MaxRatio : Math.Min(to - tolerance, result.MaxRatio);
            bool outside = result.Violations > 0 && (findings.IsOutside(least) || findings.IsOutside(greatest));
            bool inside = !findings.IsOutside(Math.Max(least, Math.Min(1, greatest)));
            bins[i] = new RatioBin(from, to, counts[i] < 1e-6 ? 0 : counts[i], outside, inside);
        }

        return new RatioBins(bins, result.MinRatio < low - tolerance, result.MaxRatio > bins[^1].To + tolerance);
    }

    private static (double Low, double High) Window(VerifyFindings findings, bool showBand)
    {
        Verification result = findings.Result;
        double first = result.Quantile(0.05), last = result.Quantile(0.95);
        double least = last == 0 ? 1 : MinRelativeSpan * last, reach = MaxWidening * Math.Max(last - first, least);
        double low = Math.Max(result.MinRatio, first - reach), high = Math.Min(result.MaxRatio, last + reach);
        if (high - low < least)
        {
            low = Math.Max(0, (low + high - least) / 2);
            high = low + least;
        }

        if (showBand && findings.Epsilon is { } epsilon)
        {
            double from = Math.Min(low, 1 - epsilon), to = Math.Max(high, 1 + epsilon), margin = 0.04 * (to - from);
            if (to - from <= MaxWidening * (high - low))
            {
                return (Math.Max(0, from - margin), to + margin);
            }
        }

        return (low, high);
    }
}
