using System.Text.Json;

namespace Linden;

/// <summary>The margin at which a search with re-ranking reached the recall aimed at, and what was measured then.</summary>
internal sealed record SearchTuning(
    double Margin, double CellReach, double Aim, int Top, double Recall, int Queries, int Shortlist, long Rows, bool IsRelative)
{
    private const double MaxMargin = 100;

    public static SearchTuning Read(RecipeFields fields) => new(
        fields.Number("margin", 0, MaxMargin),
        fields.Number("cell_reach", 0, MaxMargin),
        fields.Number("target_recall", double.Epsilon, 1),
        fields.Count("top"),
        fields.Number("recall", 0, 1),
        fields.Count("recall_queries"),
        fields.Count("shortlist"),
        fields.Count("rows"),
        fields.Flag("relative"));

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject("search");
        json.WriteNumber("margin", Margin);
        json.WriteNumber("cell_reach", CellReach);
        json.WriteNumber("target_recall", Aim);
        json.WriteNumber("top", Top);
        json.WriteNumber("recall", Recall);
        json.WriteNumber("recall_queries", Queries);
        json.WriteNumber("shortlist", Shortlist);
        json.WriteNumber("rows", Rows);
        json.WriteBoolean("relative", IsRelative);
        json.WriteEndObject();
    }
}
