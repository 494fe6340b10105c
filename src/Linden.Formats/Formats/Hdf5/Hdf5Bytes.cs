namespace Linden.Formats;

/// <summary>An HDF5 file's bytes by address, and its superblock's word on how addresses are stored.</summary>
internal sealed class Hdf5Bytes
{
    private readonly long origin;

    public Hdf5Bytes(Source source)
    {
        Source = source;

        // A user block of 512 bytes, or a doubling of that, may come first.
        while (!Hdf5File.Recognises(Read(origin, 8)))
        {
            origin = Math.Max(512, 2 * origin);
        }

        Hdf5Cursor superblock = At(origin + 8);
        superblock.Skip(superblock.Byte() < 2 ? 4 : 0);
        (AddressBytes, LengthBytes) = (superblock.Byte(), superblock.Byte());
    }

    public Source Source { get; }

    public int AddressBytes { get; }

    public int LengthBytes { get; }

    public Hdf5Cursor At(long position) => new(this, position);

    /// <summary>The position in the file of a stored address.</summary>
    public long Address(ReadOnlySpan<byte> stored) =>
        stored.ContainsAnyExcept(byte.MaxValue) ? Address(Hdf5Cursor.Number(stored)) : Hdf5Cursor.Undefined;

    public long Address(long stored) => origin + stored;

    public void Require(long position, Int128 count)
    {
        if (position < 0 || count < 0 || position + count > Source.Length)
        {
            throw new InvalidDataException($"{count:N0} bytes from byte {position:N0} on lie outside it.");
        }
    }

    public byte[] Read(long position, long count)
    {
        Require(position, count);
        byte[] bytes = GC.AllocateUninitializedArray<byte>(checked((int)count));
        Source.ReadAt(position, bytes);
        return bytes;
    }

    /// <summary>Where the first message of each type starts in an object's header, and whether it is kept elsewhere.</summary>
    public Dictionary<int, (long Position, bool IsShared)> Messages(long address)
    {
        const int Continuation = 0x10;
        Hdf5Cursor head = At(address);
        bool old = head.Byte() == 1;
        int flags = old ? 0 : head.Expect("HDR").Skip(1).Byte();
        long size = old ? head.Skip(7).Number(4)
            : head.Skip(((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0)).Number(1 << (flags & 3));
        List<(long Start, long Size)> blocks = [(head.Position + (old ? 4 : 0), size)];
        int prefix = old ? 8 : (flags & 4) != 0 ? 6 : 4;
        Dictionary<int, (long, bool)> messages = [];
        for (int i = 0; i < blocks.Count; i++)
        {
            for (long at = blocks[i].Start; at + prefix <= blocks[i].Start + blocks[i].Size; at += prefix + size)
            {
                ReadOnlySpan<byte> fields = Read(at, prefix).AsSpan();
                int typeBytes = old ? 2 : 1, type = (int)Hdf5Cursor.Number(fields[..typeBytes]);
                size = Hdf5Cursor.Number(fields.Slice(typeBytes, 2));
                messages.TryAdd(type, (at + prefix, (fields[typeBytes + 2] & 2) != 0));
                if (type == Continuation)
                {
                    // A new block starts with a signature and ends with a checksum.
                    Hdf5Cursor next = At(at + prefix);
                    (long, long) block = (next.Address() + (old ? 0 : 4), next.Length() - (old ? 0 : 8));
                    blocks.Add(blocks.Contains(block) ? throw new InsufficientExecutionStackException() : block);
                }
            }
        }

        return messages;
    }

    /// <summary>The objects of one collection of the global heap, which holds strings of variable length.</summary>
    public Dictionary<long, string> Strings(long address)
    {
        byte[] heap = Read(address, At(address).Expect("GCOL").Skip(4).Length());
        Dictionary<long, string> strings = [];
        int prefix = (8 + LengthBytes + 7) & ~7;
        for (int at = prefix; at + prefix <= heap.Length && Hdf5Cursor.Number(heap.AsSpan(at, 2)) is > 0 and long index;)
        {
            int length = checked((int)Hdf5Cursor.Number(heap.AsSpan(at + 8, LengthBytes)));
            strings[index] = TextEncodings.Decode(heap.AsSpan(at + prefix, length));
            at += prefix + ((length + 7) & ~7);
        }

        return strings;
    }
}
