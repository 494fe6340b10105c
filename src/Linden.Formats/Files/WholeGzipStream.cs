using System.IO.Compression;

namespace Linden.Formats;

/// <summary>
/// Decompresses gzip, and throws <see cref="InvalidDataException"/> unless it is whole. GZipStream accepts a truncated file,
/// unless the application sets a process-wide switch. So it is fed one extra byte after the end: a finished stream leaves that byte
/// unread, and a truncated one consumes it and asks for more.
/// </summary>
internal sealed class WholeGzipStream : SpanStream
{
    // More zeros than a member can end with, so they are padding up to a block's size.
    private const int MinPadding = 12;

    private readonly Feed feed;
    private readonly GZipStream gzip;

    public WholeGzipStream(Stream packed)
    {
        // GZipStream asks for a few kilobytes at a time, which would be a system call each.
        feed = new Feed(new BufferedStream(packed, 1 << 18));
        gzip = new GZipStream(feed, CompressionMode.Decompress);
    }

    public override int Read(Span<byte> buffer)
    {
        int count = gzip.Read(buffer);
        if (count == 0 && !buffer.IsEmpty && !feed.HasEnded)
        {
            // It stopped at bytes that start no member. Unless they are padding, they may be a damaged one.
            for (byte[] spare = new byte[1 << 12]; !feed.HasEnded;)
            {
                _ = feed.Read(spare);
            }

            return feed.LastZeros >= MinPadding ? 0 : throw new InvalidDataException();
        }

        return count > 0 && feed.HasEnded ? throw new InvalidDataException() : count;
    }

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        feed.Dispose();
        base.Dispose(disposing);
    }

    private sealed class Feed(Stream packed) : SpanStream
    {
        public bool HasEnded { get; private set; }

        /// <summary>How many zero bytes end what has been read.</summary>
        public long LastZeros { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            int count = HasEnded ? throw new InvalidDataException() : packed.Read(buffer);
            if (count == 0)
            {
                (HasEnded, buffer[0]) = (true, 0);
                return 1;
            }

            int last = buffer[..count].LastIndexOfAnyExcept((byte)0);
            LastZeros = last < 0 ? LastZeros + count : count - 1 - last;
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            packed.Dispose();
            base.Dispose(disposing);
        }
    }
}
