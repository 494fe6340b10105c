using System.Globalization;

namespace Linden.Formats;

/// <summary>The side columns of an svmlight file: each line's label, weight, query id and comment.</summary>
internal sealed class SvmLightLabels(Source source, Prescan prescan) : IDisposable
{
    private const char Separator = '\n';

    private static readonly string[] Names = ["label", "weight", "qid", "comment"];

    private readonly TextSpool texts = new(source);
    private readonly CellKind[] kinds = new CellKind[Names.Length];

    /// <summary>Whether the texts are kept. They are only if the output can hold them.</summary>
    public bool AreKept => prescan.HasFlag(Prescan.SideNames);

    public TableLayout Layout => new([.. Present.Select(part => new SideColumn(Names[part], kinds[part]))])
    {
        VectorPosition = Present.Count(part => part < Names.Length - 1),
    };

    private IEnumerable<int> Present => Enumerable.Range(0, Names.Length).Where(part => kinds[part] != CellKind.Null);

    public static string Pack(ReadOnlySpan<byte> label, ReadOnlySpan<byte> weight, ReadOnlySpan<byte> query, ReadOnlySpan<byte> comment) =>
        string.Join(Separator, TextEncodings.Decode(label), TextEncodings.Decode(weight),
            TextEncodings.Decode(query), TextEncodings.Decode(comment).Trim());

    public void Add(long firstRow, IReadOnlyList<string> packed)
    {
        foreach (string[] parts in packed.Select(line => line.Split(Separator)))
        {
            for (int part = 0; part < parts.Length; part++)
            {
                kinds[part] = Cell.Join(kinds[part], CellOf(parts, part).Kind);
            }
        }

        if (AreKept)
        {
            texts.Write(firstRow, packed);
        }
    }

    public SideRows? Read(long firstRow, int rows)
    {
        int[] present = [.. Present];
        if (!AreKept || present.Length == 0)
        {
            return null;
        }

        var side = new PlainSideRows(rows, present.Length);
        foreach ((int row, string line) in texts.Read(firstRow, rows).Index())
        {
            string[] parts = line.Split(Separator);
            for (int column = 0; column < present.Length; column++)
            {
                bool asText = kinds[present[column]] == CellKind.Text || !prescan.HasFlag(Prescan.SideKinds);
                string text = parts[present[column]];
                side.Set(row, column, asText && text.Length > 0 ? new Cell(CellKind.Text, text) : CellOf(parts, present[column]));
            }
        }

        return side;
    }

    public void Dispose() => texts.Dispose();

    // A label such as +1 is a number, but typed formats take it only without the plus.
    private static Cell CellOf(string[] parts, int part) => parts[part] switch
    {
        "" => Cell.Null,
        string text when part == Names.Length - 1 => new Cell(CellKind.Text, text),
        string text when long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long whole) =>
            new Cell(CellKind.Integer, whole.ToString(CultureInfo.InvariantCulture)),
        string text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double real) =>
            new Cell(CellKind.Real, real.ToString(CultureInfo.InvariantCulture)),
        string text => new Cell(CellKind.Text, text),
    };
}
