using OxyPlot.Axes;

namespace Linden.Reports;

/// <summary>An axis whose labels stay short, and whose arithmetic stays safe, at any magnitude.</summary>
internal static class ScaledAxis
{
    /// <summary>The power of ten to divide values by; 1 for everyday sizes.</summary>
    public static double Unit(double greatest) =>
        greatest is >= 0.1 and < 1e5 ? 1 : Math.Pow(10, Math.Max(-300, Math.Floor(Math.Log10(greatest))));

    public static LinearAxis Create(string title, double low, double high, double unit) => new()
    {
        Title = unit == 1 ? title : $"{title} (× {unit:0e0})",
        Minimum = low / unit,
        Maximum = high / unit,
    };
}
