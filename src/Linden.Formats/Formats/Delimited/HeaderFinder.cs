namespace Linden.Formats;

/// <summary>Where a table starts.</summary>
/// <param name="Header">The row of names, if there is one.</param>
/// <param name="Body">The sampled rows below it, or below the titles.</param>
/// <param name="Columns">The number of columns.</param>
/// <param name="LacksFirstName">Whether the header names all but the first column, as R writes it.</param>
internal sealed record TableStart(SampleRow? Header, List<SampleRow> Body, int Columns, bool LacksFirstName)
{
    /// <summary>Further rows of the header, below the first.</summary>
    public List<SampleRow> Levels { get; init; } = [];
}

/// <summary>Tells titles, the header and the first row apart. A row that may be a damaged vector is never passed over.</summary>
internal sealed class HeaderFinder
{
    // This many consecutive integers are unlikely to be chance.
    private const int LongRun = 8;
    private const int MinNumberNames = 4;

    private readonly Sample sample;
    private readonly Source source;
    private readonly int filled;
    private readonly List<int> valueColumns = [];
    private readonly bool[] holdsLists;

    public HeaderFinder(Sample sample, Source source)
    {
        (this.sample, this.source, holdsLists) = (sample, source, new bool[sample.Cells]);
        foreach (SampleRow row in sample.Regular)
        {
            filled = Math.Max(filled, row.Filled);
        }

        // The first may be a header of numbers.
        List<SampleRow> witnesses = sample.Regular.Count > 1 ? sample.Regular[1..] : sample.Regular;
        for (int column = 0; column < filled; column++)
        {
            int values = 0, words = 0, lists = 0;
            foreach (SampleRow row in witnesses)
            {
                values += row.LookAt(column) >= Look.Whole ? 1 : 0;
                words += row.LookAt(column) == Look.Word ? 1 : 0;
                lists += row.LookAt(column) == Look.List ? 1 : 0;
            }

            holdsLists[column] = lists > 0 && 2 * lists >= values;
            if (values > 0 && values >= words)
            {
                valueColumns.Add(column);
            }
        }
    }

    private List<SampleRow> Rows => sample.Rows;

    /// <param name="headerLine">As in <see cref="ReadOptions.HeaderLine"/>. The sample starts at that line.</param>
    public TableStart Find(long? headerLine) =>
        headerLine is null ? new HeaderLevels(valueColumns, source).Settle(FindFirst(null)) : FindFirst(headerLine);

    private TableStart FindFirst(long? headerLine)
    {
        if (headerLine > 0 || sample.Regular.Count == 0)
        {
            return headerLine == 0 ? Below(null, 0) : Below(Uncommented(Rows[0]), 1);
        }

        int firstData = Rows.FindIndex(row => !IsComment(row) && IsData(row));
        firstData = firstData < 0 ? Rows.IndexOf(sample.Regular[0]) : firstData;
        if (headerLine is null && FindNames(firstData) is >= 0 and int header)
        {
            return Below(Uncommented(Rows[header]), header + 1);
        }

        if (headerLine is null && IsHeaderOfNumbers(firstData))
        {
            return Below(Rows[firstData], firstData + 1);
        }

        return Below(null, Rows.FindIndex(row => row == Rows[firstData] || !IsTitle(row)));
    }

    private TableStart Below(SampleRow? header, int first)
    {
        bool isShort = header is not null && IsOneShort(header);
        int columns = header is null || isShort ? filled : Math.Max(header.Filled, HasEveryColumn(header) ? filled : 0);
        return new TableStart(header, Rows[first..], columns, isShort);
    }

    private SampleRow Uncommented(SampleRow row) =>
        SampleRow.StartsAsComment(row.Text) && !(row.Count == sample.Cells && row[0].Length == 1)
            ? row.Uncommented(sample.Delimiter, source)
            : row;

    // "#tag" is an id where the first column is text, and "#N/A" a fault where it is not.
    private bool IsComment(SampleRow row) => row.Text is [(byte)'#', ..]
        && (row.Count != sample.Cells ? SampleRow.StartsAsComment(row.Text) || row.Values == 0
            : SampleRow.StartsAsComment(row.Text) && valueColumns is [0, ..]);

    private bool HasEveryColumn(SampleRow row) => row.Count >= filled && row.Filled <= sample.Cells;

