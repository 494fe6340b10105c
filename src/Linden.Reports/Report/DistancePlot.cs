using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;

namespace Linden.Reports;

/// <summary>Distance before against distance after, for random pairs and the worst ones.</summary>
internal static class DistancePlot
{
    /// <summary>Null where no pair has distances that can be drawn.</summary>
    public static string? Render(VerifyFindings findings)
    {
        Verification result = findings.Result;
        PairRatio[] random = Drawable(result.Scatter), worst = Drawable(result.MostShrunk.Union(result.MostStretched));
        if (random.Length + worst.Length == 0)
        {
            return null;
        }

        double right = 1.05 * random.Concat(worst).Max(pair => pair.Distance);
        double top = 1.05 * random.Concat(worst).Max(pair => pair.ProjectedDistance);
        if (top < 1e-300 || top / right is > 0.5 and < 2)
        {
            top = right = Math.Max(top, right);
        }

        double across = ScaledAxis.Unit(right), up = ScaledAxis.Unit(top);
        PlotModel model = SvgPlot.Create(
            ScaledAxis.Create("distance before", 0, right, across), ScaledAxis.Create("distance after", 0, top, up));

        // Where the line of pairs with this r leaves the plot.
        DataPoint Exit(double ratio) =>
            new(Math.Min(right, top / Math.Sqrt(ratio)) / across, Math.Min(top, right * Math.Sqrt(ratio)) / up);

        void AddPoints(IEnumerable<PairRatio> pairs, MarkerType marker, double size, OxyColor colour)
        {
            var series = new ScatterSeries { MarkerType = marker, MarkerSize = size, MarkerFill = colour };
            series.Points.AddRange(pairs.Select(pair => new ScatterPoint(pair.Distance / across, pair.ProjectedDistance / up)));
            model.Series.Add(series);
        }

        if (findings.Epsilon is { } epsilon)
        {
            DataPoint upper = Exit(1 + epsilon), lower = Exit(Math.Max(0, 1 - epsilon));
            var wedge = new PolygonAnnotation { Fill = Ink.Band.Colour(), Layer = AnnotationLayer.BelowAxes };
            wedge.Points.AddRange([new(0, 0), upper, new(lower.X, upper.Y), lower]);
            model.Annotations.Add(wedge);
        }

        model.Series.Add(new LineSeries { Color = Ink.Muted.Colour(), StrokeThickness = 1, Points = { new(0, 0), Exit(1) } });
        AddPoints(random, MarkerType.Circle, 1.4, OxyColor.FromAColor(130, Ink.Data.Colour()));
        AddPoints(worst.Where(pair => !findings.IsOutside(pair.Ratio)), MarkerType.Diamond, 3, Ink.Law.Colour());
        AddPoints(worst.Where(pair => findings.IsOutside(pair.Ratio)), MarkerType.Diamond, 3, Ink.Fail.Colour());
        return SvgPlot.Render(model, "distances", "Distance before against distance after");
    }

    private static PairRatio[] Drawable(IEnumerable<PairRatio> pairs) =>
        [.. pairs.Where(pair => pair is { Distance: > 1e-300 and < 1e307, ProjectedDistance: < 1e307 })];
}
