namespace Linden;

/// <summary>What the commands say of the promise and the recall of codes.</summary>
internal static class CodeWording
{
    public const string NotPromised = "Nothing is promised of the ratio of a close pair's distances, or of two coded rows.";

    public static string Promise(double epsilon, long points) =>
        $"Every inner product of a row x and a query q is estimated within {PlanWording.RoundUp(epsilon)}·‖x‖·‖q‖, "
        + $"for {Wording.Count(points, "row")} and as many queries.";

    /// <summary>What was measured or is promised of an index, in one line.</summary>
    public static string Standing(CodeIndex index)
    {
        CodeEvidence evidence = index.Evidence;
        string? recall = index.Recall is { } measured ? $"Recall@10 was measured as {measured:0.###} when the file was made." : null;
        string? promise = index.Epsilon is { } epsilon
            ? $"Inner products are within {PlanWording.RoundUp(epsilon)}·‖x‖·‖q‖ for up to {Math.Max(evidence.Points, index.Rows):N0} "
                + $"queries; the chance that any is not is at most {PlanWording.Percent(evidence.Failure)} "
                + $"({Wording.Name(index.Codec.Method!.Value.Guarantee())})."
            : null;
        return recall is null ? promise ?? "No ε is promised, and the recall of these rows has not been measured."
            : promise is null ? recall
            : $"{recall} {promise}";
    }

    public static string Chance(ProjectionMethod method, double failure) => method.Guarantee() == Guarantee.Modelled
        ? $"The chance that any is off by more is modelled as at most {PlanWording.Percent(failure)}; --method orthogonal has an exact law."
        : $"The chance that any is off by more is at most {PlanWording.Percent(failure)}, by an exact law, whatever the data.";
}
