using System.Buffers.Binary;

namespace Linden.Formats;

/// <summary>
/// The few facts of an IPC message or footer that the library does not give or check. They are FlatBuffers tables, and the
/// slots are the fields' positions in Arrow's Message.fbs, Schema.fbs and File.fbs.
/// </summary>
internal readonly struct IpcMessage(byte[] bytes)
{
    public const int MaxLength = 1 << 27;

    private const int MaxDepth = 64, BlockSize = 24, NodeSize = 16, BufferSize = 16;
    private const int SchemaHeader = 1, DictionaryHeader = 2, RecordBatchHeader = 3;
    private const int BinaryView = 23, Utf8View = 24;
    private const long NoDictionary = long.MinValue;

    public long BodyLength => Long(Root, 3) is >= 0 and <= int.MaxValue and long length
        ? length
        : throw new InvalidDataException("A record batch claims more than 2 GiB, the limit.");

    public long Rows => HeaderType == RecordBatchHeader ? (long)checked((uint)Long(Child(Root, 2), 0)) : 0;

    private int Root => Follow(0);

    private int HeaderType => Slot(Root, 1) is > 0 and int at ? bytes[at] : 0;

    /// <summary>Checks a stream's first message, and counts the columns of views in each dictionary, by its id, and outside them.</summary>
    public void CheckSchema(Dictionary<long, int> views) =>
        CheckSchema(HeaderType == SchemaHeader ? Child(Root, 2) : throw new InvalidDataException("It starts with no schema."), views);

    /// <summary>Checks a file's footer likewise, and returns where its messages start.</summary>
    public (long[] Dictionaries, long[] RecordBatches) CheckFooter(Dictionary<long, int> views)
    {
        CheckSchema(Child(Root, 1), views);
        return (Longs(Root, 2, BlockSize), Longs(Root, 3, BlockSize));
    }

    /// <summary>Checks the counts of a record batch or a dictionary, for which the library would make room on trust.</summary>
    public void CheckBatch(Dictionary<long, int> views)
    {
        _ = Items(Root, 4, sizeof(int));
        if (HeaderType is RecordBatchHeader or DictionaryHeader)
        {
            int batch = HeaderType == DictionaryHeader ? Child(Child(Root, 2), 1) : Child(Root, 2);
            _ = Items(batch, 1, NodeSize);
            int buffers = Items(batch, 2, BufferSize).Count();
            long[] counts = Longs(batch, 4, sizeof(long));
            long owner = HeaderType == DictionaryHeader ? Long(Child(Root, 2), 0) : NoDictionary;
            if (counts.Length < views.GetValueOrDefault(owner) || counts.Any(count => count < 0 || count > buffers))
            {
                throw new InvalidDataException("The count of buffers for a column of views is missing or out of range.");
            }
        }
    }

    // The library would take big-endian numbers for little-endian, and follow a loop of fields until the stack overflows.
    private void CheckSchema(int schema, Dictionary<long, int> views)
    {
        if (Slot(schema, 0) is > 0 and int at && bytes[at] != 0)
        {
            throw new InvalidDataException("Its numbers are big-endian.");
        }

        int budget = bytes.Length;
        CheckFields(schema, 1, 0, ref budget, views, NoDictionary);
    }

    /// <summary>Checks the fields in a slot of a schema or field, and the metadata in the next.</summary>
    private void CheckFields(int parent, int slot, int depth, ref int budget, Dictionary<long, int> views, long owner)
    {
        _ = Items(parent, slot + 1, sizeof(int));
        foreach (int item in Items(parent, slot, sizeof(int)))
        {
            if (depth == MaxDepth || --budget < 0)
            {
                throw new InvalidDataException($"Its columns are nested more than {MaxDepth} deep.");
            }

            // Columns may share a dictionary, so each counts its views afresh.
            int field = Follow(item);
            bool isEncoded = Slot(field, 4) > 0, isView = Slot(field, 2) is > 0 and int type && bytes[type] is BinaryView or Utf8View;
            long own = isEncoded ? Long(Child(field, 4), 0) : owner;
            views[own] = (isEncoded ? 0 : views.GetValueOrDefault(own)) + (isView ? 1 : 0);
            CheckFields(field, 5, depth + 1, ref budget, views, own);
        }
    }

    private int Int(int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));

    private int Short(int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(at));

    private long Long(int table, int slot) =>
        Slot(table, slot) is > 0 and int at ? BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(at)) : 0;

    /// <summary>The number with which each item of a list begins.</summary>
    private long[] Longs(int table, int slot, int size)
    {
        byte[] all = bytes;
        return [.. Items(table, slot, size).Select(item => BinaryPrimitives.ReadInt64LittleEndian(all.AsSpan(item)))];
    }

    private int Follow(int at) => at + Int(at);

    private int Child(int table, int slot) =>
        Slot(table, slot) is > 0 and int at ? Follow(at) : throw new InvalidDataException("A part of its metadata is missing.");

    /// <summary>Where a table's field is, or 0 if it is absent.</summary>
    private int Slot(int table, int slot)
    {
        int index = table - Int(table), entry = 4 + (2 * slot);
        return entry < Short(index) && Short(index + entry) is > 0 and int offset ? table + offset : 0;
    }

    private IEnumerable<int> Items(int table, int slot, int size)
    {
        if (Slot(table, slot) == 0)
        {
            return [];
        }

        int start = Child(table, slot) + sizeof(int), count = Int(start - sizeof(int));
        return (uint)count <= (bytes.Length - start) / size
            ? Enumerable.Range(0, count).Select(i => start + (i * size))
            : throw new InvalidDataException("A list in its metadata is longer than the metadata.");
    }
}
