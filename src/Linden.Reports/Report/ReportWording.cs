using static Linden.Reports.ReportNumbers;
using static Linden.Wording;

namespace Linden.Reports;

/// <summary>The sentences that the terminal and the page share, as plain text.</summary>
internal static class ReportWording
{
    public const string RatioMeaning = "r is a pair's squared distance after, over its squared distance before";

    private const int Neighbours = 10;

    private static readonly double[] QuantileLevels = [0.001, 0.01, 0.5, 0.99, 0.999];

    /// <summary>The verdict in a word or a few. Without an ε, or without a pair, there is nothing to pass.</summary>
    public static string Label(this VerifyFindings findings) =>
        !findings.Holds ? "FAIL"
        : findings.RatioPairs == 0 ? "NO RATIOS"
        : findings.Epsilon is null ? "MEASURED"
        : findings.Result.Exhaustive ? "PASS"
        : "SAMPLE PASSES";

    public static string Verdict(this VerifyFindings findings)
    {
        Verification result = findings.Result;
        string noun = result.Exhaustive ? "pair" : "sampled pair", pairs = Count(result.Pairs, noun);
        string split = $"{Count(result.SplitDuplicatePairs, noun)} of equal rows got different images";
        if (findings.RatioPairs == 0)
        {
            return result.Pairs == 0 ? $"{Count(result.Rows, "row")}, so there is no pair to compare."
                : result.SplitDuplicatePairs > 0 ? $"{split}."
                : $"{pairs}, and none of rows that differ.";
        }

        string epsilon = Text(findings.Epsilon ?? double.NaN);
        string finding = result.Violations is > 0 and long outside
            ? $"{outside:N0} of {pairs} {(outside == 1 ? "is" : "are")} outside ε = {epsilon}"
            : findings.Epsilon is null ? $"{pairs}, the worst at ε = {Error(result.Epsilon)}"
            : findings.Holds ? $"{(result.Pairs == 1 ? $"the one {noun} is" : $"all {pairs} are")} within ε = {epsilon}"
            : "";
        string[] parts = [finding, result.SplitDuplicatePairs > 0 ? split : "", $"r runs from {findings.RatioRange()}"];
        return $"{string.Join("; ", parts.Where(part => part.Length > 0))}.";
    }

    /// <summary>What a reader must know before trusting the figures.</summary>
    public static IEnumerable<string> Cautions(this VerifyFindings findings)
    {
        Verification result = findings.Result;
        if (findings.Recipe?.Projection.Output is { IsPlain: false } form)
        {
            yield return $"The images were {OutputWording.Steps(form)}, and r includes what that did."
                + (form.Scale is null ? "" : " The scale was undone.")
                + (form.Normalize
                    ? " They are compared with the originals at length 1, so r is about angles, not the original distances."
                    : "");
        }

        if (result.MaxRatio == 0)
        {
            yield return "Every pair that was checked has collapsed to a point. Is the projection all zeros?";
        }
        else if (findings.RatioPairs >= 100 && (result.MaxRatio < 0.8 || result.MinRatio > 1.25))
        {
            yield return $"Every distance has {(result.MaxRatio < 1 ? "shrunk" : "grown")}, so the projection may be on "
                + "another scale. The distortion does not depend on scale.";
        }

        if (result.WorstRoundedPair is { } pair)
        {
            yield return PlanWording.RoundingCause(findings.PairName(pair), result.IsRoundedToFloat32);
        }

        if (!result.Exhaustive)
        {
            yield return $"This is a sample of pairs, drawn independently. {SampleBound(findings)} "
                + "It says nothing of the worst pair, which may be far worse than any here.";
        }
    }

