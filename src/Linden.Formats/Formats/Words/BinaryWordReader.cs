using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Unicode;

namespace Linden.Formats;

/// <summary>Reads word2vec's binary format: a line of counts, and then each word, a space and its numbers as float32.</summary>
internal sealed class BinaryWordReader : VectorReader
{
    private const int MaxWordLength = 1 << 16, MaxWidth = 1 << 24, NumbersOfText = 4;

    // No trained vector comes near this, but a third of the floats that are read out of step pass it.
    private const float Absurd = 1e15f;

    private static readonly NumberType Stored = new(NumberKind.Float, sizeof(float), BigEndian: false);

    private readonly TextDecoder decoder;
    private readonly ArrayBufferWriter<byte> word = new();
    private readonly byte[] buffer = new byte[1 << 18];
    private readonly long rows;
    private int start, end;
    private long claimed;

    public BinaryWordReader(Source source, ReadOptions options)
        : base(source, WordVectorFile.Word2Vec)
    {
        decoder = new TextDecoder(source, options);
        (rows, InputDimension) = Counts(source.Head, out int length)!.Value;
        if (InputDimension > MaxWidth || (Int128)rows * InputDimension * sizeof(float) > source.MaxLength)
        {
            throw source.Invalid(
                $"it is cut short: line 1 counts {rows:N0} words of {InputDimension:N0} numbers, which is more than the file holds.");
        }

        source.ReadHeader(length);
    }

    // The count line is not confirmed until the last word is read.
    public override long? Rows => null;

    public override long InputDimension { get; }

    public override Precision Precision => Precision.Float32;

    public override IEnumerable<string> Remarks => ["It is in word2vec's binary format, and the words are the ids.", .. decoder.Remarks];

    internal override TableLayout Layout { get; } = TableLayout.OfIds("word");

    internal override string StoredType => Stored.Name;

    /// <summary>Whether a line of counts is followed by a word and then bytes that do not spell numbers.</summary>
    public static bool Recognises(ReadOnlySpan<byte> head)
    {
        if (Counts(head, out int length) is not ( > 0, > 0 and long width) || head[length..].IndexOf((byte)' ') is not (>= 0 and int space))
        {
            return false;
        }

        ReadOnlySpan<byte> rest = head[length..], vector = rest[(space + 1)..];
        vector = vector[..(int)Math.Min(vector.Length, Math.Min(width, MaxWidth) * sizeof(float))];
        int numbers = WordVectorFile.Measure(WordVectorFile.FirstLine(rest, out _)).Numbers;
        return numbers < Math.Min(width, NumbersOfText) && (!DelimitedFile.IsText(head) || (numbers == 0 && !Utf8.IsValid(vector)));
    }

    private protected override bool ClaimRows<T>(Batch<T> batch, int maxRows)
    {
        batch.Reset(claimed, (int)Math.Min(Math.Min(maxRows, MaxWidth / InputDimension), rows - claimed), InputDimension);
        if (batch.Rows == 0)
        {
            SkipLineEnds();
            return HasMore() ? throw Source.Invalid($"there is more after the {rows:N0} words that line 1 counts.") : false;
        }

        string[] words = new string[batch.Rows];
        Span<byte> bytes = Stored.Staging(batch);
        for (int row = 0, size = (int)InputDimension * sizeof(float); row < words.Length; row++, claimed++)
        {
            words[row] = ReadWord();
            ReadVector(bytes.Slice(row * size, size), words[row]);
        }

        batch.Side = PlainSideRows.OfTexts(words);
        return true;
    }

    private protected override void DecodeRows<T>(Batch<T> batch) => Stored.Convert(Stored.Staging(batch), batch.Values);

    private static (long Rows, long Dimension)? Counts(ReadOnlySpan<byte> head, out int length)
    {
        length = head.IndexOf((byte)'\n') + 1;
        return WordVectorFile.Counts(new TextLine(null!, 0, head[..length].TrimEnd("\r\n"u8)));
    }

    private string ReadWord()
    {
        SkipLineEnds();
        word.ResetWrittenCount();
        for (int space = -1; space < 0;)
        {
            ReadOnlySpan<byte> rest = word.WrittenCount < MaxWordLength ? Unread()
                : throw Source.Invalid($"it is damaged: word {claimed + 1:N0} does not end within {MaxWordLength:N0} bytes.");
            space = rest.IndexOf((byte)' ');
            word.Write(space < 0 ? rest : rest[..space]);
            start += space < 0 ? rest.Length : space + 1;
        }

        return decoder.Decode(word.WrittenSpan);
    }

    private void ReadVector(Span<byte> vector, string name)
    {
        for (int done = 0, count; done < vector.Length; done += count, start += count)
        {
            count = Math.Min(Unread().Length, vector.Length - done);
            Unread()[..count].CopyTo(vector[done..]);
        }

        // The rest of a word with a space would shift the numbers, and the next word would absorb the shift unnoticed.
        bool isShifted = vector.IndexOf((byte)' ') is > 0 and int space && space % sizeof(float) == sizeof(float) - 1
            && !vector[..space].ContainsAnyExceptInRange((byte)'!', (byte)'~');
        foreach (float number in MemoryMarshal.Cast<byte, float>(vector))
        {
            isShifted |= Math.Abs(number) is > Absurd and <= float.MaxValue;
        }

        if (isShifted)
        {
            throw Source.Invalid($"the numbers of word {claimed + 1:N0}, {Excerpt.Quote(name)}, are out of step. The file is "
                + "damaged, or a word has a space, which only word2vec's text format can hold.");
        }
    }

    // The original program ends each vector with a line feed, and gensim does not.
    private void SkipLineEnds()
    {
        while (HasMore() && buffer[start] == '\n')
        {
            start++;
        }
    }

    private ReadOnlySpan<byte> Unread() => HasMore() ? buffer.AsSpan(start..end)
        : throw Source.Invalid($"it is cut short: line 1 counts {rows:N0} words, but there are {claimed:N0}.");

    private bool HasMore()
    {
        if (start == end)
        {
            (start, end) = (0, Source.Read(buffer));
        }

        return start < end;
    }
}
