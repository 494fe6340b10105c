using System.Runtime.CompilerServices;

namespace Linden.Formats;

/// <summary>Reads lines of a word and its numbers. Nothing is quoted, and nothing is a comment.</summary>
internal sealed class WordVectorReader : TextRowReader
{
    private readonly TextDecoder decoder;
    private readonly (long Line, long Rows)? promise;
    private readonly int width;

    /// <param name="lines">At the start of the file.</param>
    /// <param name="first">A copy of its first lines.</param>
    /// <param name="options">The user's choices.</param>
    public WordVectorReader(LineReader lines, LineChunk first, ReadOptions options)
        : base(lines, HasCountLine(first) ? WordVectorFile.Word2Vec : WordVectorFile.Glove)
    {
        decoder = new TextDecoder(Source, options);
        List<int> widths = [];
        for (int i = 0; i < first.Count; i++)
        {
            decoder.Foresee(first[i].Text);
            widths.AddRange(WordVectorFile.Measure(first[i]) is (int fields, > 0) ? [fields] : []);
        }

        long dimension = Sample.Commonest(widths, each => each == options.ExpectedWidth ? 1 : 0);
        if (HasCountLine(first))
        {
            (long rows, dimension) = WordVectorFile.Counts(first[0])!.Value;
            promise = (first[0].Number, rows);
            CheckCounts(first, rows, dimension);
            lines.TryRead(out _);
        }

        width = dimension > MaxWidth ? throw TooWide(first[0], Source)
            : dimension > 0 ? (int)dimension
            : throw Source.Invalid($"line {first[0].Number}, column 1: expected a word and its numbers, "
                + $"but found {Excerpt.Quote(first[0].Text)}.");
    }

    // The count line is not confirmed until the last word is read.
    public override long? Rows => null;

    public override long InputDimension => width;

    internal override TableLayout Layout { get; } = TableLayout.OfIds("word");

    public override IEnumerable<string> Remarks =>
    [
        $"Each line is a word, which is the id, and {width:N0} numbers. "
            + (promise is var (line, _) ? $"Line {line} counts the words and the dimensions." : "There is no count line."),
        .. decoder.Remarks,
    ];

    private protected override bool TryReadRow(out TextLine line)
    {
        bool more = Lines.TryRead(out line);
        if (promise is var (countLine, rows) && more == (RowsClaimed == rows))
        {
            throw Source.Invalid(more
                ? $"line {line.Number}, column 1: there are more words than the {rows:N0} that line {countLine} counts."
                : $"it is cut short: line {countLine} counts {rows:N0} words, but there are {RowsClaimed:N0}.");
        }

        return more;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private protected override string? ParseRow<T>(TextLine line, Span<T> vector, PlainSideRows? side, int row)
    {
        ReadOnlySpan<byte> text = line.Text.TrimEnd(" \t"u8);
        int at = WordEnd(line, text), count = 0;
        side!.Set(row, 0, new Cell(CellKind.Text, decoder.Decode(text[..at].TrimStart((byte)' '))));
        for (; at < text.Length && count < vector.Length; count++)
        {
            while (text[at] is (byte)' ' or (byte)'\t')
            {
                at++;
            }

            int end = at + TextNumbers.ParseStart(text[at..], NumberSpellings.Point, out double value);
            double? parsed = value;
            if (end == at || (end < text.Length && text[end] != ' '))
            {
                end = at + new TextLine(Source, 0, text[at..]).NextWord().Length;
                parsed = NumberSpellings.Parse(text[at..end]);
            }

            if (!T.IsFinite(vector[count] = T.CreateTruncating(parsed ?? double.NaN)))
            {
                return $"{line.PlaceOf(text[at..])}: {NoCoordinate(text[at..end], parsed)}";
            }

            at = end;
        }

        return count == width && at == text.Length ? null
            : $"{line.PlaceOf(text[at..])}: the word has {WordVectorFile.Measure(line).Fields:N0} numbers, "
                + (promise is var (countLine, _) ? $"but line {countLine} says {width:N0}." : $"where others have {width:N0}.");
    }

    // "2 1" above "a 0.5" counts, but "7 3" above it is a word and its number.
    private static bool HasCountLine(LineChunk first) => WordVectorFile.Counts(first[0]) is var (_, dimension)
        && (first.Count == 1 || dimension == 1 || WordVectorFile.Measure(first[1]).Fields != 1
            || !DelimitedFile.IsText(first[1].Text));

    private void CheckCounts(LineChunk first, long rows, long dimension)
    {
        if (rows == 0 && first.Count == 1)
        {
            throw Source.Empty("it has no words.");
        }

        // Each number takes a digit and a blank at least.
        if (first.Count == 1 || (Int128)rows * dimension > Source.MaxLength)
        {
            throw Source.Invalid($"it is cut short: line {first[0].Number} counts {rows:N0} words of {dimension:N0} numbers, "
                + "which is more than the file holds.");
        }
    }

    /// <summary>Where the word ends. It has spaces if the line has fields to spare, and none of those is a number.</summary>
    private int WordEnd(TextLine line, ReadOnlySpan<byte> text)
    {
        ReadOnlySpan<byte> part = line.NextWord();
        int end = text.IndexOf(part) + part.Length;
        TextLine ahead = line;
        if (NumberSpellings.Parse(ahead.NextWord()) is not null)
        {
            return end;
        }

        int joined = end;
        for (int spare = WordVectorFile.Measure(new TextLine(Source, 0, text)).Fields - width; spare > 0; spare--)
        {
            part = line.NextWord();
            if (NumberSpellings.Parse(part) is not null)
            {
                return end;
            }

            joined += text[joined..].IndexOf(part) + part.Length;
        }

        return joined;
    }
}
