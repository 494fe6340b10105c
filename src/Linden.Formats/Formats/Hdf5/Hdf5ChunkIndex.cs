using System.Numerics;

namespace Linden.Formats;

/// <summary>A stored chunk: its place in the grid of chunks, its bytes, and a bit for each filter that was skipped.</summary>
internal readonly record struct Hdf5Chunk(long[] Place, long Address, long Size, long SkippedFilters);

/// <summary>Lists a data set's chunks from each of HDF5's kinds of index (the file format specification, appendix C).</summary>
/// <param name="file">The file.</param>
/// <param name="chunk">A chunk's shape.</param>
/// <param name="chunkBytes">A chunk's size before any filter.</param>
/// <param name="maxShape">The data set's greatest shape, with −1 for no limit.</param>
internal sealed class Hdf5ChunkIndex(Hdf5Bytes file, long[] chunk, long chunkBytes, long[] maxShape)
{
    private const int SignatureVersionAndKind = 6, ChecksumBytes = 4;

    private readonly HashSet<long> visited = [];

    /// <summary>Reads on from the index's type in a layout message of version 4 or 5.</summary>
    public IEnumerable<Hdf5Chunk> Read(Hdf5Cursor layout, bool singleIsFiltered)
    {
        int type = layout.Byte();
        (long size, long skipped) = type == 1 && singleIsFiltered ? (layout.Length(), layout.Number(4)) : (chunkBytes, 0);
        long address = layout.Skip(type switch { 3 => 1, 4 => 5, 5 => 6, _ => 0 }).Address();
        return address == Hdf5Cursor.Undefined ? [] : type switch
        {
            1 => [new(new long[chunk.Length], address, size, skipped)],
            2 => Implicit(address),
            3 => FixedArray(address),
            4 => ExtensibleArray(address),
            5 => Tree2(address),
            _ => throw new NotSupportedException($"Its chunk index is of type {type}."),
        };
    }

    public IEnumerable<Hdf5Chunk> Tree1(long address)
    {
        if (address == Hdf5Cursor.Undefined)
        {
            return [];
        }

        Hdf5Cursor node = Visit(address).Expect("TREE\x01");
        (int level, long count) = (node.Byte(), node.Number(2));
        int keyBytes = 16 + (8 * chunk.Length), entryBytes = keyBytes + file.AddressBytes;
        return node.Skip(2 * file.AddressBytes).Bytes(count * entryBytes).Chunk(entryBytes).SelectMany(entry =>
        {
            long child = file.Address(entry.AsSpan(keyBytes));
            return level > 0 ? Tree1(child) : [new(
                [.. chunk.Select((length, axis) => Field(entry, 8 + (8 * axis), 8) / length)],
                child, Field(entry, 0, 4), Field(entry, 4, 4))];
        });
    }

    private static long Field(byte[] entry, int start, int bytes) => Hdf5Cursor.Number(entry.AsSpan(start, bytes));

    private static int BytesFor(long greatest) => (BitOperations.Log2((ulong)greatest) / 8) + 1;

    private Hdf5Cursor Visit(long address)
    {
        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        return visited.Add(address) ? file.At(address) : throw new InsufficientExecutionStackException();
    }

    private Hdf5Cursor Block(long address, string signature) => Visit(address).Expect(signature).Skip(2 + file.AddressBytes);

    private long Across(int axis) => ((maxShape[axis] - 1) / chunk[axis]) + 1;

    /// <summary>Arrays number their chunks over the greatest shape, not the current one, and the unlimited axis is slowest.</summary>
    private long[] Place(long number)
    {
        long[] place = new long[chunk.Length];
        int slowest = Math.Max(0, Array.IndexOf(maxShape, -1));
        for (int axis = chunk.Length - 1; axis >= 0; axis--)
        {
            if (axis != slowest)
            {
                (number, place[axis]) = Math.DivRem(number, Across(axis));
            }
        }

        place[slowest] = number;
        return place;
    }

    /// <summary>An address, and after it a filtered chunk's size and mask. The size takes the bytes that the other two leave.</summary>
    private Hdf5Chunk Entry(long[] place, byte[] entry, int bytes) => new(
        place,
        file.Address(entry.AsSpan(0, file.AddressBytes)),
        bytes == file.AddressBytes ? chunkBytes : Field(entry, file.AddressBytes, bytes - file.AddressBytes - 4),
        bytes == file.AddressBytes ? 0 : Field(entry, bytes - 4, 4));

    private IEnumerable<Hdf5Chunk> Entries(Hdf5Cursor at, long first, long count, int bytes) =>
        at.Bytes(count * bytes).Chunk(bytes).Select((entry, i) => Entry(Place(first + i), entry, bytes))
            .Where(each => each.Address != Hdf5Cursor.Undefined);

