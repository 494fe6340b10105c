namespace Linden;

/// <summary>What is known of a map that was learnt for neighbours.</summary>
internal static class NeighbourWording
{
    public static IEnumerable<string> Lines(NeighbourEvidence evidence, OutputForm form)
    {
        string metric = Wording.Name(evidence.Metric);
        double percent = Math.Floor((evidence.Recall * 1000) + 1e-9) / 10, error = Math.Ceiling(evidence.StandardError * 1000) / 10;
        yield return $"Measured: searching the projected rows by {metric} found {percent}% of each query's {evidence.Top:N0} nearest rows "
            + $"(standard error {error}%, from {evidence.Queries:N0} queries that the map was not learnt from), "
            + (evidence.SearchedRows < evidence.Rows
                ? $"among only {evidence.SearchedRows:N0} of the {evidence.Rows:N0} rows; among all, expect less."
                : $"among the {evidence.Rows:N0} rows that it was fitted to.");
        if (Unmeasured(evidence, form) is { } steps)
        {
            yield return $"That was measured before the rows were {steps}; a search of those may find fewer.";
        }

        yield return $"No ε is promised: the map serves neighbours by {metric} in rows like those, and may change any distance.";
    }

    public static JsonFields AddEvidence(JsonFields fields, NeighbourEvidence evidence) => fields
        .Add("metric", Wording.Name(evidence.Metric))
        .Add("top", (long)evidence.Top)
        .Add("target_recall", evidence.TargetRecall)
        .Add("recall", evidence.Recall)
        .Add("standard_error", evidence.StandardError)
        .Add("queries", (long)evidence.Queries)
        .Add("rows", evidence.Rows)
        .Add("searched_rows", evidence.SearchedRows)
        .Add("learnt_dim", (long)evidence.LearntDimension);

    /// <summary>The steps of a form that can change the neighbours. Lengths do not count under the cosine.</summary>
    private static string? Unmeasured(NeighbourEvidence evidence, OutputForm form) =>
        (form.Normalize && evidence.Metric != Metric.Cosine, OutputWording.TypeName(form)) switch
        {
            (true, null) => "normalised",
            (true, { } type) => $"normalised and rounded to {type}",
            (false, { } type) => $"rounded to {type}",
            _ => null,
        };
}
