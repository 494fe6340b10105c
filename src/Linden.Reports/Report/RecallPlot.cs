using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using static Linden.Reports.HtmlReport;

namespace Linden.Reports;

/// <summary>Recall against bytes a row: all of it, and the part near the target, where the choice is made.</summary>
internal static class RecallPlot
{
    public static string Figures(Advice advice)
    {
        if (advice.Curves.Count == 0)
        {
            return "";
        }

        double near = Math.Max(0, advice.TargetRecall - Math.Max(0.02, 1 - advice.TargetRecall));
        return $"""
            <div class="columns">
            <figure><h2>Recall against size</h2>{Render(advice, 0, "curves", "Recall against bytes a row")}</figure>
            <figure><h2>Near the target</h2>{Render(advice, near, "near", "The same curves, near the target")}</figure>
            </div>
            <ul class="keys">{Each(advice.Curves, curve => Key(KeyLook(curve.Choice), curve.Name))}
            {Key("band", $"recall of {advice.TargetRecall} or more")}</ul>
            """;
    }

    // A colour is a family (what any program can do, maps, codes), and a shape is a member of it.
    private static (Ink Ink, MarkerType Marker) Look(AdviceChoice choice) => choice switch
    {
        AdviceChoice.Float16 => (Ink.Muted, MarkerType.Square),
        AdviceChoice.Int8 => (Ink.Muted, MarkerType.Diamond),
        AdviceChoice.SignBits => (Ink.Muted, MarkerType.Triangle),
        AdviceChoice.Truncation => (Ink.Muted, MarkerType.Circle),
        AdviceChoice.RandomMap => (Ink.Law, MarkerType.Triangle),
        AdviceChoice.PrincipalDirections => (Ink.Law, MarkerType.Square),
        AdviceChoice.RandomCodes => (Ink.Data, MarkerType.Triangle),
        AdviceChoice.LearntCodes => (Ink.Data, MarkerType.Circle),
        AdviceChoice.RerankedCodes => (Ink.Data, MarkerType.Diamond),
        _ => throw new ArgumentOutOfRangeException(nameof(choice)),
    };

    private static string KeyLook(AdviceChoice choice) => $"ink-{Wording.Name(Look(choice).Ink)} mark-{Wording.Name(Look(choice).Marker)}";

    private static string Render(Advice advice, double lowest, string id, string description)
    {
        static double Across(double bytes) => Math.Log2(Math.Max(1, bytes));

        double[] places = [.. advice.Curves.SelectMany(curve => curve.Points).Where(point => point.Recall >= lowest)
            .Select(point => Across(point.Bytes)).Append(Across(advice.InputBytes))];
        double left = Math.Floor(places.Min() - 0.3), right = places.Max() + 0.4;
        PlotModel model = SvgPlot.Create(
            new LinearAxis
            {
                Title = "bytes a row",
                Minimum = left,
                Maximum = right,
                MajorStep = Math.Ceiling((right - left) / 5),
                MinorStep = 1,
                LabelFormatter = power => power < 0 ? "" : $"{Math.Pow(2, power):N0}",
            },
            new LinearAxis { Title = $"recall@{advice.Top}", Minimum = lowest, Maximum = 1 + (0.04 * (1 - lowest)) });
        model.Annotations.Add(new RectangleAnnotation
        {
            MinimumY = advice.TargetRecall,
            MaximumY = 1,
            Fill = Ink.Band.Colour(),
            Layer = AnnotationLayer.BelowAxes,
        });
        foreach (AdviceCurve curve in advice.Curves)
        {
            (Ink ink, MarkerType marker) = Look(curve.Choice);
            var line = new LineSeries
            {
                Color = ink.Colour(),
                StrokeThickness = 1.5,
                LineStyle = marker == MarkerType.Triangle ? LineStyle.Dash : LineStyle.Solid,
                MarkerType = marker,
                MarkerSize = 3.5,
                MarkerFill = ink.Colour(),
            };
            var bars = new LineSeries { Color = ink.Colour(), StrokeThickness = 1, MinimumSegmentLength = 0 };
            foreach (AdvicePoint point in curve.Points)
            {
                (double x, double reach) = (Across(point.Bytes), 2 * point.StandardError);
                line.Points.Add(new(x, point.Recall));
                bars.Points.AddRange([new(x, point.Recall - reach), new(x, Math.Min(1, point.Recall + reach)), DataPoint.Undefined]);
            }

            model.Series.Add(bars);
            model.Series.Add(line);
        }

        return SvgPlot.Render(model, id, description);
    }
}
