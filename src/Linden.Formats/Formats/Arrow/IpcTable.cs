using System.Buffers;
using System.Buffers.Binary;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Memory;

namespace Linden.Formats;

/// <summary>An IPC file, read by its footer, or an IPC stream, read as it comes.</summary>
internal sealed class IpcTable : ArrowTable
{
    private readonly Source source;
    private readonly ArrowStreamReader reader;
    private readonly IpcStream? stream;
    private readonly Dictionary<long, int> views = [];

    // The batches that were looked at to choose the vector, since a pipe cannot give them again.
    private readonly Queue<RecordBatch> held = [];
    private bool hasEnded, lacksEnd;

    private IpcTable(Source source)
    {
        this.source = source;
        if (source.Head.StartsWith(IpcFormat.OldFeatherSignature))
        {
            throw source.Invalid("it is Feather version 1, which is not Arrow's format. Save it again as version 2.");
        }

        var codecs = new CompressionCodecFactory();
        if (source.Head.StartsWith(IpcFormat.Signature))
        {
            source.MakeSeekable();
            (long[] dictionaries, long[] batches) = new IpcMessage(ReadFooter()).CheckFooter(views);
            System.Array.ForEach(dictionaries, position => RowsAt(position));
            Rows = batches.Sum(RowsAt);
            var allocator = new ManagedAllocator(() => source.Length!.Value);
            reader = new ArrowFileReader(new PositionStream(source), allocator, codecs, leaveOpen: false);
        }
        else
        {
            Rows = source.CanSeek ? CountStream() : null;
            stream = new IpcStream(source);
            reader = new ArrowStreamReader(stream, new ManagedAllocator(() => stream.MessageEnd), codecs, leaveOpen: false);
        }

        Schema = reader.Schema;
    }

    public override Schema Schema { get; }

    public override long? Rows { get; }

    public override IEnumerable<string> Remarks => lacksEnd || stream?.LacksEnd == true
        ? ["The stream has no end marker, so it may have been cut short between two record batches."]
        : [];

    public static VectorReader Open(Source source, ReadOptions options) =>
        ArrowReader.Open(source, IpcFormat.Name, options, () => new IpcTable(source));

    public override IEnumerable<ArrowChunk> Read(ArrowColumn[] columns, bool isLast)
    {
        for (int i = 0; (isLast ? 0 : i) < held.Count || HoldNext(); i++)
        {
            yield return Select(isLast ? held.Dequeue() : held.ElementAt(i), columns);
        }
    }

    public override void Dispose() => reader.Dispose();

    private static ArrowChunk Select(RecordBatch batch, ArrowColumn[] columns)
    {
        ArrayData[] arrays = [.. columns.Select(column => ArrowColumn.Find(batch, column.Path))];
        return arrays.All(data => data.Length == batch.Length)
            ? new ArrowChunk(batch.Length, arrays)
            : throw new InvalidDataException("The columns of a record batch differ in length.");
    }

    private bool HoldNext()
    {
        while (!hasEnded)
        {
            RecordBatch? batch = reader.ReadNextRecordBatch();
            hasEnded = batch is null;
            if (batch?.Length > 0)
            {
                held.Enqueue(batch);
                return true;
            }
        }

        return false;
    }

    private byte[] ReadFooter()
    {
        Span<byte> tail = stackalloc byte[sizeof(int) + IpcFormat.Signature.Length];
        long end = source.Length!.Value - tail.Length;
        source.ReadAt(Math.Max(end, 0), tail);
        int length = BinaryPrimitives.ReadInt32LittleEndian(tail);
        if (!tail.EndsWith(IpcFormat.Signature) || (uint)length > Math.Min(end, IpcMessage.MaxLength))
        {
            throw source.Invalid("it is cut short or damaged: the footer that ends an Arrow file is missing.");
        }

        byte[] footer = new byte[length];
        source.ReadAt(end - length, footer);
        return footer;
    }

    private long CountStream()
    {
        long rows = 0, position = 0;
        while (MessageAt(ref position) is { } message)
        {
            rows += message.Rows;
        }

        return rows;
    }

    private long RowsAt(long position) => (MessageAt(ref position) ?? throw IpcStream.Cut()).Rows;

    /// <summary>Checks a message's metadata, and moves past its body.</summary>
    private IpcMessage? MessageAt(ref long position)
    {
        using var bytes = new PositionStream(source) { Position = position };
        if (IpcStream.ReadMetadata(bytes.Read, bytes.Length, out lacksEnd) is not { } metadata)
        {
            return null;
        }

        var message = new IpcMessage(metadata);
        message.CheckBatch(views);
        position = bytes.Position + message.BodyLength;
        return position <= bytes.Length ? message : throw IpcStream.Cut();
    }

    /// <summary>Lets batches share a record batch for as long as any needs it. Memory is touched only as it is filled.</summary>
    private sealed class ManagedAllocator(Func<long> storedBytes) : MemoryAllocator
    {
        // Zstandard's best case spends four bytes on a run of 128 KiB, and LZ4 does less well.
        private const long MaxRatio = 1 << 15;

        protected override IMemoryOwner<byte> AllocateInternal(int length, out int bytesAllocated) =>
            length <= Math.Min(System.Array.MaxLength, MaxRatio * Math.Min(storedBytes(), int.MaxValue))
                ? new Owner(GC.AllocateUninitializedArray<byte>(bytesAllocated = length))
                : throw new InvalidDataException($"A buffer claims {length:N0} bytes, which is more than the file can hold, or 2 GiB.");

        private sealed class Owner(byte[] bytes) : IMemoryOwner<byte>
        {
            public Memory<byte> Memory => bytes;

            public void Dispose()
            {
            }
        }
    }
}
