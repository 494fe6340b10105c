namespace Linden.Formats;

/// <summary>The lines of a text file that are not blank, ended by LF, CRLF or CR. For one thread at a time.</summary>
internal sealed class LineReader(Source source)
{
    /// <summary>The longest line, in bytes of UTF-8.</summary>
    public const int MaxLineLength = 128 << 20;

    private const int FirstBufferBytes = 1 << 18;

    private readonly Utf8Source text = new(source);
    private byte[] buffer = new byte[FirstBufferBytes];
    private int start;
    private int end;
    private long number;
    private bool afterCarriageReturn;
    private bool exhausted;
    private (int Start, long Number, bool AfterCarriageReturn)? held;

    public Source Source => source;

    /// <summary>If set, a line runs on past the line endings in a quoted cell, and has the number of its first part.</summary>
    public byte? Delimiter { get; set; }

    private Span<byte> Unread => buffer.AsSpan(start..end);

    private bool IsFull => end - (held?.Start ?? start) > MaxLineLength;

    // DOS ended a file with Ctrl-Z.
    private static ReadOnlySpan<byte> Blanks => " \t\f\u001a"u8;

    /// <summary>Gives the next line, which is valid until the next call.</summary>
    public bool TryRead(out TextLine line)
    {
        for (long first = number + 1; TryReadAny(out ReadOnlySpan<byte> bytes); first = number + 1)
        {
            // Files joined end to end have a byte-order mark at each joint.
            bytes = TextEncodings.WithoutMark(bytes);
            if (bytes is [> (byte)' ', ..] || bytes.ContainsAnyExcept(Blanks))
            {
                line = new TextLine(source, first, bytes);
                return true;
            }
        }

        line = default;
        return false;
    }

    /// <summary>Copies the next lines to a chunk until it has enough lines or bytes. False at the end.</summary>
    public bool Claim(LineChunk chunk, int mostLines, int enoughBytes)
    {
        chunk.Clear();
        while (chunk.Count < mostLines && chunk.Bytes < enoughBytes && TryRead(out TextLine line))
        {
            chunk.Add(line);
        }

        return chunk.Count > 0;
    }

    /// <summary>Keeps the text from here on, so that the first lines can be looked at, even in a pipe.</summary>
    public void Hold() => held = (start, number, afterCarriageReturn);

    /// <summary>Goes back to where <see cref="Hold"/> was called, and holds no longer.</summary>
    public void GoBack() => ((start, number, afterCarriageReturn), held) = (held!.Value, null);

    private bool TryReadAny(out ReadOnlySpan<byte> line)
    {
        if (afterCarriageReturn && (start < end || Fill()) && buffer[start] == '\n')
        {
            start++;
        }

        int length = LineEnd(0);
        if (Delimiter is { } delimiter && Unread[..length].Contains(Quotes.Mark))
        {
            length = RowEnd(length, delimiter);
            number += Quotes.LineEndings(Unread[..length]);
        }

        bool ended = start + length < end;
        line = Unread[..length];
        afterCarriageReturn = ended && buffer[start + length] == '\r';
        start += length + (ended ? 1 : 0);
        number++;
        return ended || length > 0;
    }

    /// <summary>Where in the unread text the next line ending, or the end of the file, is.</summary>
    private int LineEnd(int from)
    {
        int found;
        while ((found = Unread[from..].IndexOfAny((byte)'\n', (byte)'\r')) < 0)
        {
            from = end - start;
            if (!Fill())
            {
                return from;
            }
        }

        return from + found;
    }

    /// <summary>The same for the first line ending outside quotes, starting from the first line ending.</summary>
    private int RowEnd(int length, byte delimiter)
    {
        for (int at = 0; Unread[at..length].IndexOf(Quotes.Mark) is >= 0 and int gap; at++)
        {
            at += gap;
            if (!Quotes.StartsCell(TextEncodings.WithoutMark(Unread[..at]), delimiter))
            {
                continue;
            }

            int closing = Quotes.Closing(Unread, at);
            while ((closing < 0 || !Unread[(closing + 1)..].ContainsAnyExcept((byte)' ')) && !IsFull && Fill())
            {
                closing = Quotes.Closing(Unread, at);
            }

            if (closing >= 0 && Quotes.EndsCell(Unread[(closing + 1)..], delimiter))
            {
                int last = closing < length ? length : LineEnd(closing);
                if (closing < length || !Quotes.AreStray(Unread[..last], at, closing, delimiter))
                {
                    (at, length) = (closing, last);
                }
            }
        }

        return length;
    }

    /// <summary>Reads more after the unfinished line. False at the end of the file.</summary>
    private bool Fill()
    {
        if (exhausted)
        {
            return false;
        }

        int spent = held?.Start ?? start;
        if (spent > 0)
        {
            buffer.AsSpan(spent..end).CopyTo(buffer);
            (start, end, held) = (start - spent, end - spent, held is { } place ? place with { Start = 0 } : null);
        }
        else if (IsFull)
        {
            string others = start > 0 ? ", with the lines before it," : "";
            throw source.Invalid($"line {number + 1}{others} is longer than the limit of {MaxLineLength >> 20} MiB.");
        }
        else if (end == buffer.Length)
        {
            Array.Resize(ref buffer, 2 * end < MaxLineLength ? 2 * end : MaxLineLength + 1);
        }

        int before = end;
        while (end < buffer.Length && !exhausted)
        {
            int count = text.Read(buffer.AsSpan(end));
            (end, exhausted) = (end + count, count == 0);
        }

        return end > before;
    }
}
