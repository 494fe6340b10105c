using static System.FormattableString;

namespace Linden;

/// <summary>
/// Rows in compressed sparse row (CSR) form. Row r has the entries from <c>Starts[r]</c> up to <c>Starts[r + 1]</c>.
/// Columns count from 0 and may come in any order; entries that repeat a column add up.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
/// <param name="starts">Where each row's entries begin, and then where the last row's end.</param>
/// <param name="columns">Each entry's column.</param>
/// <param name="values">Each entry's value.</param>
public readonly ref struct SparseRows<T>(ReadOnlySpan<long> starts, ReadOnlySpan<long> columns, ReadOnlySpan<T> values)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Where each row's entries begin, and then where the last row's end.</summary>
    public ReadOnlySpan<long> Starts { get; } = starts;

    /// <summary>Each entry's column.</summary>
    public ReadOnlySpan<long> Columns { get; } = columns;

    /// <summary>Each entry's value.</summary>
    public ReadOnlySpan<T> Values { get; } = values;

    /// <summary>The number of rows.</summary>
    public int Count => Math.Max(0, Starts.Length - 1);

    /// <summary>Throws unless every row lies within the entries, and every column below <paramref name="width"/>.</summary>
    internal unsafe void Check(long width, long firstRow = 0)
    {
        fixed (long* rowStarts = Starts, rowColumns = Columns)
        {
            new SparseView<T>(rowStarts, Count, rowColumns, null).Check(CountEntries(), width, firstRow);
        }
    }

    internal int CountEntries() => Columns.Length == Values.Length
        ? Values.Length
        : throw new ArgumentException(Invariant($"The sparse rows have {Columns.Length:N0} columns but {Values.Length:N0} values."));
}
