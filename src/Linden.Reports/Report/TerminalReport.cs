using System.Globalization;
using static Linden.Reports.ReportNumbers;

namespace Linden.Reports;

/// <summary>A verification as lines of text: the verdict and its meaning, what to do next, a histogram and the figures.</summary>
internal static class TerminalReport
{
    private const int Bins = 10, BarWidth = 36, WorstPairs = 3, NameWidth = 17;

    public static IEnumerable<string> Lines(VerifyFindings findings, params string[] next)
    {
        Verification result = findings.Result;
        List<string> lines = [$"{findings.Label()}: {findings.Verdict()}"];
        if (findings.RatioPairs > 0)
        {
            lines.Add($"{ReportWording.RatioMeaning}, so 1 means unchanged.");
        }

        lines.AddRange([.. findings.Cautions(), .. next, ""]);
        if (RatioBins.Of(findings, Bins, showBand: false) is { } histogram)
        {
            lines.AddRange([.. Histogram(histogram), ""]);
        }

        lines.AddRange(Worst(findings, "Least r", result.MostShrunk, up: false));
        lines.AddRange(Worst(findings, "Greatest r", result.MostStretched, up: true));
        lines.AddRange(findings.Figures().Select(figure => Line(figure.Name, figure.Value)));
        if (result.RecallMeaning() is { } meaning)
        {
            lines.Add(Line("Recall@10", $"{Share(result.RecallAt10)} {meaning}"));
        }

        if (findings.RatioPairs > 0)
        {
            lines.AddRange(["", "Rows count from 0, and the bars' counts are approximate."]);
        }

        return lines;
    }

    private static string Line(string name, string value) => $"{name,-NameWidth}{value}";

    private static IEnumerable<string> Worst(VerifyFindings findings, string name, IEnumerable<PairRatio> pairs, bool up) =>
        pairs.Take(WorstPairs).Select(
            (pair, i) => Line(i == 0 ? name : "", $"{Ratio(pair.Ratio, findings.Epsilon, up),-6}  {findings.PairName(pair)}"));

    private static IEnumerable<string> Histogram(RatioBins histogram)
    {
        RatioBin[] bins = histogram.Bins;
        string format = histogram.High is > 0.4 and < 1000 ? "F3" : "0.000e0";
        string Edge(double ratio) => Math.Max(0, ratio).ToString(format, CultureInfo.InvariantCulture);

        string[] ranges = [.. bins.Select((bin, i) =>
            i == 0 && histogram.CutBelow ? $"below {Edge(bin.To)}"
            : i == bins.Length - 1 && histogram.CutAbove ? $"above {Edge(bin.From)}"
            : $"{Edge(bin.From)} to {Edge(bin.To)}")];
        double tallest = bins.Max(bin => bin.Count);
        int rangeWidth = ranges.Max(range => range.Length), countWidth = $"{tallest + 1:N0}".Length;
        int last = Array.FindLastIndex(bins, bin => bin.Count > 0);
        for (int i = Array.FindIndex(bins, bin => bin.Count > 0); i <= last; i++)
        {
            // However few, the pairs in a bin leave a mark.
            double count = bins[i].Count > 0 ? Math.Max(1, bins[i].Count) : 0;
            int length = (int)Math.Round(BarWidth * bins[i].Count / tallest);
            string bar = length == 0 && count > 0 ? "▏" : new string('█', length);
            string note = !bins[i].Outside || count == 0 ? "" : bins[i].Inside ? "  reaches outside ε" : "  outside ε";
            yield return $"  {ranges[i].PadLeft(rangeWidth)}  {bar,-BarWidth} {$"{count:N0}".PadLeft(countWidth)}{note}";
        }
    }
}
