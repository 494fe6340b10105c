using System.Buffers.Binary;

namespace Linden.Formats;

/// <summary>
/// The few facts of an IPC message or footer that the library does not give or check. They are FlatBuffers tables, and the
/// slots are the fields' positions in Arrow's Message.fbs, Schema.fbs and File.fbs.
/// </summary>
internal readonly struct IpcMessage(byte[] bytes)
{
    public const int MaxLength = 1 << 27;

    private const int MaxDepth = 64, BlockSize = 24, SchemaHeader = 1, RecordBatchHeader = 3;

    public long BodyLength => Long(Root, 3) is >= 0 and <= int.MaxValue and long length
        ? length
        : throw new InvalidDataException("A record batch claims more than 2 GiB, the limit.");

    public long Rows => HeaderType == RecordBatchHeader ? (long)checked((uint)Long(Child(Root, 2), 0)) : 0;

    private int Root => Follow(0);

    private int HeaderType => Slot(Root, 1) is > 0 and int at ? bytes[at] : 0;

    /// <summary>Checks a stream's first message.</summary>
    public void CheckSchema() =>
        CheckSchema(HeaderType == SchemaHeader ? Child(Root, 2) : throw new InvalidDataException("It starts with no schema."));

    /// <summary>Checks a file's footer, and returns where its record batches start.</summary>
    public long[] CheckFooter()
    {
        CheckSchema(Child(Root, 1));
        _ = Items(Root, 2, BlockSize);
        byte[] footer = bytes;
        return [.. Items(Root, 3, BlockSize).Select(block => BinaryPrimitives.ReadInt64LittleEndian(footer.AsSpan(block)))];
    }

    // The library would take big-endian numbers for little-endian, and follow a loop of fields until the stack overflows.
    private void CheckSchema(int schema)
    {
        if (Slot(schema, 0) is > 0 and int at && bytes[at] != 0)
        {
            throw new InvalidDataException("Its numbers are big-endian.");
        }

        int budget = bytes.Length;
        CheckFields(schema, 1, 0, ref budget);
    }

    /// <summary>Checks the fields in a slot of a schema or field, and the metadata in the next.</summary>
    private void CheckFields(int parent, int slot, int depth, ref int budget)
    {
        _ = Items(parent, slot + 1, sizeof(int));
        foreach (int item in Items(parent, slot, sizeof(int)))
        {
            if (depth == MaxDepth || --budget < 0)
            {
                throw new InvalidDataException($"Its columns are nested more than {MaxDepth} deep.");
            }

            CheckFields(Follow(item), 5, depth + 1, ref budget);
        }
    }

    private int Int(int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));

    private int Short(int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(at));

    private long Long(int table, int slot) =>
        Slot(table, slot) is > 0 and int at ? BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(at)) : 0;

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
