using System.Text.Encodings.Web;

namespace Linden.Formats;

/// <summary>Writes a row a line: an object if there are side columns, and otherwise a bare array.</summary>
internal sealed class JsonWriter : TextRowWriter
{
    private readonly TableLayout layout;
    private readonly bool asLines;
    private readonly bool keepsCellKinds;
    private readonly bool isScalar;
    private readonly List<string> notices = [];

    // The side columns' keys, with the vector's at its position.
    private readonly List<string> keys = [];

    public JsonWriter(OutputFile file, int dimension, WriteOptions options, bool asLines)
        : base(file, dimension, options)
    {
        (layout, this.asLines) = (options.Layout, asLines);
        keepsCellKinds = options.InputFormat is JsonFile.Format or JsonFile.LinesFormat;
        isScalar = options.ScalarName is not null;
        string vector = options.ScalarName ?? layout.VectorName ?? "vector";
        HashSet<string> used = [vector], wanted = [.. layout.Side.Select(column => column.Name)];
        foreach (SideColumn column in layout.Side)
        {
            string name = column.Name;
            for (int copy = 2; (name != column.Name && wanted.Contains(name)) || !used.Add(name); copy++)
            {
                name = $"{column.Name}_{copy}";
            }

            if (name != column.Name)
            {
                notices.Add($"The column {Excerpt.Quote(column.Name)} is written as "
                    + $"{Excerpt.Quote(name)}: its name is taken.");
            }

            keys.Add(Quoted(name) + ":");
        }

        keys.Insert(layout.VectorPosition, Quoted(vector) + ":");
    }

    public override IEnumerable<string> Notices => notices;

    private protected override void SpellHeader(TextBuffer text) => text.Add(asLines ? "" : "[");

    private protected override void SpellFooter(TextBuffer text, long rows) => text.Add(asLines ? "" : "\n]\n");

    private protected override void SpellRow<T>(TextBuffer text, Batch<T> batch, int row, ReadOnlySpan<T> vector)
    {
        bool isObject = keys.Count > 1;
        text.Add(asLines ? "" : batch.FirstRow + row == 0 ? "\n" : ",\n");
        for (int i = 0; i < keys.Count; i++)
        {
            text.Add(!isObject ? "" : i == 0 ? "{" : ",");
            text.Add(isObject ? keys[i] : "");
            if (i == layout.VectorPosition)
            {
                text.Add(isScalar ? "" : "[");
                text.AddNumbers(vector, ","u8);
                text.Add(isScalar ? "" : "]");
                continue;
            }

            int column = i < layout.VectorPosition ? i : i - 1;
            text.Add(Spell(batch.Side![row, column], layout.Side[column].Kind));
        }

        text.Add(isObject ? "}" : "");
        text.Add(asLines ? "\n" : "");
    }

    private static string Quoted(string text) => $"\"{JavaScriptEncoder.UnsafeRelaxedJsonEscaping.Encode(text)}\"";

    private string Spell(Cell cell, CellKind column) => cell.Kind switch
    {
        CellKind.Null => "null",
        _ when column == CellKind.Text && !keepsCellKinds => Quoted(cell.Text),
        CellKind.Boolean => cell.Text.ToLowerInvariant(),
        CellKind.Json => cell.Text,

        // JSON has no NaN, no infinity and no number such as 007.
        CellKind.Integer or CellKind.Real when cell.Text is [.., >= '0' and <= '9']
            && cell.Text.TrimStart('-') is not ['0', >= '0' and <= '9', ..] => cell.Text,
        _ => Quoted(cell.Text),
    };
}
