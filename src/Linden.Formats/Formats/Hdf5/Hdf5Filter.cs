using System.Buffers.Binary;
using System.IO.Compression;

namespace Linden.Formats;

/// <summary>One step of the pipeline that a data set's chunks went through, and how to undo it.</summary>
internal sealed record Hdf5Filter(long Id, long[] Parameters)
{
    private const int Deflate = 1, Shuffle = 2, Fletcher32 = 3, NBit = 5, ScaleOffset = 6, Lzf = 32000;

    /// <summary>The filter's name, if Linden cannot undo it.</summary>
    public string? Unsupported => Id switch
    {
        Deflate or Shuffle or Fletcher32 or Lzf => null,

        // N-bit leaves a type alone that uses all its bits, and notes that in its second parameter.
        NBit => Parameters is [_, 1, ..] ? null : "nbit",
        ScaleOffset => Parameters is [0 or 2, _, _, _, 1 or 2 or 4 or 8, _, _, _, _, _, ..] ? null : "scaleoffset",
        4 => "szip",
        307 => "bzip2",
        32001 or 32026 => "Blosc",
        32004 => "LZ4",
        32008 => "bitshuffle",
        32013 => "ZFP",
        32015 => "Zstandard",
        _ => $"number {Id}",
    };

    public static Hdf5Filter[] ReadPipeline(Hdf5Cursor message)
    {
        bool old = message.Byte() == 1;
        var filters = new Hdf5Filter[message.Byte()];
        message.Skip(old ? 6 : 0);
        for (int i = 0; i < filters.Length; i++)
        {
            long id = message.Number(2), nameBytes = old || id >= 256 ? message.Number(2) : 0, count = message.Skip(2).Number(2);
            filters[i] = new(id, [.. message.Skip(nameBytes).Bytes(4 * count).Chunk(4).Select(each => Hdf5Cursor.Number(each))]);
            message.Skip(old ? 4 * (count % 2) : 0);
        }

        return filters;
    }

    /// <param name="stored">What the filter gave.</param>
    /// <param name="room">At least the size of what it was given.</param>
    public ArraySegment<byte> Undo(ArraySegment<byte> stored, int room) => Id switch
    {
        Deflate => Inflate(stored, Unpacked(stored, room)),
        Shuffle => Unshuffle(stored, (int)Parameters[0]),
        Fletcher32 => Checked(stored),
        ScaleOffset => Rescale(stored, room),
        Lzf => Expand(stored, Unpacked(stored, room)),
        _ => stored,
    };

    /// <summary>A chunk's shape may be false, but its bytes can unpack to only so many. LZF packs less well than deflate.</summary>
    private static int Unpacked(ArraySegment<byte> stored, int room) => (int)Math.Min(room, (long)stored.Count * Source.MaxGzipRatio);

    private static ArraySegment<byte> Inflate(ArraySegment<byte> stored, int room)
    {
        using var stream = new ZLibStream(new MemoryStream(stored.Array!, stored.Offset, stored.Count), CompressionMode.Decompress);
        byte[] plain = GC.AllocateUninitializedArray<byte>(room);
        return new(plain, 0, stream.ReadAtLeast(plain, room, throwOnEndOfStream: false));
    }

    private static byte[] Unshuffle(ReadOnlySpan<byte> stored, int size)
    {
        // Bytes after the last whole item stay where they are.
        byte[] plain = stored.ToArray();
        for (int part = 0, count = stored.Length / size; part < size; part++)
        {
            ReadOnlySpan<byte> plane = stored.Slice(part * count, count);
            for (int i = 0, to = part; i < plane.Length; i++, to += size)
            {
                plain[to] = plane[i];
            }
        }

        return plain;
    }

