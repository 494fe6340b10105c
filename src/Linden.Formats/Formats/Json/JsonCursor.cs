using System.Buffers;
using System.Text;

namespace Linden.Formats;

/// <summary>Cuts a stream of JSON into values by their brackets alone, so that other threads can parse them.</summary>
internal sealed class JsonCursor(Source source)
{
    public const int MaxValueLength = 128 << 20, MaxDepth = 64;

    private static readonly SearchValues<byte> Structure = SearchValues.Create("[]{}\"\n"u8);
    private static readonly SearchValues<byte> WordEnds = SearchValues.Create(",:[]{} \t\r\n"u8);

    private readonly Utf8Source text = new(source);
    private byte[] buffer = new byte[1 << 18];
    private int start;
    private int end;

    public JsonPlace Place { get; private set; } = new(1, 1);

    /// <summary>The next byte that is not blank, or −1 at the end.</summary>
    public int Peek()
    {
        while (start < end || Fill())
        {
            // Files joined end to end have a byte-order mark at each joint, and DOS ended a file with Ctrl-Z.
            if (buffer[start] == 0xEF && Ahead(3) is [_, 0xBB, 0xBF])
            {
                start += 3;
            }
            else if (buffer[start] is (byte)' ' or (byte)'\n' or (byte)'\r' or (byte)'\t' or 0x1A)
            {
                Skip(1);
            }
            else
            {
                return buffer[start];
            }
        }

        return -1;
    }

    /// <summary>The next bytes, fewer only at the end, without using them up.</summary>
    public ReadOnlySpan<byte> Ahead(int count)
    {
        while (end - start < count && Fill())
        {
        }

        return buffer.AsSpan(start, Math.Min(count, end - start));
    }

    /// <summary>Uses up bytes that were looked at. They stay valid until the next call.</summary>
    public ReadOnlySpan<byte> Skip(int count)
    {
        ReadOnlySpan<byte> passed = buffer.AsSpan(start, count);
        (Place, start) = (Place.After(passed), start + count);
        return passed;
    }

    public bool TrySkip(char mark) => Peek() == mark && !Skip(1).IsEmpty;

    public void Require(char mark, string what)
    {
        if (!TrySkip(mark))
        {
            throw Expected(what);
        }
    }

    public InvalidDataException Expected(string what) => source.Invalid(Peek() < 0
        ? $"{Place}: it is cut short; expected {what}."
        : $"{Place}: expected {what}, but found {Excerpt.Quote(Ahead(20))}.");

    /// <summary>The length of the next value. With <paramref name="withinLine"/> a broken one ends with its line.</summary>
    public int Measure(bool withinLine = false)
    {
        if (Peek() is < 0 or ',' or ':' or ']' or '}' && !withinLine)
        {
            throw Expected("a value");
        }

        bool isWord = Peek() is not ('[' or '{' or '"'), inText = false;
        for (int length = 0, depth = 0; ;)
        {
            ReadOnlySpan<byte> rest = buffer.AsSpan(Math.Min(start + length, end)..end);
            int found = isWord ? (withinLine ? rest.IndexOf((byte)'\n') : rest.IndexOfAny(WordEnds))
                : inText ? rest.IndexOfAny("\"\\\n"u8) : rest.IndexOfAny(Structure);
            if (found < 0)
            {
                length += rest.Length;
                if (Fill())
                {
                    continue;
                }

                return isWord || withinLine ? end - start : throw source.Invalid(
                    $"{Place.After(buffer.AsSpan(start..end))}: it is cut short, inside the value that starts at {Place}.");
            }

            byte mark = rest[found];
            if (isWord || (withinLine && mark == '\n'))
            {
                return length + found;
            }

            length += found + (mark == '\\' ? 2 : 1);
            inText ^= mark == '"';
            depth += mark is (byte)'[' or (byte)'{' ? 1 : mark is (byte)']' or (byte)'}' ? -1 : 0;
            if (depth > MaxDepth)
            {
                throw source.Invalid($"{Place.After(buffer.AsSpan(start, length - 1))}: "
                    + $"it is nested deeper than the limit of {MaxDepth} levels.");
            }

            if (depth == 0 && !inText)
            {
                return length;
            }
        }
    }

    /// <summary>Copies all that is left to a temporary file, which can be read more than once.</summary>
    public Source CopyRest()
    {
        FileStream spool = TemporaryFiles.CreateSpool();
        try
        {
            for (long done = 0; start < end || Fill(); done += end - start, start = end)
            {
                source.WriteSpool(spool, buffer.AsSpan(start..end), done);
            }

            return Source.OverSpool(source.Name, spool);
        }
        catch
        {
            spool.Dispose();
            throw;
        }
    }

    private bool Fill()
    {
        if (start > 0)
        {
            Array.Copy(buffer, start, buffer, 0, end - start);
            (start, end) = (0, end - start);
        }
        else if (end == buffer.Length)
        {
            Array.Resize(ref buffer, end < MaxValueLength ? 2 * end : throw source.Invalid(
                $"{Place}: this value is longer than the limit of {MaxValueLength >> 20} MiB."));
        }

        int count = text.Read(buffer.AsSpan(end));
        end += count;
        return count > 0;
    }
}

/// <summary>A place in JSON, whose one line may have billions of columns. Both numbers count from 1.</summary>
internal readonly record struct JsonPlace(long Line, long Column)
{
    public JsonPlace After(ReadOnlySpan<byte> text) => text.LastIndexOf((byte)'\n') is >= 0 and int last
        ? new(Line + text.Count((byte)'\n'), 1 + Encoding.UTF8.GetCharCount(text[(last + 1)..]))
        : new(Line, Column + Encoding.UTF8.GetCharCount(text));

    public override string ToString() => $"line {Line}, column {Column}";
}
