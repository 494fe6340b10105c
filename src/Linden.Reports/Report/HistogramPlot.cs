using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Linden.Reports;

/// <summary>The histogram of r, with the band and the predicted law.</summary>
internal static class HistogramPlot
{
    private const int CurvePoints = 160;

    // The foot of the logarithmic axis, so that a single pair still has a bar.
    public const double LogFloor = 0.3;

    /// <summary>With <paramref name="tails"/>, counts are on a logarithmic scale; else they are shares of all pairs.</summary>
    public static string Render(VerifyFindings findings, RatioBins histogram, PredictedLaw? law, bool tails)
    {
        double pairs = findings.RatioPairs, unit = ScaledAxis.Unit(histogram.High);
        double Height(double count) => tails ? Math.Log10(Math.Max(count, LogFloor / 10)) : 100 * count / pairs;

        double floor = tails ? Math.Log10(LogFloor) : 0, tallest = Height(histogram.Bins.Max(bin => bin.Count));
        double top = tails ? tallest + 0.6 : 1.15 * tallest;
        LinearAxis up = tails
            ? new() { Title = "pairs", MajorStep = Math.Ceiling(top / 7), MinorStep = 1, LabelFormatter = PowerOfTen }
            : new() { Title = "share of pairs", LabelFormatter = share => $"{share:0.#}%" };
        (up.Minimum, up.Maximum) = (floor, top);
        PlotModel model = SvgPlot.Create(ScaledAxis.Create("r", Math.Max(0, histogram.Low), histogram.High, unit), up);
        if (findings.Epsilon is { } epsilon)
        {
            AddBand(model, histogram, epsilon, unit);
        }

        var bars = new RectangleBarSeries { StrokeThickness = 0 };
        foreach (RatioBin bin in histogram.Bins.Where(bin => bin.Count > 0))
        {
            double gap = 0.06 * (bin.To - bin.From), height = Height(tails ? Math.Max(1, bin.Count) : bin.Count);
            bars.Items.Add(new RectangleBarItem((bin.From + gap) / unit, floor, (bin.To - gap) / unit, height)
            {
                Color = (bin.Outside ? Ink.Fail : Ink.Data).Colour(),
            });
        }

        model.Series.Add(bars);
        if (law is not null)
        {
            double span = histogram.High - histogram.Low, perDensity = pairs * span / histogram.Bins.Length;
            var curve = new LineSeries { Color = Ink.Law.Colour(), StrokeThickness = 2 };
            for (int i = 0; i <= CurvePoints; i++)
            {
                double ratio = histogram.Low + (span * i / CurvePoints);
                double count = ratio > 0 ? perDensity * law.Law.Density(ratio) : double.NaN;
                curve.Points.Add(new DataPoint(ratio / unit, Math.Min(Height(count), 2 * top)));
            }

            model.Series.Add(curve);
        }

        return tails
            ? SvgPlot.Render(model, "tails", "Histogram of r, with counts on a logarithmic scale")
            : SvgPlot.Render(model, "histogram", "Histogram of r");
    }

    private static void AddBand(PlotModel model, RatioBins histogram, double epsilon, double unit)
    {
        double from = Math.Max(1 - epsilon, histogram.Low), to = Math.Min(1 + epsilon, histogram.High);
        if (from > to)
        {
            return;
        }

        model.Annotations.Add(new RectangleAnnotation
        {
            MinimumX = from / unit,
            MaximumX = to / unit,
            Fill = Ink.Band.Colour(),
            Layer = AnnotationLayer.BelowAxes,
        });
        foreach (double edge in new[] { 1 - epsilon, 1 + epsilon }.Where(edge => edge >= from && edge <= to))
        {
            model.Annotations.Add(
                new LineAnnotation { Type = LineAnnotationType.Vertical, X = edge / unit, Color = Ink.Pass.Colour() });
        }
    }

    public static string PowerOfTen(double exponent)
    {
        int power = Math.Max(0, (int)Math.Round(exponent));
        return power >= 15 ? $"1e{power}" : $"{Math.Pow(10, power % 3)}{" kMGT"[power / 3]}".TrimEnd();
    }
}
