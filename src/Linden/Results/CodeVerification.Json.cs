namespace Linden;

/// <content>The verification of codes as JSON.</content>
public sealed partial class CodeVerification
{
    /// <summary>The figures as a JSON object, with the fields of <c>linden verify --json</c> and of Python's result.</summary>
    public string ToJson() => JsonFields.Text(fields => AddFields(fields));

    internal JsonFields AddFields(JsonFields fields) => fields
        .Add("rows", Rows)
        .Add("input_dim", (long)Codec.InputDimension)
        .Add("bytes", (long)Codec.Bytes)
        .Add("codes", Wording.Name(Codec.Codes))
        .Add("metric", Wording.Name(Codec.Metric))
        .Add("pairs", Pairs)
        .Add("exhaustive", Exhaustive)
        .Add("eps", Epsilon)
        .Add("promised_eps", PromisedEpsilon)
        .Add("worst_row", WorstRow)
        .Add("worst_query", WorstQuery)
        .Add("typical_error", TypicalError)
        .Add("predicted_typical_error", PredictedTypicalError)
        .Add("typical_kappa", TypicalKappa)
        .Add("max_kappa", MaxKappa)
        .Add("mismatched_rows", MismatchedRows)
        .Add("target_eps", TargetEpsilon)
        .Add("violations", Violations)
        .Add("holds", Holds)
        .Add("recall_queries", (long)RecallQueries)
        .Add("recall_at_10", RecallAt10);
}
