using static Linden.Reports.ReportNumbers;

namespace Linden.Reports;

/// <summary>The verification of codes in words, for the terminal and the page.</summary>
internal static class CodeReportWording
{
    public const string ErrorMeaning = "An error is that of a coded row x's inner product with an original row q, as a share of ‖x‖·‖q‖.";

    public static string Label(this CodeVerification result) =>
        result.MismatchedRows > 0 ? "MISMATCH" : result.Holds is not { } holds ? "MEASURED" : holds ? "PASS" : "FAIL";

    public static string Shape(this CodeVerification result) =>
        $"{Wording.Count(result.Rows, "row")} of {Wording.Count(result.Codec.InputDimension, "dimension")} in "
        + $"{Wording.Name(result.Codec.Codes)} codes of {result.Codec.Bytes:N0} bytes";

    public static string Verdict(this CodeVerification result)
    {
        string pairs = Wording.Count(result.Pairs, result.Exhaustive ? "inner product" : "sampled inner product");
        return result.MismatchedRows > 0
            ? $"The codes of {result.MismatchedRows:N0} of {Wording.Count(result.Rows, "row")} were not made from this original. "
                + "It is another file, or in another order."
            : result.Pairs == 0 ? "There is no inner product to check."
            : result.Violations > 0 ? $"The error is above ε = {Text(result.TargetEpsilon!.Value)} in {result.Violations:N0} of {pairs}."
            : $"No error is above {(result.TargetEpsilon is { } epsilon ? $"ε = {Text(epsilon)}" : Error(result.Epsilon))} in {pairs}.";
    }

    public static IEnumerable<(string Name, string Value)> Figures(this CodeVerification result)
    {
        if (result.Pairs > 0)
        {
            yield return ("Worst error", $"{Error(result.Epsilon, result.TargetEpsilon)}, for row {result.WorstRow} and query "
                + $"{result.WorstQuery}{(result.PromisedEpsilon is { } promised ? $"; the law promises {Error(promised)}" : "")}");
            yield return ("Typical error", $"{Error(result.TypicalError)} (root mean square)"
                + (result.PredictedTypicalError is { } law ? $"; the law gives {Error(law)} at right angles" : ""));
            yield return ("Rows' κ", $"typically {Error(result.TypicalKappa)}, at most {Error(result.MaxKappa)}");
        }

        if (result.RecallQueries > 0)
        {
            yield return ("Recall@10", $"{Share(result.RecallAt10)} from the codes alone, by {Wording.Name(result.Codec.Metric)}, "
                + $"with {result.RecallQueries:N0} rows as queries");
        }
    }

    public static IEnumerable<string> Lines(this CodeVerification result) =>
    [
        $"{result.Label()}: {result.Verdict()}",
        $"{result.Shape()}.",
        .. result.Figures().Select(figure => $"  {figure.Name,-15}{figure.Value}"),
        ErrorMeaning,
    ];
}
