using System.Net;
using static Linden.Reports.ReportNumbers;

namespace Linden.Reports;

/// <summary>A verification as one HTML page, with no script and nothing to fetch.</summary>
internal static class HtmlReport
{
    private const int Bins = 56, MaxIdLength = 120;

    public static string Render(VerifyFindings findings)
    {
        Verification result = findings.Result;
        string tone = !findings.Holds ? "fail" : findings.Epsilon is null || findings.RatioPairs == 0 ? "plain" : "pass";
        string verdict = findings.Verdict();
        string map = findings.Recipe?.Projection is { } used ? $" · {used.Method.Name()}, seed {used.Seed}" : "";
        return Page($"{findings.Label()}: {Escape(findings.ProjectedName)}", $"""
            <header>
            <h1><bdi>{Escape(findings.OriginalName)}</bdi> → <bdi>{Escape(findings.ProjectedName)}</bdi></h1>
            <p class="note">Linden verification · {Wording.Count(result.Rows, "row")} ·
            {findings.InputDimension:N0} → {Wording.Count(findings.Dimension, "dimension")}{map}</p>
            </header>
            <div class="verdict {tone}">
            <p><strong>{findings.Label()}</strong> {Escape(char.ToUpperInvariant(verdict[0]) + verdict[1..])}</p>
            {Each(findings.Cautions(), caution => $"""<p class="caution">{Escape(caution)}</p>""")}
            </div>
            {Histograms(findings)}
            <div class="columns">
            {Distances(findings)}
            <section>
            {Recall(result)}
            <h2>Other figures</h2>
            <dl>{Each(findings.Figures(), figure => $"<dt>{Escape(figure.Name)}</dt><dd>{Escape(figure.Value)}</dd>")}</dl>
            </section>
            </div>
            <div class="columns">
            {WorstPairs(findings, "Pairs with the least r", result.MostShrunk, up: false)}
            {WorstPairs(findings, "Pairs with the greatest r", result.MostStretched, up: true)}
            </div>
            <footer class="note">Rows count from 0. Before and after are plain distances.
            Errors and the extremes of r are rounded towards the worse.</footer>
            """);
    }

    /// <summary>A whole page. Both arguments are markup.</summary>
    public static string Page(string title, string body) => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{title} · Linden</title>
        <style>
        {StyleSheet()}</style>
        </head>
        <body>
        <main>
        {body}
        </main>
        </body>
        </html>

        """;

    private static string Histograms(VerifyFindings findings)
    {
        if (RatioBins.Of(findings, Bins, showBand: true) is not { } histogram)
        {
            return "";
        }

        PredictedLaw? law = PredictedLaw.Of(findings);
        string keys = Key("data", "pairs") + BandKey(findings)
            + (findings.Result.Violations > 0 ? Key("fail", "outside ε") : "")
            + (law is null ? "" : Key("line", $"predicted: {law.Label}"));
        string cut = histogram.CutBelow || histogram.CutAbove ? " Pairs beyond an end of the axis count in its last bar." : "";
        string shift = law is null ? "" : " The law averages over all random maps, so one map may sit a little to its side.";
        return $"""
            <div class="columns">
            <figure><h2>How the distances changed</h2>
            {HistogramPlot.Render(findings, histogram, law, tails: false)}</figure>
            <figure><h2>The tails, on a logarithmic scale</h2>
            {HistogramPlot.Render(findings, histogram, law, tails: true)}</figure>
            </div>
            <ul class="keys">{keys}</ul>
            <p class="note">{Escape(ReportWording.RatioMeaning)}.{cut}{shift}</p>
            """;
    }

    private static string Distances(VerifyFindings findings)
    {
        if (DistancePlot.Render(findings) is not { } plot)
        {
            return "";
        }

        Verification result = findings.Result;
        bool[] outside = [.. result.MostShrunk.Concat(result.MostStretched).Select(pair => findings.IsOutside(pair.Ratio))];
        string keys = Key("dot", Wording.Count(result.Scatter.Count, "random pair")) + BandKey(findings)
            + (outside.Contains(false) ? Key("diamond", "worst pairs") : "")
            + (outside.Contains(true) ? Key("diamond fail", "worst pairs, outside ε") : "");
        return $"""<figure><h2>Distance before and after</h2>{plot}<ul class="keys">{keys}</ul></figure>""";
    }

    private static string Recall(Verification result) => result.RecallMeaning() is not { } meaning ? "" : $"""
        <h2>Neighbour recall@10</h2>
        <p class="recall"><strong>{Share(result.RecallAt10)}</strong> {Escape(meaning)}</p>
        <div class="meter" aria-hidden="true"><div style="width:{Share(result.RecallAt10)}"></div></div>
        """;

    private static string WorstPairs(VerifyFindings findings, string heading, IReadOnlyList<PairRatio> pairs, bool up)
    {
        string Row(long row) => findings.IdOf(row) is { } id
            ? $"""{row}<bdi class="id">{Escape(ReportWording.Excerpt(id, MaxIdLength))}</bdi>"""
            : $"{row}";

        string Mark(PairRatio pair) => findings.IsOutside(pair.Ratio) ? " class=\"outside\" title=\"outside ε\"" : "";

        string Line(PairRatio pair) => $"""
            <tr><td>{Row(pair.First)}</td><td>{Row(pair.Second)}</td>
            <td>{Plain(pair.Distance)}</td><td>{Plain(pair.ProjectedDistance)}</td>
            <td{Mark(pair)}>{Ratio(pair.Ratio, findings.Epsilon, up)}</td></tr>
            """;

        return pairs.Count == 0 ? "" : $"""
            <section><h2>{heading}</h2>
            <table>
            <thead><tr><th>Row</th><th>Row</th><th>Before</th><th>After</th><th>r</th></tr></thead>
            <tbody>{Each(pairs, Line)}</tbody>
            </table></section>
            """;
    }

    private static string BandKey(VerifyFindings findings) =>
        findings.Epsilon is { } epsilon ? Key("band", $"within ε = {Text(epsilon)}") : "";

    public static string Key(string look, string meaning) => $"""<li><i class="{look}"></i>{meaning}</li>""";

    public static string Each<T>(IEnumerable<T> items, Func<T, string> markup) => string.Join('\n', items.Select(markup));

    public static string Escape(string text) => WebUtility.HtmlEncode(Wording.Printable(text));

    private static string StyleSheet()
    {
        using var reader = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream("report.css")!);
        return reader.ReadToEnd();
    }
}
