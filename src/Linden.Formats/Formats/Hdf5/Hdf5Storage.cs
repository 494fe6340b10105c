namespace Linden.Formats;

/// <summary>
/// The bytes of one data set, in C order. PureHDF 2.2 is not used for this: it misplaces chunks under a wider greatest shape,
/// mixes them up under Fletcher-32, and misreads the mask of skipped filters.
/// </summary>
internal sealed class Hdf5Storage(
    Hdf5Bytes file, Dictionary<int, (long Position, bool IsShared)> messages, long[] shape, long[] maxShape, int itemBytes)
{
    public const int LayoutMessage = 8;

    private const int OldFillMessage = 4, FillMessage = 5, ExternalMessage = 7, FilterMessage = 11;
    private const int Compact = 0, Contiguous = 1, Chunked = 2;
    private const int MinSlabBytes = 1 << 18, MaxSlabBytes = 1 << 30;

    private Hdf5Filter[] Filters => field ??= Message(FilterMessage) is { } pipeline ? Hdf5Filter.ReadPipeline(pipeline) : [];

    /// <summary>Why the bytes cannot be had; null if they can.</summary>
    public string? Refusal =>
        messages.ContainsKey(ExternalMessage) || Layout(out _, out _) is not (Compact or Contiguous or Chunked)
            ? "its data is in other files or data sets (external or virtual storage), which Linden never opens. Save it in one piece."
            : Filters.Select(each => each.Unsupported).FirstOrDefault(name => name is not null) is { } filter
                ? $"it needs the HDF5 filter {filter}, which Linden does not read. Save it with gzip or lzf."
                : null;

    /// <summary>Where the bytes start, if they lie in one piece.</summary>
    public long? Start()
    {
        int kind = Layout(out Hdf5Cursor layout, out int version);
        long start = kind == Contiguous ? layout.Skip(version < 3 ? 5 : 0).Address()
            : kind == Compact && version >= 3 ? layout.Position + 2
            : kind == Compact ? throw new NotSupportedException($"It has compact storage of version {version}.")
            : Hdf5Cursor.Undefined;
        return start == Hdf5Cursor.Undefined ? null : start;
    }

    /// <summary>The data of a set without a <see cref="Start"/>, in slabs of whole rows, each valid until the next.</summary>
    public IEnumerable<ReadOnlyMemory<byte>> Slabs()
    {
        if (shape.Length == 0 || shape.Contains(0))
        {
            yield break;
        }

        (long[] chunk, bool rawEdges, IEnumerable<Hdf5Chunk> all) = Chunks();
        ILookup<long, Hdf5Chunk> bands = all.ToLookup(each => each.Place[0]);
        (int rowBytes, int chunkBytes) = (BytesOf(shape[1..]), BytesOf(chunk));

        // A slab is as high as a whole number of chunks, so that each is decoded once.
        long height = chunk[0] * Math.Max(1, MinSlabBytes / rowBytes / chunk[0]);
        height = Math.Min(Math.Min(height, shape[0]), MaxSlabBytes / rowBytes);
        if (height * rowBytes > Math.Max(MinSlabBytes, file.Source.Length!.Value * Source.MaxGzipRatio))
        {
            // The data set is then too large for its file, and its reader refuses it as cut short.
            yield break;
        }

        byte[] slab = new byte[height * rowBytes], fill = Fill();
        for (long first = 0; first < shape[0]; first += height)
        {
            long end = Math.Min(first + height, shape[0]);
            Array.Clear(slab);
            for (int at = 0; fill.Length > 0 && at < slab.Length; at += itemBytes)
            {
                fill.CopyTo(slab, at);
            }

            for (long band = first / chunk[0]; band * chunk[0] < end; band++)
            {
                foreach (Hdf5Chunk each in bands[band])
                {
                    long[] corner = [.. each.Place.Select((place, axis) => checked(place * chunk[axis]))];
                    bool raw = rawEdges && corner.Where((start, axis) => start + chunk[axis] > shape[axis]).Any();
                    ArraySegment<byte> plain = Decode(raw ? each with { SkippedFilters = -1 } : each, chunkBytes);
                    for (long row = Math.Max(first, corner[0]); row < Math.Min(end, corner[0] + chunk[0]); row++)
                    {
                        // A list's items follow one another, and are copied at once.
                        long rows = shape.Length == 1 ? Math.Min(end, corner[0] + chunk[0]) - row : 1, step = chunkBytes / chunk[0];
                        Copy(plain.AsSpan((int)((row - corner[0]) * step), (int)(rows * step)),
                            slab.AsSpan((int)((row - first) * rowBytes), (int)(rows * rowBytes)), chunk, corner, 1);
                        row += rows - 1;
                    }
                }
            }

            yield return slab.AsMemory(0, (int)((end - first) * rowBytes));
        }
    }

    /// <summary>Copies the part of a chunk that lies inside the data set, along the axes from the given one on.</summary>
    private void Copy(ReadOnlySpan<byte> from, Span<byte> to, long[] chunk, long[] corner, int axis)
    {
        if (axis == shape.Length)
        {
            from.CopyTo(to);
            return;
        }

        int fromStep = from.Length / (int)chunk[axis], toStep = to.Length / (int)shape[axis];
        int count = (int)Math.Clamp(shape[axis] - corner[axis], 0, chunk[axis]), run = axis == shape.Length - 1 ? count : 1;
        for (int i = 0; i < count; i += run)
        {
            Copy(from.Slice(i * fromStep, run * fromStep),
                to.Slice(((int)corner[axis] + i) * toStep, run * toStep), chunk, corner, axis + 1);
        }
    }

    private ArraySegment<byte> Decode(Hdf5Chunk chunk, int chunkBytes)
    {
        ArraySegment<byte> bytes = file.Read(chunk.Address, chunk.Size);
        for (int i = Filters.Length - 1; i >= 0; i--)
        {
            // An earlier filter may have made the chunk a little longer.
            bytes = ((chunk.SkippedFilters >> i) & 1) == 0 ? Filters[i].Undo(bytes, chunkBytes + (chunkBytes / 256) + 256) : bytes;
        }

        return bytes.Count == chunkBytes
            ? bytes
            : throw new InvalidDataException($"The chunk at byte {chunk.Address:N0} gives {bytes.Count:N0} bytes, not {chunkBytes:N0}.");
    }

    private (long[] Shape, bool RawEdges, IEnumerable<Hdf5Chunk> All) Chunks()
    {
        if (Layout(out Hdf5Cursor layout, out int version) != Chunked)
        {
            return ([1, .. shape[1..]], false, []);
        }

        int flags = version > 3 ? layout.Byte() : 0, width = version > 3 ? layout.Skip(1).Byte() : 4;
        long tree = version > 3 ? Hdf5Cursor.Undefined : layout.Skip(version < 3 ? 5 : 1).Address();
        long[] chunk = Array.ConvertAll(shape, _ => layout.Number(width));
        if (layout.Number(width) != itemBytes)
        {
            throw new InvalidDataException("Its chunks' items are not of its type's size.");
        }

        var index = new Hdf5ChunkIndex(file, chunk, BytesOf(chunk), maxShape);
        return (chunk, (flags & 1) != 0, version > 3 ? index.Read(layout, (flags & 2) != 0) : index.Tree1(tree));
    }

    private int Layout(out Hdf5Cursor layout, out int version)
    {
        layout = Message(LayoutMessage)!;
        version = layout.Byte();
        return layout.Skip(version < 3 ? 1 : 0).Byte();
    }

    /// <summary>The fill value for items that were never written; empty for zero.</summary>
    private byte[] Fill()
    {
        const int Never = 1;
        Hdf5Cursor? message = Message(FillMessage);
        bool applies = message is null ? (message = Message(OldFillMessage)) is not null
            : message.Byte() < 3 ? message.Skip(1).Byte() != Never && message.Byte() != 0
            : message.Byte() is int flags && ((flags >> 2) & 3) != Never && (flags & 0x20) != 0;
        return applies && message!.Number(4) == itemBytes ? message.Bytes(itemBytes) : [];
    }

    private int BytesOf(long[] lengths) =>
        new ArrayLayout(new(NumberKind.UInt, itemBytes, false), lengths, false).Bytes is var bytes
            && bytes > 0 && bytes <= MaxSlabBytes
            ? (int)bytes
            : throw new NotSupportedException("A row or a chunk is empty, or over the limit of 1 GiB.");

    private Hdf5Cursor? Message(int type) => !messages.TryGetValue(type, out (long Position, bool IsShared) message) ? null
        : message.IsShared ? throw new NotSupportedException("It keeps fill values or filters in a table of shared messages.")
        : file.At(message.Position);
}
