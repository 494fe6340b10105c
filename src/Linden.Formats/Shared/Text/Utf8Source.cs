using System.Text;

namespace Linden.Formats;

/// <summary>A source's text in order, with UTF-16 and UTF-32 turned into UTF-8.</summary>
internal sealed class Utf8Source(Source source)
{
    private const int BlockBytes = 1 << 15;

    private readonly Decoder? decoder = TextEncodings.Wide(source.Head)?.GetDecoder();
    private readonly Encoder encoder = Encoding.UTF8.GetEncoder();
    private byte[]? stored;
    private char[]? characters;
    private byte[]? converted;
    private ReadOnlyMemory<byte> unread;

    /// <summary>Reads some bytes; none only at the end. A broken character becomes U+FFFD, which no number has.</summary>
    public int Read(Span<byte> buffer)
    {
        if (decoder is null)
        {
            return source.Read(buffer);
        }

        if (unread.IsEmpty)
        {
            stored ??= new byte[BlockBytes];
            characters ??= new char[BlockBytes];
            converted ??= new byte[2 * BlockBytes];
            int read = source.Read(stored);
            int length = decoder.GetChars(stored.AsSpan(0, read), characters, flush: read < BlockBytes);
            unread = converted.AsMemory(0, encoder.GetBytes(characters.AsSpan(0, length), converted, flush: read < BlockBytes));
        }

        int count = Math.Min(buffer.Length, unread.Length);
        unread.Span[..count].CopyTo(buffer);
        unread = unread[count..];
        return count;
    }
}
