using System.Buffers;
using System.Numerics;

namespace Linden.Formats;

/// <summary>A file's rows, added in batches in any order and from any thread, and then read by position.</summary>
internal sealed class RowCopy<TStored>(VectorReader reader, long memoryBytes) : IDisposable
    where TStored : unmanaged, IFloatingPointIeee754<TStored>
{
    private readonly long width = reader.InputDimension;
    private readonly Spool<TStored> values = new(reader.Source, reader.IsSparse ? memoryBytes * 3 / 8 : memoryBytes)
    {
        Allocate = length => HugePages.Allocate<TStored>(length, zeroed: false),
    };

    private readonly Spool<long> columns = new(reader.Source, memoryBytes * 3 / 8);

    // Sparse batches are appended as they come, so each row has both the start and the end of its entries.
    private readonly Spool<long> bounds = new(reader.Source, memoryBytes / 4);
    private long entries;

    public void Add(Batch<TStored> batch)
    {
        if (!batch.IsSparse)
        {
            values.Write(batch.FirstRow * width, batch.Values);
            return;
        }

        SparseRows<TStored> rows = batch.Sparse;
        long first = Interlocked.Add(ref entries, rows.Values.Length) - rows.Values.Length;
        values.Write(first, rows.Values);
        columns.Write(first, rows.Columns);
        long[] ends = ArrayPool<long>.Shared.Rent(2 * rows.Count);
        for (int row = 0; row < rows.Count; row++)
        {
            (ends[2 * row], ends[(2 * row) + 1]) = (first + rows.Starts[row], first + rows.Starts[row + 1]);
        }

        bounds.Write(2 * batch.FirstRow, ends.AsSpan(0, 2 * rows.Count));
        ArrayPool<long>.Shared.Return(ends);
    }

    public ReadOnlyMemory<TStored> InMemory(long first, int count) => values.InPlace(first * width, count * width);

    public void ReadDense<T>(long first, Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T> => values.Read(first * width, destination);

    public void ReadSparse(long first, int count, RowBlock destination)
    {
        long[] ends = ArrayPool<long>.Shared.Rent(2 * count);
        bounds.Read(2 * first, ends.AsSpan(0, 2 * count));
        for (int start = 0, end; start < 2 * count; start = end)
        {
            // Rows that lie together are fetched together, which matters once they are on disk.
            end = start + 2;
            while (end < 2 * count && ends[end] == ends[end - 1] && ends[end + 1] - ends[start] <= VectorReader.BatchEntries)
            {
                end += 2;
            }

            ReadAdjacent(ends.AsSpan(start..end), destination);
        }

        ArrayPool<long>.Shared.Return(ends);
    }

    public void Dispose()
    {
        values.Dispose();
        columns.Dispose();
        bounds.Dispose();
    }

    private void ReadAdjacent(ReadOnlySpan<long> ends, RowBlock destination)
    {
        int length = (int)(ends[^1] - ends[0]);
        long[] places = ArrayPool<long>.Shared.Rent(length);
        TStored[] numbers = ArrayPool<TStored>.Shared.Rent(length);
        columns.Read(ends[0], places.AsSpan(0, length));
        values.Read(ends[0], numbers.AsSpan(0, length));
        for (int i = 0; i < ends.Length; i += 2)
        {
            Range row = (int)(ends[i] - ends[0])..(int)(ends[i + 1] - ends[0]);
            destination.AddSparse<TStored>(places.AsSpan(row), numbers.AsSpan(row));
        }

        ArrayPool<long>.Shared.Return(places);
        ArrayPool<TStored>.Shared.Return(numbers);
    }
}
