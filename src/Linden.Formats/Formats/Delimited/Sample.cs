namespace Linden.Formats;

/// <summary>A table's first rows, from which its delimiter, decimal mark and shape are told.</summary>
internal sealed class Sample
{
    private const int MinRows = 12, MaxRows = 1000, EnoughBytes = 128 << 10, MaxBytes = 4 << 20;

    private Sample(LineReader lines, byte delimiter, Dialect dialect)
    {
        (Delimiter, lines.Delimiter) = (delimiter, dialect.JoinsLines ? delimiter : null);
        lines.Hold();
        for (long bytes = 0; WantsMore(Rows.Count, bytes) && dialect.TryRead(lines, out TextLine line);)
        {
            if (!IsFiller(line.Text, delimiter))
            {
                Rows.Add(new SampleRow(line, delimiter, lines.Source));
                bytes += line.Text.Length;
            }
        }

        lines.GoBack();
        List<SampleRow> valuedRows = Rows.FindAll(row => row.Values > 0 && !SampleRow.StartsAsComment(row.Text));
        valuedRows = valuedRows.Count > 0 ? valuedRows : Rows.FindAll(row => row.Values > 0);

        // Of two lengths that are as common, a header's is the right one, and a title's is not.
        Cells = Commonest(valuedRows.ConvertAll(row => row.Count), count =>
            Rows.Exists(row => row.Values == 0 && row.Count == count) ? 2
            : valuedRows.Exists(row => row.Count == count && row.Values > row.Words) ? 1 : 0);
        Regular = valuedRows.FindAll(row => row.Count == Cells);
    }

    public byte Delimiter { get; }

    public List<SampleRow> Rows { get; } = [];

    /// <summary>The usual number of cells in a row that has numbers.</summary>
    public int Cells { get; }

    /// <summary>The rows that have numbers, and that many cells.</summary>
    public List<SampleRow> Regular { get; }

    // A whole line can pass for one number or one list without brackets, and that says nothing for the delimiter.
    private long Merit => Cells > 1 && Rows.Exists(row => row.HasOwnName && row.Count == Cells) ? long.MaxValue
        : Regular.Sum(row => !row.CutsList && (row.Filled > 1 || new ListCell(row[0]).IsWhole) ? (long)row.Digits : 0);

    /// <summary>Whether a sample of this many rows and bytes is too small to judge a file by.</summary>
    public static bool WantsMore(int rows, long bytes) =>
        rows < 3 || (rows < MaxRows && bytes < (rows < MinRows ? MaxBytes : EnoughBytes));

    /// <summary>Reads ahead under the delimiter that puts the most digits in cells that are numbers or lists.</summary>
    /// <param name="lines">Left where they were.</param>
    /// <param name="candidates">Of two that do as well, the earlier wins.</param>
    /// <param name="dialect">Gives the lines.</param>
    public static Sample Take(LineReader lines, ReadOnlySpan<byte> candidates, Dialect dialect)
    {
        Sample best = new(lines, candidates[0], dialect);
        foreach (byte candidate in candidates[1..])
        {
            if (best.Rows.Exists(row => row.Text.Contains(candidate))
                && new Sample(lines, candidate, dialect) is var other && other.Merit > best.Merit)
            {
                best = other;
            }
        }

        return best;
    }

    /// <summary>Whether a row has nothing but delimiters, as a spreadsheet saves a blank one.</summary>
    public static bool IsFiller(ReadOnlySpan<byte> line, byte delimiter) =>
        !line.ContainsAnyExcept(delimiter, (byte)' ', Quotes.Mark) && (line.Contains(delimiter) || !line.Contains(Quotes.Mark));

    /// <summary>The value that occurs most; of several, the best ranked, and then the first. 0 if there is none.</summary>
    public static int Commonest(List<int> values, Func<int, int> rank)
    {
        var counts = new Dictionary<int, int>();
        values.ForEach(value => counts[value] = counts.GetValueOrDefault(value) + 1);
        int best = values.Count > 0 ? values[0] : 0;
        foreach ((int value, int count) in counts)
        {
            best = value != best && (count > counts[best] || (count == counts[best] && rank(value) > rank(best))) ? value : best;
        }

        return best;
    }

    /// <summary>The mark that most fractions in these columns have.</summary>
    public byte DecimalMark(List<SampleRow> body, int[] columns, Source source)
    {
        int points = 0, commas = 0, sure = 0, wholes = 0;
        (SampleRow Row, int Column)? doubt = null;
        foreach (SampleRow row in body)
        {
            foreach (int column in columns)
            {
                wholes += row.LookAt(column) == Look.Whole ? 1 : 0;
                ReadOnlySpan<byte> cell = row[column];
                if (row.LookAt(column) == Look.Fraction && cell.LastIndexOfAny(".,"u8) is >= 0 and int last)
                {
                    bool repeated = cell.IndexOf(cell[last]) < last;
                    _ = (cell[last] == NumberSpellings.Point) != repeated ? points++ : commas++;
                    bool mayBeThousands = !repeated && NumberSpellings.IsGrouped(cell.Trim("+-()"u8), cell[last]);
                    sure += mayBeThousands ? 0 : 1;
                    doubt ??= mayBeThousands ? (row, column) : null;
                }
            }
        }

        byte usual = Delimiter == ';' ? NumberSpellings.Comma : NumberSpellings.Point;
        byte mark = points > commas ? NumberSpellings.Point : commas > points ? NumberSpellings.Comma : usual;
        return sure == 0 && mark != usual && (mark == NumberSpellings.Comma || wholes > 0) && doubt is var (first, at)
            ? throw source.Invalid($"line {first.Line}, column {at + 1}: {Excerpt.Quote(first[at])} may have a decimal "
                + "mark or a mark for thousands. Give --decimal . or --decimal , to say which is the decimal mark.")
            : mark;
    }
}
