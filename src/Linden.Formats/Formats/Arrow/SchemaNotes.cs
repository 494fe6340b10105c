using System.Text.Json;
using System.Text.Json.Nodes;

namespace Linden.Formats;

/// <summary>The metadata of a table: Linden's own, and what stays true of other programs' once the vector is replaced.</summary>
internal static class SchemaNotes
{
    private const string VectorKey = "linden.vector", IdKey = "linden.id";

    /// <summary>Takes the vector and the id that Linden wrote down, where the user and the recipe name none.</summary>
    public static ReadOptions Apply(IReadOnlyDictionary<string, string>? metadata, ArrowColumn[] columns, ReadOptions options)
    {
        string? vector = metadata?.GetValueOrDefault(VectorKey), id = metadata?.GetValueOrDefault(IdKey);
        return options.Columns.Count > 0 || options.OtherColumns.Count > 0 || options.ExpectedColumns is not null
            || !columns.Any(column => column.Name == vector && column.IsList)
            ? options
            : options with
            {
                Columns = [vector!],
                IdColumn = options.IdColumn ?? Array.Find(columns, each => each.Name == id)?.Name,
            };
    }

    /// <param name="original">The input's metadata.</param>
    /// <param name="unchanged">The columns that keep their names and types.</param>
    /// <param name="vector">The name of the vector's column.</param>
    /// <param name="id">The name of the id's.</param>
    public static Dictionary<string, string> For(
        IReadOnlyDictionary<string, string>? original, HashSet<string> unchanged, string vector, string? id)
    {
        var notes = new Dictionary<string, string> { [VectorKey] = vector };
        if (id is not null)
        {
            notes[IdKey] = id;
        }

        bool IsGone(JsonNode? name) => !unchanged.Contains(name?.ToString() ?? "");
        Mend(PandasIndex.Key, root =>
        {
            (root["columns"] as JsonArray)?.RemoveAll(column => IsGone(column?["field_name"] ?? column?["name"]));
            (root["index_columns"] as JsonArray)?.RemoveAll(index => index is not JsonValue || IsGone(index));

            // This gives the type of the column labels, which were numbers if the dimensions were 0, 1, 2…
            root["column_indexes"] = new JsonArray();
        });
        Mend("huggingface", root =>
        {
            root.Remove("fingerprint");
            if (root["info"]?["features"] is JsonObject features)
            {
                features.Select(feature => feature.Key).Except(unchanged).ToList().ForEach(name => features.Remove(name));
            }
        });
        return notes;

        void Mend(string key, Action<JsonObject> change)
        {
            try
            {
                if (original?.GetValueOrDefault(key) is { } text && JsonNode.Parse(text) is JsonObject root)
                {
                    change(root);
                    notes[key] = root.ToJsonString();
                }
            }
            catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
            {
                // Metadata that cannot be mended is left out, like that of unknown programs.
            }
        }
    }
}
