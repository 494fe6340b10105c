using System.Globalization;
using System.Text.Json;

namespace Linden.Formats;

/// <summary>
/// The other columns of a table that is stored column by column, as by pandas' to_json and Chroma's get(): the members of the
/// file's one object that have a cell for each vector. They may follow the vectors, so they take a pass of their own.
/// </summary>
internal sealed class JsonColumns(Source source, JsonRoute route, ReadOptions options) : IDisposable
{
    // Chroma's list of the fields that were asked for, which may be as long as the rows by chance.
    private const string Included = "included";

    private readonly List<Column> columns = [];

    public IEnumerable<SideColumn> Side => columns.Select(column => new SideColumn(column.Name, column.Kind));

    /// <summary>The members that are no columns.</summary>
    public List<string> Passed { get; } = [];

    /// <summary>Whether rows that are reached this way may have such columns.</summary>
    public static bool MayLieBeside(JsonRoute route) =>
        route is { IsAlone: true, HasBatchId: false, HasBareRows: true }
            and ({ Steps: [not null, null], ByName: false } or { Steps: [not null], ByName: true });

    public void Read(JsonCursor cursor)
    {
        var vectors = new Column(route.Name);
        cursor.Require('{', "'{'");
        foreach (string? name in Items(cursor, '}'))
        {
            bool isVectors = name == route.Name;
            if ((isVectors || name != Included) && cursor.TrySkip(route.ByName ? '{' : '['))
            {
                Column column = isVectors ? vectors : new Column(name!) { Cells = new TextSpool(source) };
                columns.AddRange(isVectors ? [] : [column]);
                Fill(column, cursor);
            }
            else
            {
                Passed.Add(name!);
                cursor.Skip(cursor.Measure());
            }
        }

        // Where more objects follow, these columns would serve only the first one's rows.
        bool isAlone = cursor.Peek() < 0;
        foreach (Column other in columns.FindAll(each => !isAlone || (each.Rows, each.Keys) != (vectors.Rows, vectors.Keys)))
        {
            Passed.Add(other.Name);
            columns.Remove(other);
            other.Cells!.Dispose();
        }
    }

    /// <summary>Sets the last columns of some rows.</summary>
    public void CopyTo(PlainSideRows side, int sideCount, long firstRow, int rows)
    {
        foreach ((int column, Column stored) in columns.Index())
        {
            foreach ((int row, string cell) in stored.Cells!.Read(firstRow, rows).Index())
            {
                side.Set(row, sideCount - columns.Count + column, new Cell((CellKind)cell[0], cell[1..]));
            }
        }
    }

    public void Dispose() => columns.ForEach(column => column.Cells!.Dispose());

    private void Fill(Column column, JsonCursor cursor)
    {
        foreach (string? key in Items(cursor, route.ByName ? '}' : ']'))
        {
            int length = cursor.Measure();
            JsonPlace place = cursor.Place;
            ReadOnlySpan<byte> text = cursor.Skip(length);
            if (column.Cells is { } cells)
            {
                Cell cell = Parse(JsonText.AsUtf8(text, options.Encoding), place);
                column.Kind = Cell.Join(column.Kind, cell.Kind);
                cells.Write(column.Rows, [string.Create(CultureInfo.InvariantCulture, $"{(char)cell.Kind}{cell.Text}")]);
            }

            // Cells belong together only if their keys come in the same order.
            column.Keys = HashCode.Combine(column.Keys, key);
            column.Rows++;
        }
    }

    private Cell Parse(ReadOnlySpan<byte> text, JsonPlace place)
    {
        // Python writes a missing value so, and it is no reason to refuse the vectors.
        if (text.SequenceEqual("NaN"u8))
        {
            return Cell.Null;
        }

        var json = new Utf8JsonReader(text, JsonText.Options);
        try
        {
            json.Read();
            return JsonText.Cell(ref json, text);
        }
        catch (JsonException) when (text is [(byte)'{' or (byte)'[', ..])
        {
            return new Cell(CellKind.Text, TextEncodings.Decode(text));
        }
        catch (JsonException fault)
        {
            throw source.Invalid(JsonText.Explain(fault, text, place));
        }
    }

    /// <summary>Stops before each value of an open array or object, and gives its key if it has one.</summary>
    private IEnumerable<string?> Items(JsonCursor cursor, char close)
    {
        while (!cursor.TrySkip(close))
        {
            yield return close == '}' ? JsonRows.ReadKey(cursor, source, options) : null;
            if (cursor.Peek() != close)
            {
                cursor.Require(',', $"',' or '{close}'");
            }
        }
    }

    private sealed record Column(string Name)
    {
        public TextSpool? Cells { get; init; }

        public CellKind Kind { get; set; }

        public long Rows { get; set; }

        public int Keys { get; set; }
    }
}