    /// <summary>The figures that follow the verdict, except recall. Those with nothing to measure are left out.</summary>
    public static IEnumerable<(string Name, string Value)> Figures(this VerifyFindings findings)
    {
        Verification result = findings.Result;
        if (findings.RatioPairs > 0)
        {
            yield return ("Largest |r − 1|", Error(result.Epsilon, findings.Epsilon));
            yield return ("Distortion", result.MinRatio == 0
                ? "unbounded: rows that differ share an image"
                : !double.IsFinite(result.Distortion) ? "beyond the range of float64"
                : $"{Ratio(result.Distortion, null)} (greatest stretch over least)");
            yield return ("Quantiles of r", string.Join(", ", QuantileLevels.Select(level => Quantile(result, level)))
                + $" (each to within {Error(100 * result.QuantileError)}%)");
        }

        yield return ("Equal rows", Duplicates(findings));
        if (!double.IsNaN(result.InnerProductError))
        {
            yield return ("Inner products", $"off by at most {Error(result.InnerProductError)} of the product of the lengths");
        }

        if (!double.IsNaN(result.CosineError))
        {
            yield return ("Cosines", $"off by at most {Error(result.CosineError)}");
        }

        if (result.SampledAngles > 0)
        {
            yield return ("Angles", $"off by {Error(result.MeanAngleErrorDegrees)}° on average and {Error(result.MaxAngleErrorDegrees)}° "
                + $"at most, in {Count(result.SampledAngles, "sampled angle")}");
        }
    }

    /// <summary>The words that follow the recall. Null if it was not measured, or is 100% because there are so few rows.</summary>
    public static string? RecallMeaning(this Verification result) =>
        result.RecallQueries == 0 || double.IsNaN(result.RecallAt10) || result.Rows <= Neighbours + 1
            ? null
            : $"of a row's ten nearest neighbours are kept, over {Count(result.RecallQueries, "sampled row")}"
                + (result.Metric == Metric.L2 ? "" : $", by {Wording.Name(result.Metric)}");

    /// <summary>Text from a file, on one line and cut to a length.</summary>
    public static string Excerpt(string text, int length)
    {
        string line = Printable(text).Replace('\n', '?');
        return line.Length <= length ? line : $"{line[..(char.IsLowSurrogate(line[length]) ? length - 1 : length)]}…";
    }

    public static string PairName(this VerifyFindings findings, PairRatio pair)
    {
        string Row(long row) => findings.IdOf(row) is { } id ? $"{row} ({Excerpt(id, 40)})" : $"{row}";

        return $"rows {Row(pair.First)} and {Row(pair.Second)}";
    }

    private static string RatioRange(this VerifyFindings findings) =>
        $"{Ratio(findings.Result.MinRatio, findings.Epsilon, up: false)} to {Ratio(findings.Result.MaxRatio, findings.Epsilon, up: true)}";

    private static string Quantile(Verification result, double level)
    {
        // Ratios far from the median share one overflow bin, so only the extreme bounds a quantile that falls there.
        double ratio = result.Quantile(level), median = result.Quantile(0.5);
        string shown = ratio == result.MaxRatio && ratio > 1000 * median ? $"up to {Ratio(ratio, null, up: true)}"
            : ratio == result.MinRatio && ratio < median / 1000 ? $"down to {Ratio(ratio, null, up: false)}"
            : Plain(ratio);
        return $"{shown} at {level:0.#%}";
    }

    private static string SampleBound(VerifyFindings findings)
    {
        Verification result = findings.Result;
        if (!findings.Holds)
        {
            return $"About {Plain(100.0 * (result.Violations.GetValueOrDefault() + result.SplitDuplicatePairs) / result.Pairs)}% "
                + "of all pairs fail, by its estimate.";
        }

        // If a share p of pairs is outside, m draws miss them all with probability (1 − p)^m < e^(−pm), below 5% at p = 3/m.
        // For the sample's own range, which has two ends, it is (1 + pm)·e^(−pm), below 5% at p = 5/m.
        (int misses, string where) = findings.Epsilon is null ? (5, "this range of r") : (3, "ε");
        long draws = findings.Epsilon is null ? findings.RatioPairs : result.Pairs;
        return draws < 2 * misses
            ? "It is too small to bound the share of pairs outside."
            : $"With 95% confidence, at most about 1 pair in {draws / misses:N0} is outside {where}.";
    }

    private static string Duplicates(VerifyFindings findings)
    {
        Verification result = findings.Result;
        string pairs = Count(result.DuplicatePairs, "pair");
        return result.WorstSplitDuplicate is { } worst
            ? $"{pairs}, {result.SplitDuplicatePairs:N0} with different images; the farthest, "
                + $"{findings.PairName(worst)}, are {Plain(worst.ProjectedDistance)} apart"
            : result.DuplicatePairs > 0 ? $"{pairs}, whose images agree"
            : result.Exhaustive ? "none"
            : "none in the sample";
    }
}
