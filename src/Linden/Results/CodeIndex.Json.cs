namespace Linden;

/// <content>An index of codes' description as JSON.</content>
public sealed partial class CodeIndex
{
    /// <summary>The rows, the codec, and what was promised or measured, as JSON with the fields of <c>linden info --json</c>.</summary>
    public string ToJson() => JsonFields.Text(fields => AddFields(fields));

    internal JsonFields AddFields(JsonFields fields)
    {
        (CodeEvidence evidence, double? epsilon, double? recall) = (Evidence, Epsilon, Recall);
        return Codec.AddFields(fields.Add("rows", Rows).Add("removed_rows", RemovedRows))
            .Add("has_ids", HasIds)
            .Add("eps", epsilon)
            .Add("guarantee", epsilon is null ? null : Wording.Name(Codec.Method!.Value.Guarantee()))
            .Add("points", epsilon is null ? null : (long?)Math.Max(evidence.Points, Rows))
            .Add("failure", epsilon is null ? null : (double?)evidence.Failure)
            .Add("recall", recall)
            .Add("recall_queries", recall is null ? null : (long?)evidence.RecallQueries)
            .Add("unusual_rows", UnusualRows);
    }
}
