using static Linden.Reports.HtmlReport;

namespace Linden.Reports;

/// <summary>The page that <c>linden advise --report</c> writes.</summary>
public static class AdviceReport
{
    /// <summary>One HTML page with the two answers, the curves of recall and the table. It has no script and needs no network.</summary>
    /// <param name="advice">What was measured.</param>
    /// <param name="name">What the page calls the rows.</param>
    public static string ToHtml(this Advice advice, string name = "vectors")
    {
        ArgumentNullException.ThrowIfNull(advice);
        ArgumentNullException.ThrowIfNull(name);
        using var culture = CultureScope.Invariant();
        string target = $"{advice.TargetRecall}";
        bool sampled = advice.Curves.Any(curve => curve.Points.Any(point => point.Sampled));
        IEnumerable<AdvicePoint> best = advice.Curves.Select(curve => Best(curve, advice.TargetRecall))
            .OrderBy(point => (point.Recall < advice.TargetRecall, point.Bytes));
        return Page($"Advice: {Escape(name)}", $"""
            <header>
            <h1>How small can <bdi>{Escape(name)}</bdi> go?</h1>
            <p class="note">Linden advice · {Wording.Count(advice.Rows, "row")} of {Wording.Count(advice.InputDimension, "dimension")} ·
            {Bytes(advice.InputBytes)} bytes a row, {Wording.Size(advice.InputBytes * advice.Rows)} in all ·
            recall@{advice.Top} of {target}, by {Wording.Name(advice.Metric)}</p>
            </header>
            <div class="columns">
            {Answer("Fewest dimensions", advice.FewestDimensions, $"No narrower vectors reach a recall of {target}.", byWidth: true)}
            {Answer("Fewest bytes", advice.FewestBytes, $"Nothing smaller reaches a recall of {target}.", byWidth: false)}
            </div>
            {RecallPlot.Figures(advice)}
            <h2>Each choice, at the least size that reaches {target} or else at its best</h2>
            {Table(advice, best)}
            <details><summary>Every measurement</summary>
            {Table(advice, advice.Curves.SelectMany(curve => curve.Points))}
            </details>
            <footer class="note">
            <p>Recall is the share of a query's {advice.Top} true neighbours that a search finds.
            Bars and ± are two standard errors.
            {(sampled ? $"† is from a sample of {Wording.Count(advice.SearchedRows, "row")}, and likely too high for them all." : "")}</p>
            {Each(advice.Notes, note => $"<p>{Escape(note)}</p>")}
            </footer>
            """);
    }

    private static AdvicePoint Best(AdviceCurve curve, double target) =>
        curve.Points.FirstOrDefault(point => point.Recall >= target) ?? curve.Points.MaxBy(point => point.Recall)!;

    private static string Answer(string title, AdviceAnswer? answer, string none, bool byWidth)
    {
        if (answer is not { Point: var point })
        {
            return $"""<div class="verdict plain"><p class="note">{title}</p><p>{none}</p></div>""";
        }

        string size = byWidth && point.OutputDimension is { } k ? Wording.Count(k, "dimension") : $"{Bytes(point.Bytes)} bytes a row";
        return $"""
            <div class="verdict pass"><p class="note">{title}</p>
            <p><strong>{size}</strong> {AdviceCurve.NameOf(point.Choice)}</p>
            <p class="caution">Recall {Recall(point)}; {Advice.SizeOf(answer)}.
            {(answer.Commands is [] ? "This needs no Linden: any program can do it." : "")}</p>
            {Each(answer.Commands, Command)}
            </div>
            """;
    }

    // Each word is a box, so that no line breaks after an option's hyphens.
    private static string Command(string line) =>
        $"<code>{string.Join(' ', line.Split(' ').Select(word => $"<span>{Escape(word)}</span>"))}</code>";

    private static string Table(Advice advice, IEnumerable<AdvicePoint> points) => $"""
        <section><table class="choices">
        <tr><th>Choice</th><th>Dim</th><th>Bytes a row</th><th>Recall@{advice.Top}</th></tr>
        {Each(points, point => Row(point, advice.TargetRecall))}
        </table></section>
        """;

    private static string Row(AdvicePoint point, double target) =>
        $"<tr><td>{AdviceCurve.NameOf(point.Choice)}</td><td>{point.OutputDimension:N0}</td><td>{Bytes(point.Bytes)}"
        + (point.ScannedBytes < point.Bytes ? $"""<span class="id">{Bytes(point.ScannedBytes)} scanned</span>""" : "")
        + $"</td><td>{Recall(point)}{(point.Recall < target ? """<span class="id">falls short</span>""" : "")}</td></tr>";

    private static string Bytes(double bytes) => $"{bytes:#,0.#}";

    private static string Recall(AdvicePoint point) =>
        $"{point.Recall:0.000} ± {2 * point.StandardError:0.000}{(point.Sampled ? " †" : "")}";
}
