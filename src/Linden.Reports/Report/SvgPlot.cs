using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;

namespace Linden.Reports;

/// <summary>The colours of a plot. Each is a variable of the same name in the page's style sheet.</summary>
internal enum Ink
{
    Muted,
    Rule,
    Data,
    Fail,
    Band,
    Pass,
    Law,
}

/// <summary>Turns OxyPlot's models into inline SVG that scales with the page and takes its colours from it.</summary>
internal static partial class SvgPlot
{
    // Small enough that its text is still legible when a phone shrinks it.
    private const int Width = 440, Height = 300, FontSize = 15;

    /// <summary>A stand-in colour, which <see cref="Render"/> replaces.</summary>
    public static OxyColor Colour(this Ink ink) => OxyColor.FromRgb(1, 2, (byte)ink);

    public static PlotModel Create(Axis across, Axis up)
    {
        (across.Position, up.Position) = (AxisPosition.Bottom, AxisPosition.Left);
        (across.IntervalLength, up.IntervalLength) = (55, 36);
        (up.MajorGridlineStyle, up.MajorGridlineColor) = (LineStyle.Solid, Ink.Rule.Colour());

        // OxyPlot measures text in Helvetica, and the reader's font may be wider.
        (across.AxisTitleDistance, up.AxisTitleDistance) = (8, 22);
        var model = new PlotModel
        {
            DefaultFontSize = FontSize,
            TextColor = Ink.Muted.Colour(),
            PlotAreaBorderColor = Ink.Muted.Colour(),
            PlotAreaBorderThickness = new OxyThickness(0, 0, 0, 1),
            Padding = new OxyThickness(2, 10, 16, 4),
        };
        foreach (Axis axis in new[] { across, up })
        {
            (axis.TicklineColor, axis.MinorTickSize) = (Ink.Rule.Colour(), 0);
            model.Axes.Add(axis);
        }

        return model;
    }

    /// <param name="model">The plot, which holds no text of the user's.</param>
    /// <param name="id">A name that no other plot on the page has.</param>
    /// <param name="description">What a screen reader says, as markup.</param>
    public static string Render(PlotModel model, string id, string description)
    {
        string svg = SvgExporter.ExportToString(model, Width, Height, isDocument: false);
        if (model.GetLastPlotException() is { } error)
        {
            throw new InvalidOperationException($"The {id} plot could not be drawn: {error.Message}", error);
        }

        string body = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];
        body = StandIn().Replace(body, match => $"var(--{Wording.Name(Enum.Parse<Ink>(match.Groups[1].Value))})");

        // OxyPlot numbers each plot's clipping paths from 1, but ids are shared by the whole page.
        body = ClipId().Replace(body, $"{id}-clip");
        return $"""<svg id="{id}" viewBox="0 0 {Width} {Height}" role="img" aria-label="{description}">{body}""";
    }

    [GeneratedRegex(@"rgb\(1,2,(\d)\)")]
    private static partial Regex StandIn();

    [GeneratedRegex(@"clipPath(?=\d)")]
    private static partial Regex ClipId();
}
