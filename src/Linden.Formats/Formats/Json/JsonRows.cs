using System.Buffers;
using System.Text.Json;

namespace Linden.Formats;

/// <summary>Where a row's text lies in a <see cref="JsonChunk"/>.</summary>
/// <param name="Place">Where it starts in the file.</param>
/// <param name="Start">Where it starts in the chunk.</param>
/// <param name="Length">Its bytes.</param>
/// <param name="Name">Its key, or the id of the reply that holds it.</param>
/// <param name="Fault">Why there is no row here, where some should be.</param>
internal readonly record struct JsonRow(JsonPlace Place, int Start, int Length, Cell Name, string? Fault = null);

/// <summary>A copy of some rows' text, which one thread can parse while another reads on.</summary>
internal sealed class JsonChunk
{
    private readonly ArrayBufferWriter<byte> text = new();

    public List<JsonRow> Rows { get; } = [];

    public long FirstRow { get; set; }

    public int Bytes => text.WrittenCount;

    public ReadOnlySpan<byte> this[JsonRow row] => text.WrittenSpan.Slice(row.Start, row.Length);

    public void Add(JsonRow row, ReadOnlySpan<byte> bytes)
    {
        Rows.Add(row with { Start = Bytes, Length = bytes.Length });
        text.Write(bytes);
    }

    public void Clear()
    {
        Rows.Clear();
        text.ResetWrittenCount();
    }
}

/// <summary>Follows a route through a file, and copies out the rows unparsed. For one thread at a time.</summary>
internal sealed class JsonRows
{
    private readonly JsonCursor cursor;
    private readonly JsonRoute route;
    private readonly Source source;
    private readonly ReadOptions options;
    private readonly IEnumerator<JsonRow> rows;
    private Cell batchId = Cell.Null;

    public JsonRows(JsonCursor cursor, JsonRoute route, Source source, ReadOptions options)
    {
        (this.cursor, this.route, this.source, this.options) = (cursor, route, source, options);
        rows = Walk().GetEnumerator();
    }

    /// <summary>Adds rows to a chunk until it has enough rows or bytes. False if it stays empty.</summary>
    public bool Claim(JsonChunk chunk, int maxRows, int enoughBytes)
    {
        while (chunk.Rows.Count < maxRows && chunk.Bytes < enoughBytes && rows.MoveNext())
        {
            chunk.Add(rows.Current, cursor.Skip(rows.Current.Length));
        }

        return chunk.Rows.Count > 0;
    }

    private IEnumerable<JsonRow> Walk()
    {
        while (cursor.Peek() >= 0)
        {
            batchId = route.HasBatchId ? FindBatchId() : Cell.Null;
            foreach (JsonRow row in Descend(0))
            {
                yield return row;
            }

            // Lines that were cut out of an array keep their commas.
            cursor.TrySkip(',');
        }
    }

    private IEnumerable<JsonRow> Descend(int step)
    {
        bool isLast = step == route.Steps.Length;
        if (isLast && !route.ByName)
        {
            yield return Row(batchId);
            yield break;
        }

        (char open, char close) = !isLast && route.Steps[step] is null ? ('[', ']') : ('{', '}');
        bool found = isLast || open == '[';
        cursor.Peek();
        JsonPlace place = cursor.Place;
        if (!cursor.TrySkip(open))
        {
            yield return Row(batchId) with { Fault = $"expected '{open}' and then vectors, as at the start of the file." };
            yield break;
        }

        while (!cursor.TrySkip(close))
        {
            string? key = open == '{' ? ReadKey(cursor, source, options) : null;
            if (isLast || key == route.Steps[step])
            {
                if (found && !isLast && key is not null)
                {
                    throw source.Invalid($"{cursor.Place}: the field {Excerpt.Quote(key)} comes twice.");
                }

                found = true;
                foreach (JsonRow row in isLast ? [Row(new Cell(CellKind.Text, key!))] : Descend(step + 1))
                {
                    yield return row;
                }
            }
            else
            {
                cursor.Skip(cursor.Measure());
            }

            if (cursor.Peek() != close)
            {
                cursor.Require(',', $"',' or '{close}'");
            }
        }

        if (!found)
        {
            yield return new JsonRow(place, 0, 0, batchId,
                $"this object has no field {Excerpt.Quote(route.Steps[step]!)}.");
        }
    }

    private JsonRow Row(Cell name)
    {
        int length = cursor.Measure(route.IsLines);
        return new JsonRow(cursor.Place, 0, length, name);
    }

    public static string ReadKey(JsonCursor cursor, Source source, ReadOptions options)
    {
        int length = cursor.Peek() == '"' ? cursor.Measure() : throw cursor.Expected("a name in double quotes");
        JsonPlace place = cursor.Place;
        ReadOnlySpan<byte> text = JsonText.AsUtf8(cursor.Skip(length), options.Encoding);
        var json = new Utf8JsonReader(text);
        try
        {
            json.Read();
        }
        catch (JsonException fault)
        {
            throw source.Invalid(JsonText.Explain(fault, text, place));
        }

        string key = JsonText.String(ref json);
        cursor.Require(':', "':'");
        return key;
    }

    /// <summary>Looks ahead, since the id may follow the rows.</summary>
    private Cell FindBatchId()
    {
        ReadOnlySpan<byte> text = cursor.Ahead(cursor.Measure());
        var json = new Utf8JsonReader(text, JsonText.Options);
        try
        {
            for (json.Read(); json.Read() && json.TokenType == JsonTokenType.PropertyName; json.Skip())
            {
                if (json.ValueSpan.SequenceEqual("custom_id"u8) && json.Read())
                {
                    return JsonText.Cell(ref json, text);
                }
            }

            return Cell.Null;
        }
        catch (JsonException fault)
        {
            throw source.Invalid(JsonText.Explain(fault, text, cursor.Place));
        }
    }
}
