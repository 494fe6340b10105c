namespace Linden;

/// <content>An index's description as JSON.</content>
public sealed partial class SearchIndex
{
    /// <summary>How the index searches and its measured recall, as a JSON object with fields of <c>linden search --json</c>.</summary>
    public string ToJson() => JsonFields.Text(fields => AddFields(fields));

    internal JsonFields AddFields(JsonFields fields) => fields
        .Add("rows", Rows)
        .Add("input_dim", InputDimension)
        .Add("metric", Wording.Name(Metric))
        .Add("exact", Exact)
        .Add("method", MapName)
        .Add("dim", (long?)OutputDimension)
        .Add("bytes", (long?)Bytes)
        .Add("shortlist", (long?)Shortlist)
        .Add("recall", Recall)
        .Add("recall_at", Exact ? null : (long?)Plan.Top)
        .Add("recall_queries", (long)RecallQueries);
}
