namespace Linden.Formats;

/// <summary>Quoted cells as in RFC 4180. A quote that does not enclose a whole cell is an ordinary character.</summary>
internal static class Quotes
{
    public const byte Mark = (byte)'"';

    /// <summary>The delimiter that stands for any run of spaces and tabs.</summary>
    public const byte Blanks = (byte)' ';

    /// <summary>How PostgreSQL's COPY writes a null.</summary>
    public static ReadOnlySpan<byte> Null => @"\N"u8;

    /// <summary>Whether a cell starts after this part of a row.</summary>
    public static bool StartsCell(ReadOnlySpan<byte> before, byte delimiter) => delimiter == Blanks
        ? before is [] or [.., (byte)' ' or (byte)'\t']
        : before.TrimEnd((byte)' ') is not [.., byte last] || last == delimiter;

    /// <summary>Whether a cell ends before this text.</summary>
    public static bool EndsCell(ReadOnlySpan<byte> after, byte delimiter) => delimiter == Blanks
        ? after is [] or [(byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n', ..]
        : after.TrimStart((byte)' ') is not [byte next, ..] || next == delimiter || next is (byte)'\r' or (byte)'\n';

    /// <summary>Where the first quote after the opening one is that is not doubled, or −1.</summary>
    public static int Closing(ReadOnlySpan<byte> text, int opening)
    {
        for (int at = opening + 1; text[at..].IndexOf(Mark) is >= 0 and int gap; at += 2)
        {
            at += gap;
            if (at + 1 == text.Length || text[at + 1] != Mark)
            {
                return at;
            }
        }

        return -1;
    }

    /// <summary>Whether quotes on different lines are only text: each line is a whole row, with its quote in the same column.</summary>
    /// <remarks>Taken as a pair, they would give the first row the numbers of the last.</remarks>
    public static bool AreStray(ReadOnlySpan<byte> text, int opening, int closing, byte delimiter)
    {
        // Runs of blanks do not show where a cell of text ends, but tabs among them do.
        delimiter = delimiter == Blanks ? (byte)'\t' : delimiter;
        int column = text[..opening].Count(delimiter), lastStart = text[..closing].LastIndexOfAny("\r\n"u8) + 1;
        ReadOnlySpan<byte> first = text[..text.IndexOfAny("\r\n"u8)], last = text[lastStart..];
        if (column != text[lastStart..closing].Count(delimiter))
        {
            return false;
        }

        // Lines of text may have numbers in the same place by chance, but hardly lists. So lists count even in ragged rows.
        bool areAsLong = first.Count(delimiter) == last.Count(delimiter);
        bool IsValue(ReadOnlySpan<byte> cell) => (cell.Trim(Mark) is [(byte)'[', .., (byte)']'] list && new ListCell(list).Measure() > 0)
            || (areAsLong
                && (NumberSpellings.Parse(cell) is not null || cell.SequenceEqual(Null) || new ListCell(cell).Measure() > 0));
        MemoryExtensions.SpanSplitEnumerator<byte> above = first.Split(delimiter), below = last.Split(delimiter);
        for (int i = 0; above.MoveNext() && below.MoveNext(); i++)
        {
            if (i != column && IsValue(first[above.Current]) && IsValue(last[below.Current]))
            {
                return true;
            }
        }

        return false;
    }

    public static int LineEndings(ReadOnlySpan<byte> text) =>
        text.Count((byte)'\n') + (text.Count((byte)'\r') is > 0 and int returns ? returns - text.Count("\r\n"u8) : 0);
}
