using System.Text;

namespace Linden.Formats;

/// <summary>What a cell looks like, before the decimal mark is settled.</summary>
internal enum Look
{
    Empty,

    /// <summary>A word for a missing value, such as NA.</summary>
    Missing,
    Word,
    Whole,

    /// <summary>Any other number.</summary>
    Fraction,
    List,
}

/// <summary>One of a table's first rows, taken apart under one delimiter.</summary>
internal sealed class SampleRow
{
    private static readonly string[] MissingWords =
    [
        "NA", "N/A", "<NA>", "null", "None", "-", "?", ".", "...", "[]", "\\N",
        "#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?",
    ];

    private readonly byte[] text;
    private readonly List<CellPlace> places = [];
    private readonly List<Look> looks = [];

    public SampleRow(TextLine line, byte delimiter, Source source)
    {
        (Line, text) = (line.Number, line.Text.ToArray());
        for (var cursor = new CellCursor(text, delimiter); cursor.HasMore;)
        {
            places.Add(Count < TextRowReader.MaxWidth ? cursor.Next() : throw TextRowReader.TooWide(line, source));
            ReadOnlySpan<byte> cell = this[Count - 1];
            Look look = LookOf(cell);
            looks.Add(look);
            Filled = look == Look.Empty ? Filled : Count;
            Words += look == Look.Word ? 1 : 0;
            Values += look >= Look.Whole ? 1 : 0;
            Digits += look >= Look.Whole ? CountDigits(cell) : 0;
            CutsList |= look == Look.Word && EndsInOpenList(cell);
            HasOwnName |= look == Look.Word && Ascii.Equals(cell, ColumnGuess.DimensionPrefix + "0");
        }

        // "(1,5)" is a pair, unless the row's numbers have commas too.
        if (looks.Contains(Look.List) && (delimiter == ';' || Enumerable.Range(0, Count).Any(HasCommaNumber)))
        {
            for (int column = 0; column < Count; column++)
            {
                looks[column] = looks[column] == Look.List && Number(column) is not null ? Look.Fraction : looks[column];
            }
        }
    }

    public long Line { get; }

    public ReadOnlySpan<byte> Text => text;

    public int Count => places.Count;

    /// <summary>The number of cells, without the empty ones at the end.</summary>
    public int Filled { get; }

    public int Words { get; }

    /// <summary>The cells that are numbers or lists.</summary>
    public int Values { get; }

    /// <summary>The digits in those cells.</summary>
    public int Digits { get; }

    /// <summary>Whether a cell is the name that Linden writes above a first dimension.</summary>
    public bool HasOwnName { get; }

    /// <summary>Whether the delimiter falls inside a list that another delimiter sets off, as the commas of "id|[1,2,3]" do.</summary>
    public bool CutsList { get; }

    /// <summary>A cell's trimmed text; empty past the last.</summary>
    public ReadOnlySpan<byte> this[int column] => column < Count ? NumberSpellings.Trim(places[column].In(text)) : [];

    /// <summary>Whether a line starts as comments do. "#tag" and "#N/A" do not.</summary>
    public static bool StartsAsComment(ReadOnlySpan<byte> line) => line is [(byte)'#'] or [(byte)'#', (byte)' ' or (byte)'#', ..];

    public Look LookAt(int column) => column < Count ? looks[column] : Look.Empty;

    public bool IsQuoted(int column) => places[column].IsQuoted;

    /// <summary>A cell as a number, under either decimal mark.</summary>
    public double? Number(int column) => EitherWay(this[column]);

    /// <summary>A cell as a column's name. Only quotes keep the blanks around it.</summary>
    public string Name(int column, TextDecoder decoder) =>
        column >= Count ? "" : places[column].IsQuoted ? places[column].Decode(text, decoder) : decoder.Decode(this[column]);

    /// <summary>The row without the "#" that NumPy puts before a header.</summary>
    public SampleRow Uncommented(byte delimiter, Source source) =>
        new(new TextLine(source, Line, Text.TrimStart("# "u8)), delimiter, source);

    private static double? EitherWay(ReadOnlySpan<byte> cell) =>
        NumberSpellings.ParseCell(cell, NumberSpellings.Point) ?? NumberSpellings.ParseCell(cell, NumberSpellings.Comma);

    private static bool EndsInOpenList(ReadOnlySpan<byte> cell) => cell.LastIndexOf((byte)'[') is > 0 and int at
        && cell[..at].TrimEnd(Quotes.Mark) is [.., (byte)'\t' or (byte)';' or (byte)'|']
        && NumberSpellings.Parse(cell[(at + 1)..]) is not null;

    private bool HasCommaNumber(int column) => looks[column] == Look.Fraction && this[column].Contains(NumberSpellings.Comma);

    private static Look LookOf(ReadOnlySpan<byte> cell)
    {
        if (cell.IsEmpty)
        {
            return Look.Empty;
        }

        bool mayBePair = cell[0] == '(' && cell.Contains(NumberSpellings.Comma) && !cell.Contains(NumberSpellings.Point);
        if (!mayBePair && EitherWay(cell) is { } number)
        {
            return !double.IsFinite(number) ? Look.Missing : cell.ContainsAny(".,eE"u8) ? Look.Fraction : Look.Whole;
        }

        foreach (string word in MissingWords)
        {
            if (Ascii.EqualsIgnoreCase(cell, word))
            {
                return Look.Missing;
            }
        }

        return new ListCell(cell).Measure() > 0 ? Look.List : Look.Word;
    }

    private static int CountDigits(ReadOnlySpan<byte> cell)
    {
        int count = 0;
        foreach (byte character in cell)
        {
            count += (uint)(character - '0') <= 9 ? 1 : 0;
        }

        return count;
    }
}
