using static System.FormattableString;

namespace Linden;

/// <summary>
/// Dense or sparse rows, in memory or in a file, that can be read by position from any number of threads. Rows in memory are
/// not copied, so they must not change while a call or an index uses them.
/// </summary>
/// <example>
/// <code>
/// using RowSource rows = RowSource.Of&lt;float&gt;(values, width: 1536);
/// Projection map = Projection.Fit(rows, epsilon: 0.3);
/// </code>
/// </example>
public abstract unsafe class RowSource : IDisposable
{
    internal RowSource(long rows, long width, bool isSparse) => (Rows, Width, IsSparse) = (rows, width, isSparse);

    /// <summary>The number of rows.</summary>
    public long Rows { get; }

    /// <summary>The number of columns.</summary>
    public long Width { get; }

    /// <summary>Whether only the non-zeros are stored.</summary>
    public bool IsSparse { get; }

    /// <summary>What errors call these rows.</summary>
    internal string? Name { get; set; }

    /// <summary>The number that errors give the first row.</summary>
    internal long FirstRow { get; set; }

    /// <summary>Whether reading as floats loses nothing.</summary>
    internal virtual bool IsFloat32 => false;

    /// <summary>Dense rows in memory.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="values">The rows, one after another.</param>
    /// <param name="width">The number of columns.</param>
    /// <param name="name">What errors call these rows.</param>
    public static RowSource Of<T>(ReadOnlyMemory<T> values, long width, string? name = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new MemoryRows<T>(new(values), Spans.WholeRows(values.Length, width), width) { Name = name };

    /// <summary>Sparse rows in memory, in the form that <see cref="SparseRows{T}"/> describes.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="starts">Where each row's entries begin, and then where the last row's end.</param>
    /// <param name="columns">Each entry's column.</param>
    /// <param name="values">Each entry's value.</param>
    /// <param name="width">The number of columns.</param>
    /// <param name="name">What errors call these rows.</param>
    public static RowSource Of<T>(
        ReadOnlyMemory<long> starts, ReadOnlyMemory<long> columns, ReadOnlyMemory<T> values, long width, string? name = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        var rows = new SparseRows<T>(starts.Span, columns.Span, values.Span);
        return new MemoryRows<T>(new(starts), new(columns), new(values), rows.CountEntries(), rows.Count, width) { Name = name };
    }

    /// <summary>Dense rows in pinned or unmanaged memory, of any size. The memory must outlive every use of the source.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="values">The rows, one after another.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="width">The number of columns.</param>
    /// <param name="name">What errors call these rows.</param>
    /// <param name="firstRow">The number that errors give the first row, where these rows are part of a larger set.</param>
    public static RowSource Of<T>(T* values, long rows, long width, string? name = null, long firstRow = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        return width is < 1 or > int.MaxValue
            ? throw new ArgumentException(Invariant($"Dense rows must be from 1 to {int.MaxValue:N0} wide, not {width:N0}."))
            : new MemoryRows<T>(new(values), rows, width) { Name = name, FirstRow = firstRow };
    }

    /// <summary>Sparse rows in pinned or unmanaged memory, of any size. The memory must outlive every use of the source.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="starts">Where each row's entries begin, and then where the last row's end.</param>
    /// <param name="columns">Each entry's column.</param>
    /// <param name="values">Each entry's value.</param>
    /// <param name="entries">The length of <paramref name="columns"/> and of <paramref name="values"/>.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="width">The number of columns.</param>
    /// <param name="name">What errors call these rows.</param>
    /// <param name="firstRow">The number that errors give the first row, where these rows are part of a larger set.</param>
    public static RowSource Of<T>(
        long* starts, long* columns, T* values, long entries, long rows, long width, string? name = null, long firstRow = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        return new MemoryRows<T>(new(starts), new(columns), new(values), entries, rows, width) { Name = name, FirstRow = firstRow };
    }

    /// <summary>Copies consecutive rows, converted to <typeparamref name="T"/>. Sparse rows come with their zeros.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="first">The first row, from 0.</param>
    /// <param name="destination">Room for a whole number of rows, which says how many to read.</param>
    public void Read<T>(long first, Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int count = Spans.WholeRows(destination.Length, Width);
        if (first < 0 || first > Rows - count)
        {
            throw new ArgumentOutOfRangeException(nameof(first), Invariant($"Of {Rows:N0} rows, {count:N0} cannot start at row {first}."));
        }

        if (!IsSparse)
        {
            ReadDense(first, destination);
            return;
        }

        RowBlock block = new RowBlock(this).Add(this, first, count);
        block.Sparse.Check(Width, FirstRow + first);
        block.CopyDenseTo(destination);
    }

    /// <summary>Closes the file, if there is one.</summary>
    public virtual void Dispose() => GC.SuppressFinalize(this);

    /// <summary>Fills <paramref name="destination"/> with whole rows of a dense source.</summary>
    internal abstract void ReadDense<T>(long first, Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>Gives rows of a sparse source to <see cref="RowBlock.AddSparse"/>.</summary>
    internal abstract void ReadSparse(long first, int count, RowBlock destination);

    /// <summary>Dense rows without a copy, as floats or doubles by <see cref="IsFloat32"/>; empty if they need a copy.</summary>
    internal virtual ReadOnlySpan<byte> InMemory(long first, int count) => [];

    /// <summary>
    /// Throws if a row is malformed or not finite. Errors use <paramref name="defaultName"/> if the rows have no name.
    /// A file's rows were checked when it was opened.
    /// </summary>
    internal virtual RowSource Validate(string defaultName, int threads) => this;
}
