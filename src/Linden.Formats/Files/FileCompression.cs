using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace Linden.Formats;

/// <summary>A compression that is taken off an input. Each library is loaded only when its format is met.</summary>
/// <param name="Name">As messages give it.</param>
/// <param name="Unpack">Wraps the packed bytes in a stream that throws unless they are whole.</param>
internal sealed record FileCompression(string Name, Func<Stream, Stream> Unpack)
{
    public const string Gzip = "gzip", Zip = "zip";

    private const int BlockBytes = 1 << 16, MaxZstdWindowLog = 31;

    private static readonly string[] Endings = [".gz", ".bz2", ".xz", ".zst", ".zstd", ".zip"];

    public static FileCompression? Of(ReadOnlySpan<byte> head) => head switch
    {
        [0x1f, 0x8b] or [0x1f, 0x8b, 8, ..] => new(Gzip, packed => new WholeGzipStream(packed)),
        [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, 0x59, ..] or [(byte)'B', (byte)'Z', (byte)'h', _, 0x17, 0x72, ..] =>
            new("bzip2", packed => new BlockStream(Members(packed, OpenBzip2))),
        [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..] => new("xz", packed => new BlockStream(Members(packed, OpenXz))),

        // pzstd starts with a skippable frame. A method group here would load the library for every file.
        [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] => new("zstd", packed => OpenZstd(packed)),
        _ => null,
    };

    /// <summary>The ending of a compression that a name has, or else "".</summary>
    public static string EndingOf(string path) =>
        Array.Find(Endings, ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase)) ?? "";

    /// <summary>Refuses an output name that promises a compression that Linden does not write.</summary>
    public static void RequireWritable(string path)
    {
        if (EndingOf(path) is not ("" or ".gz") and string ending)
        {
            throw new NotSupportedException($"{path}: Linden reads {ending} files, but writes only gzip. End the name in .gz instead.");
        }
    }

    private static BZip2Stream OpenBzip2(Stream packed) =>
        BZip2Stream.Create(packed, SharpCompress.Compressors.CompressionMode.Decompress, decompressConcatenated: false, leaveOpen: true);

    private static XZStream OpenXz(Stream packed) => new(packed);

    private static DecompressionStream OpenZstd(Stream packed)
    {
        var zstd = new DecompressionStream(packed, checkEndOfStream: true, leaveOpen: false);
        zstd.SetParameter(ZSTD_dParameter.ZSTD_d_windowLogMax, MaxZstdWindowLog);
        return zstd;
    }

    /// <summary>Unpacks streams that were joined end to end. Left to itself, a library may stop quietly after the first.</summary>
    private static IEnumerable<ReadOnlyMemory<byte>> Members(Stream packed, Func<Stream, Stream> open)
    {
        byte[] block = new byte[BlockBytes];
        using var feed = new Feed(packed);
        while (feed.SkipPadding())
        {
            using Stream member = open(feed);
            for (int count; (count = member.Read(block, 0, block.Length)) > 0;)
            {
                yield return block.AsMemory(0, count);
            }
        }
    }

    /// <summary>Gives a library all the bytes that it asks for, and throws at the end, where a whole stream asks for none.</summary>
    private sealed class Feed(Stream packed) : SpanStream
    {
        private readonly byte[] bytes = new byte[BlockBytes];
        private int start, end;

        /// <summary>Passes over zeros, and returns whether anything follows.</summary>
        public bool SkipPadding()
        {
            while (HasMore() && bytes[start] == 0)
            {
                start++;
            }

            Position = 0;
            return HasMore();
        }

        public override int ReadByte()
        {
            Position++;
            return HasMore() ? bytes[start++] : throw new InvalidDataException();
        }

        public override int Read(Span<byte> buffer)
        {
            for (int done = 0, count; done < buffer.Length; done += count, start += count)
            {
                count = HasMore() ? Math.Min(end - start, buffer.Length - done) : throw new InvalidDataException();
                bytes.AsSpan(start, count).CopyTo(buffer[done..]);
            }

            Position += buffer.Length;
            return buffer.Length;
        }

        private bool HasMore()
        {
            if (start == end)
            {
                (start, end) = (0, packed.Read(bytes));
            }

            return start < end;
        }
    }
}
