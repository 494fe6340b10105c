namespace Linden.Formats;

/// <summary>Parses lines of the form <c>[label[,label…][:weight]] [qid:N] index:value… [# comment]</c>.</summary>
internal sealed class SvmLightParser(Action<SvmLightParser> commit, bool skipsBadRows, bool keepsLabels, bool hasWeights) : IChunkParser
{
    public const byte CommentMark = (byte)'#';

    /// <summary>The last chunk's entries, with rows counted from its start and indices as written.</summary>
    public List<Entry> Entries { get; } = [];

    public int Rows { get; private set; }

    /// <summary>Each row's label, weight, query and comment; where they are not kept, those of the first row alone.</summary>
    public List<string> Labels { get; } = [];

    /// <summary>The last chunk's bad rows, counted among all its rows.</summary>
    public List<(int Row, string Cause)> Skipped { get; } = [];

    /// <summary>The first place where this parser met index 0.</summary>
    public TextPlace? Zero { get; private set; }

    /// <summary>The last chunk's largest index, where it first occurs; −1 if it has none.</summary>
    public (long Index, TextPlace Place) Largest { get; private set; }

    public static bool IsQuery(ReadOnlySpan<byte> word) => word.StartsWith("qid:"u8);

    /// <summary>Whether a word is numbers with commas between.</summary>
    public static bool IsLabel(ReadOnlySpan<byte> word)
    {
        foreach (Range label in word.Split((byte)','))
        {
            if (!TextNumbers.TryParse(word[label], out _))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether a line's first word may be label:weight. A line with an empty label starts with a blank.</summary>
    public static bool IsWeighted(TextLine line, ReadOnlySpan<byte> word) =>
        word.IndexOf((byte)':') is > 0 and int colon && line.Text[0] is not ((byte)' ' or (byte)'\t')
        && IsLabel(word[..colon]) && TextNumbers.TryParse(word[(colon + 1)..], out _);

    public void Parse(LineChunk chunk)
    {
        Entries.Clear();
        Labels.Clear();
        Skipped.Clear();
        (Rows, Largest) = (0, (-1, default));
        for (int i = 0; i < chunk.Count; i++)
        {
            int before = Entries.Count;
            try
            {
                ParseLine(chunk[i]);
            }
            catch (InvalidDataException fault)
            {
                if (!skipsBadRows)
                {
                    throw SkippingReader.Suggest(fault);
                }

                Entries.RemoveRange(before, Entries.Count - before);
                Skipped.Add((Rows + Skipped.Count, fault.Message));
            }
        }
    }

    public void Commit() => commit(this);

    private void ParseLine(TextLine line)
    {
        line.CutComment(CommentMark);
        ReadOnlySpan<byte> word = line.NextWord(), label = [], weight = [], query = [], largestWord = [], zeroWord = [];
        if (word.IsEmpty)
        {
            return;
        }

        if (hasWeights && IsWeighted(line, word))
        {
            label = word[..word.IndexOf((byte)':')];
            weight = word[(label.Length + 1)..];
            word = line.NextWord();
        }
        else if (!word.Contains((byte)':'))
        {
            label = IsLabel(word) ? word : throw line.Expected("a numeric label or index:value", word);
            word = line.NextWord();
        }

        if (IsQuery(word))
        {
            query = word[(word.IndexOf((byte)':') + 1)..];
            word = line.NextWord();
        }

        long largest = Largest.Index;
        for (; !word.IsEmpty; word = line.NextWord())
        {
            int colon = word.IndexOf((byte)':');
            long index = colon >= 0 ? line.Whole(word[..colon], "an index") : throw line.Expected("index:value", word);
            Entries.Add(new Entry(Rows, index, line.Finite(word[(colon + 1)..])));
            zeroWord = index == 0 && zeroWord.IsEmpty ? word : zeroWord;
            if (index > largest)
            {
                largest = index;
                largestWord = word;
            }
        }

        // Only a valid line counts towards the range of indices.
        Zero ??= zeroWord.IsEmpty ? null : line.PlaceOf(zeroWord);
        Largest = largestWord.IsEmpty ? Largest : (largest, line.PlaceOf(largestWord));
        if (keepsLabels || Rows == 0)
        {
            int mark = line.Text.IndexOf(CommentMark);
            Labels.Add(SvmLightLabels.Pack(label, weight, query, mark < 0 ? [] : line.Text[(mark + 1)..]));
        }

        Rows++;
    }
}
