using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Linden.Formats;

/// <summary>The index that pandas notes in a table's metadata. A RangeIndex, which has no column, is given one.</summary>
internal sealed class PandasIndex
{
    public const string Key = "pandas", UnnamedField = "__index_level_0__";

    private long start, step;

    public PandasIndex(ArrowTable table, ReadOptions options)
    {
        Metadata = table.Schema.Metadata;
        try
        {
            if (Metadata?.GetValueOrDefault(Key) is { } text && JsonNode.Parse(text) is JsonObject root
                && root["index_columns"] is JsonArray levels)
            {
                Names = [.. levels.OfType<JsonValue>().Select(level => level.ToString())];
                if (levels is [JsonObject range] && (string?)range["kind"] == "range")
                {
                    TakeRange(table, options, root, range);
                }
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException or FormatException)
        {
            Remarks = ["Its pandas metadata cannot be read, so an index is not told from the other columns."];
        }
    }

    /// <summary>The table's metadata, in which <see cref="Range"/> is a stored index.</summary>
    public IReadOnlyDictionary<string, string>? Metadata { get; private set; }

    /// <summary>The columns of the index's levels.</summary>
    public string[] Names { get; private set; } = [];

    /// <summary>The column that stands for a RangeIndex, unless that only numbers the rows from 0.</summary>
    public ArrowColumn? Range { get; private set; }

    public string[] Remarks { get; private set; } = [];

    public ArrayData RangeValues(long firstRow, int rows)
    {
        long[] values = [.. Enumerable.Range(0, rows).Select(row => start + ((firstRow + row) * step))];
        return new ArrayData(Int64Type.Default, rows, 0, 0, [ArrowBuffer.Empty, new(MemoryMarshal.AsBytes(values.AsSpan()).ToArray())]);
    }

    private void TakeRange(ArrowTable table, ReadOptions options, JsonObject root, JsonObject range)
    {
        (start, step) = ((long?)range["start"] ?? 0, (long?)range["step"] ?? 1);
        string? name = range["name"]?.ToString();
        if (name is null && (start, step) == (0, 1) && !options.KeepsDefaultIndex)
        {
            return;
        }

        // Slicing or filtering an Arrow table leaves the metadata as it was. pandas then ignores the range too.
        if (step == 0 || (long)Math.Ceiling((decimal)(((long?)range["stop"] ?? 0) - start) / step) != table.Rows)
        {
            Remarks = [$"pandas' RangeIndex{(name is null ? "" : " " + Excerpt.Quote(name))} is left behind, since "
                + (table.Rows is null ? "a piped stream's rows cannot be counted first." : "it is not as long as the table.")];
            return;
        }

        string field = name is { Length: > 0 } && table.Schema.FieldsList.All(each => each.Name != name) ? name : UnnamedField;
        root["index_columns"] = new JsonArray(field);
        (root["columns"] as JsonArray)?.Add(new JsonObject
        {
            ["name"] = range["name"]?.DeepClone(),
            ["field_name"] = field,
            ["pandas_type"] = "int64",
            ["numpy_type"] = "int64",
            ["metadata"] = null,
        });
        Metadata = new Dictionary<string, string>(Metadata!) { [Key] = root.ToJsonString() };
        (Names, Range) = ([field], new ArrowColumn(field, new Field(field, Int64Type.Default, nullable: true), []));
    }
}
