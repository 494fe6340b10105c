using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ParquetSharp;

namespace Linden.Formats;

/// <summary>
/// Reads a column of lists from its levels: a repetition level of 0 starts a row, and the greatest definition level marks
/// a number. That is much faster than having Arrow arrays built, and no list, however long, takes any memory.
/// </summary>
internal sealed class ParquetLists : IListCursor
{
    // Few enough to stay in the cache between the library's passes and ours.
    private const int LevelsARead = 1 << 14;

    private readonly ParquetFileReader file;
    private readonly long[] groupRows;
    private readonly int leaf;
    private readonly short numberLevel, elementLevel;
    private readonly short[] definitions = new short[LevelsARead], repetitions = new short[LevelsARead];
    private readonly byte[] values = new byte[LevelsARead * sizeof(double)];
    private FixedLenByteArray[]? halves;
    private RowGroupReader? groupReader;
    private ColumnReader? column;
    private int group = -1, levels, level, value;
    private long rowsLeft;

    public ParquetLists(ParquetFileReader file, long[] groupRows, int leaf, NumberType element)
    {
        (this.file, this.groupRows, this.leaf) = (file, groupRows, leaf);
        ColumnDescriptor described = file.FileMetaData.Schema.Column(leaf);
        using ParquetSharp.Schema.Node node = described.SchemaNode;
        numberLevel = described.MaxDefinitionLevel;
        elementLevel = (short)(numberLevel - (node.Repetition == Repetition.Optional ? 1 : 0));
        Type = described.PhysicalType switch
        {
            PhysicalType.Int32 => element with { Size = sizeof(int) },
            PhysicalType.Int64 => element with { Size = sizeof(long) },
            _ => element,
        };
    }

    public NumberType Type { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ListShape Next(Span<byte> numbers)
    {
        while (rowsLeft == 0)
        {
            Dispose();
            groupReader = file.RowGroup(++group);
            (column, rowsLeft) = (groupReader.Column(leaf), groupRows[group]);
        }

        if (!HasLevels() || repetitions[level] != 0)
        {
            throw ParquetTable.WrongRows(group);
        }

        int firstLevel = definitions[level], size = Type.Size;
        long length = 0, firstNull = -1;
        do
        {
            int more = repetitions.AsSpan(level + 1, levels - level - 1).IndexOf((short)0);
            ReadOnlySpan<short> part = definitions.AsSpan(level, more < 0 ? levels - level : more + 1);
            int gap = part.IndexOfAnyExcept(numberLevel), present = gap < 0 ? part.Length : part.Count(numberLevel);
            firstNull = gap < 0 || firstNull >= 0 ? firstNull : length + gap;
            int copied = Math.Min(present * size, numbers.Length);
            values.AsSpan(value * size, copied).CopyTo(numbers);
            numbers = numbers[copied..];
            (length, level, value) = (length + part.Length, level + part.Length, value + present);
        }
        while (HasLevels() && repetitions[level] != 0);

        return --rowsLeft == 0 && HasLevels() ? throw ParquetTable.WrongRows(group)
            : firstLevel >= elementLevel ? new ListShape(length, firstNull)
            : firstLevel == elementLevel - 1 ? new ListShape(0)
            : ListShape.Null;
    }

    public void Dispose()
    {
        column?.Dispose();
        groupReader?.Dispose();
        (column, groupReader) = (null, null);
    }

    private bool HasLevels()
    {
        if (level == levels)
        {
            (level, value) = (0, 0);
            levels = column switch
            {
                ColumnReader<float> reader => Read(reader),
                ColumnReader<double> reader => Read(reader),
                ColumnReader<int> reader => Read(reader),
                ColumnReader<long> reader => Read(reader),
                _ => ReadHalves((ColumnReader<FixedLenByteArray>)column!),
            };
        }

        return level < levels;
    }

    private int Read<T>(ColumnReader<T> reader)
        where T : unmanaged => Read(reader, MemoryMarshal.Cast<byte, T>(values.AsSpan()), out _);

    private int Read<T>(ColumnReader<T> reader, Span<T> into, out long count)
        where T : unmanaged
    {
        int read = (int)reader.ReadBatch(LevelsARead, definitions, repetitions, into, out count);
        return count == definitions.AsSpan(0, read).Count(numberLevel)
            ? read
            : throw new InvalidDataException("A page has fewer numbers than it claims.");
    }

    private unsafe int ReadHalves(ColumnReader<FixedLenByteArray> reader)
    {
        int read = Read(reader, halves ??= new FixedLenByteArray[LevelsARead], out long count);
        Span<ushort> bits = MemoryMarshal.Cast<byte, ushort>(values.AsSpan());
        for (int i = 0; i < count; i++)
        {
            bits[i] = Unsafe.ReadUnaligned<ushort>((void*)halves[i].Pointer);
        }

        return read;
    }
}
