using System.Numerics;
using System.Numerics.Tensors;

namespace Linden.Formats;

/// <summary>Consecutive rows of a file, in buffers that are used again and again. For one thread at a time.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class Batch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private T[] values = [];
    private T[] scratch = [];
    private byte[] bytes = [];
    private long[] starts = [];
    private long[] columns = [];
    private int entries;

    /// <summary>Makes an empty batch, for <see cref="VectorReader.Read"/> to fill.</summary>
    /// <exception cref="NotSupportedException"><typeparamref name="T"/> is neither float nor double.</exception>
    public Batch()
    {
        if (typeof(T) != typeof(float) && typeof(T) != typeof(double))
        {
            throw new NotSupportedException($"A batch holds float or double, not {typeof(T).Name}.");
        }
    }

    /// <summary>The number of vectors that the reader gave before this batch. Skipped rows do not count.</summary>
    public long FirstRow { get; internal set; }

    /// <summary>The number of rows.</summary>
    public int Rows { get; private set; }

    /// <summary>The width of each row.</summary>
    public long InputDimension { get; private set; }

    /// <summary>Whether the rows are in <see cref="Sparse"/>, and not in <see cref="Values"/>.</summary>
    public bool IsSparse { get; internal set; }

    /// <summary>The numbers of a dense batch, row after row. They last until the batch is filled again.</summary>
    /// <exception cref="InvalidOperationException">The batch is sparse.</exception>
    public Span<T> Values => IsSparse
        ? throw new InvalidOperationException("The batch is sparse.")
        : Reserve(ref values, checked((int)(Rows * InputDimension)));

    /// <summary>The rows of a sparse batch. In each row the columns rise, and none is repeated.</summary>
    /// <exception cref="InvalidOperationException">The batch is dense.</exception>
    public SparseRows<T> Sparse => IsSparse
        ? new SparseRows<T>(starts.AsSpan(0, Rows + 1), columns.AsSpan(0, entries), values.AsSpan(0, entries))
        : throw new InvalidOperationException("The batch is dense.");

    /// <summary>The range of a sparse file's entries, or of a .linden file's rows, that the batch has claimed.</summary>
    internal (long First, int Count) Stretch { get; set; }

    /// <summary>The cells beside the vectors, where the reader's layout has side columns.</summary>
    internal SideRows? Side { get; set; }

    /// <summary>Which column of <see cref="Side"/> names the rows.</summary>
    internal int? IdColumn { get; set; }

    /// <summary>What the batch's reader or writer keeps between its two steps, and may use again.</summary>
    internal object? State { get; set; }

    /// <summary>The input that <see cref="State"/> belongs to.</summary>
    internal Source? StateOwner { get; set; }

    /// <summary>The file of a folder that the rows come from.</summary>
    internal OpenShard? Origin { get; set; }

    /// <summary>The rows, counted in the batch, that hold no usable vector. Their values are undefined.</summary>
    internal SortedDictionary<int, InvalidDataException>? Rejected { get; set; }

    /// <summary>A row's cell in <see cref="VectorReader.IdColumn"/>, as text; null if the file or the row has no id.</summary>
    /// <param name="row">The row, counted in this batch from 0.</param>
    public string? GetId(int row)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(row);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, Rows);
        return IdColumn is { } id && Side?[row, id] is { Kind: not CellKind.Null } cell ? cell.Text : null;
    }

    /// <summary>Makes the batch dense, with a new place and shape, and leaves its values undefined.</summary>
    internal void Reset(long firstRow, int rows, long dimension)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(firstRow);
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        (FirstRow, Rows, InputDimension, IsSparse) = (firstRow, rows, dimension, false);
        (Side, Rejected) = (null, null);
    }

    /// <summary>Marks a row as bad, with a message that names its place. Only a row's first fault is kept.</summary>
    internal void Reject(int row, InvalidDataException fault) => (Rejected ??= []).TryAdd(row, fault);

    /// <summary>The <see cref="State"/>, made anew unless it is of this type.</summary>
    internal TState StateAs<TState>(Func<TState> make)
        where TState : class => State as TState ?? (TState)(State = make());

    /// <summary>A buffer for the rows as a file stores them. It keeps its content unless it has to grow.</summary>
    internal Span<byte> Bytes(int count) => Reserve(ref bytes, count);

    internal Span<T> Scratch(int count) => Reserve(ref scratch, count);

    /// <summary>Buffers for the three parts of <see cref="Sparse"/>.</summary>
    internal void ReserveEntries(int count, out Span<long> rowStarts, out Span<long> entryColumns, out Span<T> entryValues)
    {
        entries = count;
        rowStarts = Reserve(ref starts, Rows + 1);
        entryColumns = Reserve(ref columns, count);
        entryValues = Reserve(ref values, count);
    }

    /// <summary>The first NaN or infinity in some of the rows, if there is one.</summary>
    internal (long Row, long Column, T Value)? FindNonFinite(int first, int count)
    {
        int start = (int)(IsSparse ? starts[first] : first * InputDimension);
        Span<T> all = IsSparse ? values.AsSpan(0, (int)starts[first + count]) : Values[..(int)((first + count) * InputDimension)];

        // The sum of squares is the cheapest vectorised test. Large finite values overflow it too, so the loop below decides.
        if (T.IsFinite(TensorPrimitives.SumOfSquares<T>(all[start..])))
        {
            return null;
        }

        for (int i = start; i < all.Length; i++)
        {
            if (!T.IsFinite(all[i]))
            {
                return IsSparse
                    ? (FirstRow + Sparse.Starts.LastIndexOfAnyInRange(0, i), columns[i], all[i])
                    : (FirstRow + (i / InputDimension), i % InputDimension, all[i]);
            }
        }

        return null;
    }

    private static Span<TItem> Reserve<TItem>(ref TItem[] buffer, int count)
    {
        if (buffer.Length < count)
        {
            // Sparse batches differ in size, so growing by half keeps the reallocations few.
            buffer = GC.AllocateUninitializedArray<TItem>(Math.Max(count, buffer.Length + (buffer.Length / 2)));
        }

        return buffer.AsSpan(0, count);
    }
}
