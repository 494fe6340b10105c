namespace Linden.Formats;

/// <summary>The entries of word vectors as text: GloVe's, and with a count line first, word2vec's and fastText's.</summary>
internal static class WordVectorFile
{
    public const string Glove = "glove", Word2Vec = "word2vec";

    public static FileFormat GloveDescriptor => Descriptor(Glove, ".glove", StartsWithWord) with { WrittenEndings = [".txt"] };

    public static FileFormat Word2VecDescriptor => Descriptor(Word2Vec, ".vec", StartsWithCounts) with
    {
        HasSignature = BinaryWordReader.Recognises,
    };

    public static bool IsNamedAsWords(string path) => GloveDescriptor.MatchesName(path) || Word2VecDescriptor.MatchesName(path);

    /// <summary>The numbers of words and of dimensions, if a line has just these.</summary>
    public static (long Rows, long Dimension)? Counts(TextLine line) =>
        TextNumbers.TryParseWhole(line.NextWord(), out long rows) && TextNumbers.TryParseWhole(line.NextWord(), out long width)
        && line.NextWord().IsEmpty ? (rows, width) : null;

    /// <summary>How many fields a line has after its first, and how many of these are numbers.</summary>
    public static (int Fields, int Numbers) Measure(TextLine line)
    {
        (int fields, int numbers) = (0, 0);
        line.NextWord();
        for (; line.NextWord() is { IsEmpty: false } field; fields++)
        {
            numbers += NumberSpellings.Parse(field) is null ? 0 : 1;
        }

        return (fields, numbers);
    }

    private static FileFormat Descriptor(string name, string ending, Func<ReadOnlySpan<byte>, bool> recognises) =>
        new(name, [ending], recognises, Open)
        {
            Create = (file, dimension, options) => new WordVectorWriter(file, dimension, options, name == Word2Vec),
            IsGuessed = true,
            IsText = true,
            StartsWithRows = name == Word2Vec,
            SideSupport = SideSupport.Id,
        };

    private static VectorReader Open(Source source, ReadOptions options)
    {
        if (BinaryWordReader.Recognises(source.Head))
        {
            return new BinaryWordReader(source, options);
        }

        bool guessed = options.Format is null && !IsNamedAsWords(source.ContentName);
        LineReader lines = guessed ? DelimitedFile.Lines(source, options) : new LineReader(source);
        var first = new LineChunk(source);
        lines.Hold();
        while (Sample.WantsMore(first.Count, first.Bytes) && lines.TryRead(out TextLine line))
        {
            first.Add(line);
        }

        lines.GoBack();
        return first.Count == 0 ? throw source.Empty("it has no words.")
            : guessed && IsTable(first, options) ? DelimitedFile.Open(lines, options, DelimitedFile.Csv)
            : new WordVectorReader(lines, first, options);
    }

    /// <summary>Whether the first lines show a table after all: with a header, or a stray word among numbers.</summary>
    private static bool IsTable(LineChunk first, ReadOptions options)
    {
        if (options.HeaderLine is not null || options.Delimiter is not null || options.DecimalMark is not null)
        {
            return true;
        }

        int numbers = 0;
        for (int i = 0; i < first.Count; i++)
        {
            numbers += NumberSpellings.Parse(first[i].NextWord()) is null ? 0 : 1;
        }

        TextLine top = first[0];
        top.NextWord();
        bool countsUp = top.NextWord() is [(byte)'0'] && top.NextWord() is [(byte)'1'] && top.NextWord() is [(byte)'2'];
        return Counts(first[0]) is null && (2 * numbers >= first.Count || countsUp);
    }

    private static bool StartsWithWord(ReadOnlySpan<byte> head)
    {
        TextLine line = FirstLine(TextEncodings.Narrow(head), out ReadOnlySpan<byte> rest);

        // The head may end inside the line's last number.
        (int fields, int numbers) = Measure(line);
        return numbers >= 2 && numbers >= fields - (rest.IsEmpty ? 1 : 0) && !line.Text.Contains((byte)'\t')
            && NumberSpellings.Parse(line.NextWord()) is null;
    }

    public static bool StartsWithCounts(ReadOnlySpan<byte> head)
    {
        TextLine line = FirstLine(TextEncodings.Narrow(head), out ReadOnlySpan<byte> rest);
        TextLine next = FirstLine(rest, out _);
        return Counts(line) is var (_, width) && (Measure(next).Fields > 1 || !DelimitedFile.IsText(head)
            || (width == 1 && NumberSpellings.Parse(next.NextWord()) is null));
    }

    public static TextLine FirstLine(ReadOnlySpan<byte> text, out ReadOnlySpan<byte> rest)
    {
        text = text.TrimStart("\r\n"u8);
        int length = text.IndexOfAny("\r\n"u8) is >= 0 and int end ? end : text.Length;
        rest = text[length..];
        return new TextLine(null!, 0, text[..length]);
    }
}
