using System.Text;

namespace Linden.Formats;

/// <summary>The text format of PostgreSQL's COPY: tabs, no quoting, backslash escapes, and \N for null.</summary>
internal static class CopyText
{
    public const string Remark = "It is taken as the text of PostgreSQL's COPY: quotes are text, backslashes escape, and \\N is null.";

    public static ReadOnlySpan<byte> End => @"\."u8;

    /// <summary>Whether rows have pgvector's lists and no header, or a null; and nothing that COPY would not write.</summary>
    public static bool Wrote(List<SampleRow> rows, bool hasHeader)
    {
        bool hasSign = false;
        foreach (SampleRow row in rows)
        {
            for (int column = 0; column < row.Count; column++)
            {
                ReadOnlySpan<byte> cell = row[column];
                if (cell.SequenceEqual(Quotes.Null) || cell.SequenceEqual(End))
                {
                    hasSign = true;
                }
                else if (!IsWellEscaped(cell) || (row.IsQuoted(column) && (row.LookAt(column) == Look.List || cell.ContainsAny("\"\n"u8))))
                {
                    return false;
                }

                hasSign |= !hasHeader && row.LookAt(column) == Look.List && !cell.Contains((byte)' ');
            }
        }

        return hasSign;
    }

    public static string Escape(string text) =>
        new StringBuilder(text).Replace(@"\", @"\\").Replace("\t", @"\t").Replace("\n", @"\n").Replace("\r", @"\r")
            .Replace("\"", "\\\"").ToString();

    public static string Unescape(string cell)
    {
        var text = new StringBuilder(cell.Length);
        for (int at = 0; at < cell.Length; at++)
        {
            text.Append(cell[at] == '\\' && at + 1 < cell.Length ? Unescape(cell[++at]) : cell[at]);
        }

        return text.ToString();
    }

    /// <summary>What a character stands for after a backslash.</summary>
    public static char Unescape(char letter) => "bfnrtv".IndexOf(letter) is >= 0 and int at ? "\b\f\n\r\t\v"[at] : letter;

    private static bool IsWellEscaped(ReadOnlySpan<byte> cell)
    {
        for (; cell.IndexOf((byte)'\\') is >= 0 and int at; cell = cell[(at + 2)..])
        {
            if (at + 1 == cell.Length || !@"\bfnrtv"u8.Contains(cell[at + 1]))
            {
                return false;
            }
        }

        return true;
    }
}
