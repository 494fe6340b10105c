using System.Text.Json;

namespace Linden;

/// <summary>The margin at which a search with re-ranking reached the recall aimed at, and what was measured then.</summary>
internal sealed record SearchTuning(
    double Margin, double CellReach, double Aim, int Top, double Recall, int Queries, int Shortlist, long Rows, bool IsRelative)
{
    public static SearchTuning Read(RecipeFields fields)
    {
        double Within(string name, double max) =>
            fields.Number(name) is >= 0 and double value && value <= max ? value : throw fields.Damaged($"\"{name}\" is out of range");
        int Count(string name) => (int)fields.Whole(name, 1, int.MaxValue);

        return new(
            Within("margin", 100), Within("cell_reach", 100), Within("target_recall", 1), Count("top"), Within("recall", 1), Count(
                "recall_queries"),
            Count("shortlist"), Count("rows"), fields.Flag("relative"));
    }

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
