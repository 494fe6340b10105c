namespace Linden;

/// <content>An advice as JSON.</content>
public sealed partial class Advice
{
    /// <summary>The figures as a JSON object, with the fields of <c>linden advise --json</c> and of Python's result.</summary>
    public string ToJson() => JsonFields.Text(fields => AddFields(fields));

    internal JsonFields AddFields(JsonFields fields) => fields
        .Add("rows", Rows)
        .Add("input_dim", InputDimension)
        .Add("input_bytes", InputBytes)
        .Add("metric", Wording.Name(Metric))
        .Add("top", (long)Top)
        .Add("target_recall", TargetRecall)
        .Add("queries", (long)Queries)
        .Add("searched_rows", SearchedRows)
        .AddList("curves", Curves, (each, curve) => each
            .Add("choice", Spelt(curve.Choice))
            .Add("name", curve.Name)
            .AddList("points", curve.Points, (inner, point) => AddPoint(inner, point)))
        .AddObject("fewest_dimensions", FewestDimensions, AddAnswer)
        .AddObject("fewest_bytes", FewestBytes, AddAnswer)
        .AddValues("notes", Notes, fields.Writer.WriteStringValue);

    private static string Spelt(AdviceChoice choice) => System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(choice.ToString());

    private static JsonFields AddPoint(JsonFields fields, AdvicePoint point) => fields
        .Add("choice", Spelt(point.Choice))
        .Add("bytes", point.Bytes)
        .Add("scanned_bytes", point.ScannedBytes)
        .Add("dim", point.OutputDimension)
        .Add("recall", point.Recall)
        .Add("standard_error", point.StandardError)
        .Add("sampled", point.Sampled);

    private static void AddAnswer(JsonFields fields, AdviceAnswer? answer) => AddPoint(fields, answer!.Point)
        .Add("file_bytes", answer.FileBytes)
        .Add("map_bytes", answer.MapBytes)
        .AddValues("commands", answer.Commands, fields.Writer.WriteStringValue);
}
