using System.Buffers;
using System.Text;

namespace Linden.Formats;

/// <summary>Weka's ARFF: attributes declared by name and type, and then rows, in full or as "{index value, …}".</summary>
/// <param name="omitted">For each attribute, the value that a sparse row leaves out.</param>
/// <param name="numeric">Whether each is declared as a number.</param>
internal sealed class Arff(string[] omitted, bool[] numeric) : Dialect
{
    // Latin-1 gives every byte back, so the text's real encoding need not be known.
    private static readonly Encoding Bytes = Encoding.Latin1;
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"[{# \t");

    /// <summary>Reads on from the first line to "@data". Null if the file is no ARFF.</summary>
    public static Arff? Read(LineReader lines, TextLine line, ReadOptions options)
    {
        List<(string Name, string Omitted, bool IsNumeric)> attributes = [];
        var decoder = new TextDecoder(lines.Source, options);
        do
        {
            string text = Bytes.GetString(line.Text);
            int at = 0;
            switch (Token(text, ref at, " \t").ToLowerInvariant())
            {
                case "@attribute":
                    string name = decoder.Decode(Bytes.GetBytes(Token(text, ref at, " \t{")));
                    bool isNominal = text.AsSpan(at).TrimStart() is ['{', ..];
                    at = isNominal ? text.IndexOf('{', at) + 1 : at;
                    string type = Token(text, ref at, isNominal ? ",}" : " \t[(%");
                    bool isNumeric = !isNominal && type.ToLowerInvariant() is "numeric" or "real" or "integer";
                    attributes.Add((name, isNominal ? type : isNumeric ? "0" : "", isNumeric));
                    break;
                case "@end":
                    throw lines.Source.Invalid($"line {line.Number}: Linden reads no ARFF with relational attributes.");
                case "@data" when attributes.Count > 0:
                    return new Arff([.. attributes.Select(each => each.Omitted)], [.. attributes.Select(each => each.IsNumeric)])
                    {
                        Remark = "It is an ARFF file, whose attributes name the columns and say which are numbers.",
                        HeaderLine = 0,
                        PreambleEnd = line.Number,
                        Names = [.. attributes.Select(each => each.Name)],
                    };
                case not ['%' or '@', ..] when attributes.Count == 0:
                    return null;
            }
        }
        while (lines.TryRead(out line));

        return attributes.Count == 0 ? null : throw lines.Source.Invalid("it is an ARFF file with no line @data. It may be cut short.");
    }

    public override bool TryRead(LineReader lines, out TextLine line)
    {
        while (lines.TryRead(out line))
        {
            ReadOnlySpan<byte> text = line.Text.Trim(" \t"u8);
            if (text is not [(byte)'%', ..])
            {
                bool isPlain = !text.ContainsAny("{'\"%"u8) || !text.ContainsAny(",{"u8);
                line = isPlain ? line : new TextLine(lines.Source, line.Number, AsCsv(Bytes.GetString(text), line.Number, lines.Source));
                return true;
            }
        }

        return false;
    }

    public override ReadOptions Describe(ColumnCandidate[] columns, ReadOptions options, List<string> remarks)
    {
        List<string> labels = [];
        for (int i = 0; i < columns.Length; i++)
        {
            if (!numeric[i] && columns[i].IsNumeric && options.Columns.Count == 0)
            {
                labels.Add(Excerpt.Quote(columns[i].Name!));
            }

            columns[i] = columns[i] with { Content = numeric[i] ? ColumnContent.Fractions : ColumnContent.Other };
        }

        if (labels.Count > 0)
        {
            remarks.Add($"Numbers set aside, since they are not declared numeric: {Excerpt.List(labels)}. --column changes that.");
        }

        return options;
    }

    /// <summary>The next name or value: in either kind of quotes, or else up to one of <paramref name="ends"/>.</summary>
    private static string Token(string text, ref int at, string ends)
    {
        at = text.Length - text.AsSpan(at).TrimStart(" \t").Length;
        if (at == text.Length || text[at] is not ('\'' or '"'))
        {
            int start = at;
            at = text.AsSpan(at).IndexOfAny(ends) is >= 0 and int length ? at + length : text.Length;
            return text[start..at].TrimEnd(' ', '\t');
        }

        var token = new StringBuilder();
        for (char quote = text[at++]; at < text.Length && text[at] != quote; at++)
        {
            token.Append(text[at] == '\\' && at + 1 < text.Length ? CopyText.Unescape(text[++at]) : text[at]);
        }

        at = Math.Min(at + 1, text.Length);
        return token.ToString();
    }

    private byte[] AsCsv(string text, long line, Source source)
    {
        bool isSparse = text[0] == '{';
        List<string> cells = isSparse ? [.. omitted] : [];
        int at = isSparse ? 1 : 0;
        for (int previous = -1; ; at++)
        {
            if (!isSparse)
            {
                cells.Add(Token(text, ref at, ",%"));
            }
            else if (Token(text, ref at, " \t}") is { Length: > 0 } word)
            {
                previous = int.TryParse(word, out int index) && index > previous && index < cells.Count ? index : throw source.Invalid(
                    $"line {line}: expected a rising index below {cells.Count:N0}, but found {Excerpt.Quote(word)}.");
                cells[index] = Token(text, ref at, ",}");
            }

            at = text.Length - text.AsSpan(at).TrimStart(" \t").Length;
            if (at == text.Length || text[at] != ',')
            {
                break;
            }
        }

        string rest = text[at..].Split('%')[0].TrimEnd();
        if (rest != (isSparse ? "}" : "") || (cells.Count > omitted.Length && cells[^1] is ['{', ..]))
        {
            throw source.Invalid($"line {line}: the row is cut short, or has a weight or other text after it, which Linden does not read.");
        }

        return Bytes.GetBytes(string.Join(',', cells.Select(cell =>
            cell.AsSpan().ContainsAny(NeedQuotes) ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell)));
    }
}