    private static ArraySegment<byte> Checked(ArraySegment<byte> stored)
    {
        const int Modulus = ushort.MaxValue;
        ReadOnlySpan<byte> data = stored.AsSpan()[..^4];
        long low = 0, high = 0;
        for (int i = 0; i < data.Length; i += 2)
        {
            high += low += (data[i] << 8) | (i + 1 < data.Length ? data[i + 1] : 0);
            if ((i & Modulus) == 0)
            {
                (low, high) = (low % Modulus, high % Modulus);
            }
        }

        // Before 1.6.3, HDF5 swapped the bytes of each half, which multiplies it by 256.
        long sum = Hdf5Cursor.Number(stored.AsSpan()[^4..]);
        bool Matches(int factor) => ((factor * low) - (sum & Modulus)) % Modulus == 0 && ((factor * high) - (sum >> 16)) % Modulus == 0;
        return Matches(1) || Matches(256) ? stored[..^4] : throw new InvalidDataException("A chunk's Fletcher-32 checksum is wrong.");
    }

    private static ArraySegment<byte> Expand(ReadOnlySpan<byte> packed, int room)
    {
        byte[] plain = GC.AllocateUninitializedArray<byte>(room);
        int written = 0;
        for (int read = 0; read < packed.Length;)
        {
            // The top three bits are 0 before literal bytes, and otherwise the length of a repeat.
            (int length, int low) = Math.DivRem((int)packed[read++], 32);
            if (length == 0)
            {
                packed.Slice(read, low + 1).CopyTo(plain.AsSpan(written));
                (read, written) = (read + low + 1, written + low + 1);
                continue;
            }

            length += 2 + (length == 7 ? packed[read++] : 0);
            for (int distance = (low << 8) + packed[read++] + 1; length > 0; length--, written++)
            {
                plain[written] = plain[written - distance];
            }
        }

        return new(plain, 0, written);
    }

    /// <summary>Each item is stored as its distance from the chunk's least, in as few bits as the greatest needs.</summary>
    private ArraySegment<byte> Rescale(ArraySegment<byte> stored, int room)
    {
        const int HeaderBytes = 21;
        (bool isFloat, int digits, long count, int size) = (Parameters[0] == 0, (int)Parameters[1], Parameters[2], (int)Parameters[4]);
        (bool bigEndian, bool hasFill, long fill) = (Parameters[6] == 1, Parameters[7] == 1, Parameters[8] | (Parameters[9] << 32));
        if (!isFloat && digits == 8 * size)
        {
            return stored;
        }

        int bits = BinaryPrimitives.ReadInt32LittleEndian(stored);
        long least = Hdf5Cursor.Number(stored.AsSpan(5, Math.Min(8, (int)stored[4])));
        byte[] plain = count * size <= room && (uint)bits <= 8 * size
            ? new byte[count * size]
            : throw new InvalidDataException("A chunk's scale-offset header is wrong.");
        (float singleScale, double scale) = (MathF.Pow(10, digits), Math.Pow(10, digits));
        UInt128 window = 0;
        for (int i = 0, read = HeaderBytes, held = 0; i < count; i++)
        {
            long item;
            if (bits == 8 * size)
            {
                item = Hdf5Cursor.Number(stored.AsSpan(HeaderBytes + (i * size), size));
            }
            else
            {
                for (; held < bits; held += 8)
                {
                    window = (window << 8) | stored[read++];
                }

                long ones = (1L << bits) - 1, code = (long)(window >> (held -= bits)) & ones;
                item = hasFill && code == ones ? fill
                    : !isFloat ? least + code
                    : size == 4 ? BitConverter.SingleToInt32Bits((code / singleScale) + BitConverter.Int32BitsToSingle((int)least))
                    : BitConverter.DoubleToInt64Bits((code / scale) + BitConverter.Int64BitsToDouble(least));
            }

            for (int part = 0; part < size; part++)
            {
                plain[(i * size) + (bigEndian ? size - 1 - part : part)] = (byte)(item >> (8 * part));
            }
        }

        return plain;
    }
}