    // Row names are not fractions. If the first column has some, a name is missing.
    private bool IsOneShort(SampleRow row) => row.Count == filled - 1 && row.Filled == row.Count
        && !sample.Regular.Exists(each => each.LookAt(0) == Look.Fraction && valueColumns is [0, ..]);

    private bool IsData(SampleRow row)
    {
        if (row.HasOwnName)
        {
            return false;
        }

        int values = valueColumns.Count(column => holdsLists[column]
            ? row.LookAt(column) is Look.List or Look.Missing
            : row.LookAt(column) is not (Look.Empty or Look.Word));
        return HasEveryColumn(row) ? values > 0 && 2 * values >= valueColumns.Count : row.Values > row.Words || row.Words == 0;
    }

    private bool IsTitle(SampleRow row) => IsComment(row) || (sample.Delimiter == Quotes.Blanks
        ? row.Words > row.Values && row.Count != sample.Cells
        : row.Values == 0 && (row.Filled == 1 || 2 * row.Filled <= filled) && filled > 1
            && (row.Count < sample.Cells || valueColumns is [0, ..]));

    private bool NamesValues(SampleRow row)
    {
        int named = valueColumns.Count(column => row.LookAt(column) != Look.Empty);
        bool hasIndex = valueColumns is [0, ..] && row.LookAt(0) == Look.Empty;
        return HasEveryColumn(row) && (row.HasOwnName || 2 * named > valueColumns.Count - (hasIndex ? 1 : 0));
    }

    /// <summary>The header among the rows above the data, or −1.</summary>
    private int FindNames(int firstData)
    {
        int found = Rows.FindIndex(0, firstData, row => !IsComment(row) && NamesValues(row));
        int last = firstData == 0 ? -1 : Rows.FindLastIndex(firstData - 1, row => !IsComment(row));
        if (found >= 0)
        {
            return found;
        }

        // A header of the wrong length is still one, so that the rows are reported as not matching it.
        if (last >= 0 && Rows[last] is { Values: 0 } names && names.Count != sample.Cells
            && (IsOneShort(names) ? names.Count > 1 || valueColumns is not [0, ..] : !IsTitle(names)))
        {
            return last;
        }

        return firstData > 0 && SampleRow.StartsAsComment(Rows[firstData - 1].Text) && IsComment(Rows[firstData - 1])
            && Uncommented(Rows[firstData - 1]) is { Values: 0 } comment && NamesValues(comment) ? firstData - 1 : -1;
    }

    /// <summary>Whether a row of numbers is a header, such as pandas' 0,1,2. Refuses where it may well be either.</summary>
    private bool IsHeaderOfNumbers(int index)
    {
        SampleRow row = Rows[index];
        List<SampleRow> below = sample.Regular.FindAll(each => each.Line > row.Line);
        List<int> columns = valueColumns.FindAll(column => row.LookAt(column) is Look.Whole or Look.Fraction);
        if (columns.Count < 2 || !(HasEveryColumn(row) || IsOneShort(row)))
        {
            return false;
        }

        bool Steps(SampleRow each, Func<double?, bool> isRight) =>
            Enumerable.Range(1, columns.Count - 1).All(i => isRight(each.Number(columns[i]) - each.Number(columns[i - 1])));
        bool whole = columns.TrueForAll(column => row.LookAt(column) == Look.Whole);
        bool overFractions = whole && columns.TrueForAll(column => below.Exists(each => each.LookAt(column) == Look.Fraction));
        bool named = columns.Count < valueColumns.Count
            || (row.LookAt(0) == Look.Empty && below.Exists(each => each[0].Length > 0));
        if (!Steps(row, step => step > 0)
            || (!named && !overFractions && below is [var next, ..] && Steps(next, step => step == 1)))
        {
            return false;
        }

        double? countsFrom = whole && Steps(row, step => step == 1) ? row.Number(columns[0]) : null;
        if ((countsFrom is 0 or 1 && columns.Count >= LongRun) || (countsFrom == 0 && (named || overFractions)))
        {
            return true;
        }

        bool doubtful = countsFrom == 0 || (overFractions && (countsFrom == 1 || columns.Count >= MinNumberNames))
            || (columns.Count >= LongRun && below is [var second, ..] && !Steps(second, step => step > 0));
        return doubtful
            ? throw source.Invalid($"line {row.Line} may be a header of numbers or the first row. "
                + $"Give --header {row.Line} if it is the header, or --header 0 if there is none.")
            : false;
    }
}
