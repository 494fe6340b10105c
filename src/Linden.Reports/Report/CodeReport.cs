using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using static Linden.Reports.HtmlReport;

namespace Linden.Reports;

/// <summary>The verification of codes as one HTML page.</summary>
internal static class CodeReport
{
    private const int Bins = 40;

    public static string Render(CodeVerification result, string originalName, string codesName)
    {
        string tone = result.MismatchedRows > 0 || result.Holds == false ? "fail" : result.Holds is null ? "plain" : "pass";
        return Page($"{result.Label()}: {Escape(codesName)}", $"""
            <header>
            <h1><bdi>{Escape(originalName)}</bdi> → <bdi>{Escape(codesName)}</bdi></h1>
            <p class="note">Linden verification · {result.Shape()}</p>
            </header>
            <div class="verdict {tone}"><p><strong>{result.Label()}</strong> {Escape(result.Verdict())}</p></div>
            <h2>Figures</h2>
            <dl>{Each(result.Figures(), figure => $"<dt>{Escape(figure.Name)}</dt><dd>{Escape(figure.Value)}</dd>")}</dl>
            <div class="columns">
            {Errors(result)}
            {Kappas(result)}
            </div>
            <footer class="note">{CodeReportWording.ErrorMeaning} A row's κ is the part of its coding error at right angles to it,
            as a share of its length. Rows count from 0. Errors are rounded up.</footer>
            """);
    }

    private static string Errors(CodeVerification result)
    {
        if (!double.IsNormal(result.Epsilon))
        {
            return "";
        }

        double high = 1.05 * Math.Max(result.Epsilon, result.TargetEpsilon < 3 * result.Epsilon ? result.TargetEpsilon.Value : 0);
        double unit = ScaledAxis.Unit(high);
        PlotModel model = Bars("error", "pairs", high, result.Histogram(high, Bins));
        string keys = Key("data", "pairs");
        if (result.TargetEpsilon is { } epsilon)
        {
            keys += Key("band", $"within ε = {ReportNumbers.Text(epsilon)}");
            model.Annotations.Add(new RectangleAnnotation
            {
                MaximumX = Math.Min(epsilon, high) / unit,
                Fill = Ink.Band.Colour(),
                Layer = AnnotationLayer.BelowAxes,
            });
        }

        if (result is { PredictedTypicalError: > 0 and double typical, Codec.InputDimension: > 2 and int width })
        {
            keys += Key("line", "the law, at right angles");
            RatioLaw law = RatioLaw.Subspace(width - 1, 1);
            double Beyond(int bin) => bin == 0 ? 1 : Math.Exp(law.LogUpperTail(Math.Pow(high * bin / Bins / typical, 2)));
            var curve = new LineSeries { Color = Ink.Law.Colour(), StrokeThickness = 2 };
            curve.Points.AddRange(Enumerable.Range(0, Bins).Select(bin => new DataPoint(
                high * (bin + 0.5) / Bins / unit, Math.Log10(Math.Max(1e-9, result.Pairs * (Beyond(bin) - Beyond(bin + 1)))))));
            model.Series.Add(curve);
        }

        string plot = SvgPlot.Render(model, "errors", "Histogram of the errors, with counts on a logarithmic scale");
        return $"""<figure><h2>Errors of inner products</h2>{plot}<ul class="keys">{keys}</ul></figure>""";
    }

    private static string Kappas(CodeVerification result)
    {
        if (!double.IsNormal(result.MaxKappa))
        {
            return "";
        }

        double high = 1.1 * result.MaxKappa;
        double[] counts = new double[Bins];
        foreach (float kappa in result.Kappas.Span)
        {
            if (!float.IsNaN(kappa))
            {
                counts[(int)(kappa / high * Bins)]++;
            }
        }

        string plot = SvgPlot.Render(Bars("κ", "rows", high, counts), "kappas", "Histogram of κ, with counts on a logarithmic scale");
        return $"<figure><h2>How well each row was coded</h2>{plot}</figure>";
    }

    private static PlotModel Bars(string across, string counted, double high, double[] counts)
    {
        double unit = ScaledAxis.Unit(high), step = high / Bins / unit;
        double floor = Math.Log10(HistogramPlot.LogFloor), top = Math.Log10(counts.Max()) + 0.6;
        PlotModel model = SvgPlot.Create(ScaledAxis.Create(across, 0, high, unit), new LinearAxis
        {
            Title = counted,
            Minimum = floor,
            Maximum = top,
            MajorStep = Math.Ceiling(top / 7),
            MinorStep = 1,
            LabelFormatter = HistogramPlot.PowerOfTen,
        });
        var bars = new RectangleBarSeries { StrokeThickness = 0, FillColor = Ink.Data.Colour() };
        foreach (int bin in Enumerable.Range(0, Bins).Where(bin => counts[bin] > 0))
        {
            double from = bin * step;
            bars.Items.Add(new RectangleBarItem(from + (0.06 * step), floor, from + (0.94 * step), Math.Log10(counts[bin])));
        }

        model.Series.Add(bars);
        return model;
    }
}
