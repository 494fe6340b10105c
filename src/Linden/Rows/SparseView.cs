using static System.FormattableString;

namespace Linden;

/// <summary>Pinned sparse rows: row r has the entries from Starts[r] up to Starts[r + 1]. Repeated columns add up.</summary>
internal readonly unsafe struct SparseView<T>(long* starts, long count, long* columns, T* values)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public long* Starts { get; } = starts;

    public long Count { get; } = count;

    public long* Columns { get; } = columns;

    public T* Values { get; } = values;

    public SparseView<T> Slice(long first, long length) => new(Starts + first, length, Columns, Values);

    public ReadOnlySpan<long> ColumnsOf(long row) => new(Columns + Starts[row], (int)(Starts[row + 1] - Starts[row]));

    public static void CheckBounds(long start, long end, long entries, long row)
    {
        if (start < 0 || end < start || end > entries || end - start > int.MaxValue)
        {
            throw OutOfBounds(start, end, entries, row);
        }
    }

    /// <summary>Throws unless every row lies within the entries, and every column below <paramref name="width"/>.</summary>
    public void Check(long entries, long width, long firstRow)
    {
        for (long row = 0; row < Count; row++)
        {
            CheckBounds(Starts[row], Starts[row + 1], entries, firstRow + row);
            if (ColumnsOf(row).IndexOfAnyExceptInRange(0, width - 1) is >= 0 and int outside)
            {
                throw new ArgumentException(
                    Invariant($"Sparse row {firstRow + row} has column {ColumnsOf(row)[outside]}, outside 0 to {width - 1}."));
            }
        }
    }

    public void ToDense(long row, Span<T> dense)
    {
        dense.Clear();
        for (long i = Starts[row]; i < Starts[row + 1]; i++)
        {
            dense[(int)Columns[i]] += Values[i];
        }
    }

    private static ArgumentException OutOfBounds(long start, long end, long entries, long row) =>
        new(Invariant($"Sparse row {row} runs from entry {start} to {end}, of {entries}."));
}
