namespace Linden.Formats;

/// <summary>Where a cell's text is in its row, inside any quotes.</summary>
internal readonly record struct CellPlace(int Start, int Length, bool IsQuoted = false, bool IsUnclosed = false)
{
    public ReadOnlySpan<byte> In(ReadOnlySpan<byte> row) => row.Slice(Start, Length);

    public string Decode(ReadOnlySpan<byte> row, TextDecoder decoder) =>
        IsQuoted ? decoder.Decode(In(row)).Replace("\"\"", "\"", StringComparison.Ordinal) : decoder.Decode(In(row));
}

/// <summary>Walks over the cells of a row.</summary>
internal ref struct CellCursor(ReadOnlySpan<byte> row, byte delimiter, bool hasQuoting = true)
{
    public readonly ReadOnlySpan<byte> Row = delimiter == Quotes.Blanks ? row.TrimEnd(" \t"u8) : row;

    /// <summary>Where the next cell starts; past the row's length after the last.</summary>
    public int At;

    public readonly bool HasMore => At <= Row.Length;

    public CellPlace Next()
    {
        bool blanks = delimiter == Quotes.Blanks;
        int first = At;
        while (first < Row.Length && (Row[first] == ' ' || (blanks && Row[first] == '\t')))
        {
            first++;
        }

        int start = blanks ? first : At;
        bool quoted = hasQuoting && Row[first..] is [Quotes.Mark, ..];
        int closing = quoted ? Quotes.Closing(Row, first) : Row[first..] is [(byte)'{', ..] ? SparseEnd(first) : ClosingBracket(first);
        if (closing >= 0 && Quotes.EndsCell(Row[(closing + 1)..], delimiter))
        {
            At = End(closing) + 1;
            return quoted ? new CellPlace(first + 1, closing - first - 1, IsQuoted: true) : new CellPlace(start, At - 1 - start);
        }

        At = End(first) + 1;

        // Files with tabs or blanks are often written with no quoting at all.
        return new CellPlace(start, At - 1 - start, IsUnclosed: quoted && closing < 0 && !blanks && delimiter != '\t');
    }

    /// <summary>How many cells are left.</summary>
    public int CountRest()
    {
        int count = 0;
        for (; HasMore; count++)
        {
            Next();
        }

        return count;
    }

    private readonly int End(int from) =>
        (delimiter == Quotes.Blanks ? Row[from..].IndexOfAny((byte)' ', (byte)'\t') : Row[from..].IndexOf(delimiter))
            is >= 0 and int length ? from + length : Row.Length;

    private readonly int SparseEnd(int first) =>
        delimiter == ',' && Row[first..].IndexOf((byte)'}') is > 0 and int length && Row[(first + length)..].StartsWith("}/"u8)
            ? End(first + length) - 1
            : -1;

    // A list that was written without quotes is still one cell.
    private readonly int ClosingBracket(int first) =>
        delimiter != '\t' && Row[first..] is [(byte)'[', (>= (byte)'0' and <= (byte)'9') or (byte)'-' or (byte)' ', ..]
        && Row[(first + 1)..].IndexOfAny("[]\""u8) is >= 0 and int length && Row[first + 1 + length] == ']'
            ? first + 1 + length
            : -1;
}