    /// <summary>The entries of a data block. A large one has pages, and a bit for each says whether it was ever written.</summary>
    private IEnumerable<Hdf5Chunk> Pages(Hdf5Cursor at, long first, long count, int bytes, long page, byte[] written, long firstBit) =>
        count <= page ? Entries(at, first, count, bytes) :
        from i in Enumerable.Range(0, checked((int)((count + page - 1) / page)))
        where (written[(firstBit + i) / 8] & (0x80 >> (int)((firstBit + i) % 8))) != 0
        let start = at.Position + ChecksumBytes + (i * ((page * bytes) + ChecksumBytes))
        from entry in Entries(file.At(start), first + (i * page), Math.Min(page, count - (i * page)), bytes)
        select entry;

    private IEnumerable<Hdf5Chunk> Implicit(long address)
    {
        int count = checked((int)Enumerable.Range(0, chunk.Length).Aggregate(1L, (product, axis) => checked(product * Across(axis))));
        file.Require(address, (Int128)count * chunkBytes);
        return Enumerable.Range(0, count).Select(i => new Hdf5Chunk(Place(i), address + (i * chunkBytes), chunkBytes, 0));
    }

    private IEnumerable<Hdf5Chunk> FixedArray(long address)
    {
        Hdf5Cursor header = file.At(address).Expect("FAHD").Skip(2);
        (int bytes, long page, long count, long data) = (header.Byte(), 1L << header.Byte(), header.Length(), header.Address());
        if (data == Hdf5Cursor.Undefined)
        {
            return [];
        }

        Hdf5Cursor block = Block(data, "FADB");
        return Pages(block, 0, count, bytes, page, block.Bytes(count > page ? (((count + page - 1) / page) + 7) / 8 : 0), 0);
    }

    private List<Hdf5Chunk> ExtensibleArray(long address)
    {
        Hdf5Cursor header = file.At(address).Expect("EAHD").Skip(2);
        (int bytes, int bits, long first) = (header.Byte(), header.Byte(), header.Byte());
        (int leastEntries, int leastBlocks, long page) = (header.Byte(), header.Byte(), 1L << header.Byte());
        if ((address = header.Skip(6 * file.LengthBytes).Address()) == Hdf5Cursor.Undefined)
        {
            return [];
        }

        Hdf5Cursor index = Block(address, "EAIB");
        List<Hdf5Chunk> chunks = [.. Entries(index, 0, first, bytes)];
        int offsetBytes = (bits + 7) / 8;

        // From level to level, the blocks' size and their number double in turn. The index block lists the first levels' blocks itself.
        for (int level = 0; level <= bits - int.Log2(leastEntries); level++)
        {
            long blocks = 1L << (level / 2), count = (long)leastEntries << ((level + 1) / 2), pages = count > page ? count / page : 0;
            Hdf5Cursor? list = level < 2 * int.Log2(leastBlocks) ? index
                : index.Address() is not Hdf5Cursor.Undefined and long secondary ? Block(secondary, "EASB").Skip(offsetBytes) : null;
            byte[] written = list is null || list == index ? [] : list.Bytes(blocks * ((pages + 7) / 8));
            for (long i = 0; list is not null && i < blocks; i++)
            {
                if (list.Address() is not Hdf5Cursor.Undefined and long data)
                {
                    chunks.AddRange(
                        Pages(Block(data, "EADB").Skip(offsetBytes), first + (i * count), count, bytes, page, written, i * pages));
                }
            }

            first += blocks * count;
        }

        return chunks;
    }

    private List<Hdf5Chunk> Tree2(long address)
    {
        Hdf5Cursor header = file.At(address).Expect("BTHD").Skip(2);
        (long room, int bytes, long depth) =
            (header.Number(4) - SignatureVersionAndKind - ChecksumBytes, (int)header.Number(2), header.Number(2));

        // A pointer counts the records in its child and, above the lowest level, all below it, in as few bytes as could be needed.
        long most = room / bytes;
        int countBytes = BytesFor(most), placeStart = bytes - (8 * chunk.Length);
        int[] totalBytes = new int[depth + 1];
        for (int level = 1; level <= depth; level++)
        {
            int pointer = file.AddressBytes + countBytes + totalBytes[level - 1];
            long records = (room - pointer) / (bytes + pointer);
            totalBytes[level] = BytesFor(most = ((records + 1) * most) + records);
        }

        List<Hdf5Chunk> chunks = [];
        void Walk(long at, long records, long level)
        {
            Hdf5Cursor node = Visit(at).Expect(level > 0 ? "BTIN" : "BTLF").Skip(2);
            chunks.AddRange(node.Bytes(records * bytes).Chunk(bytes).Select(entry =>
                Entry([.. chunk.Select((_, axis) => Field(entry, placeStart + (8 * axis), 8))], entry, placeStart)));
            for (long i = 0; level > 0 && i <= records; i++, node.Skip(totalBytes[level - 1]))
            {
                Walk(node.Address(), node.Number(countBytes), level - 1);
            }
        }

        if (header.Skip(2).Address() is not Hdf5Cursor.Undefined and long root)
        {
            Walk(root, header.Number(2), depth);
        }

        return chunks;
    }
}
