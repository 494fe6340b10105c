using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Linden;

/// <summary>Managed memory, or a pointer to memory that never moves and may be longer than a span.</summary>
internal readonly unsafe struct MemoryOrPointer<T>
    where T : unmanaged
{
    private readonly ReadOnlyMemory<T> _memory;
    private readonly T* _pointer;

    public MemoryOrPointer(ReadOnlyMemory<T> memory) => _memory = memory;

    public MemoryOrPointer(T* pointer) => _pointer = pointer;

    public ReadOnlySpan<T> Slice(long start, long length) =>
        _pointer is null ? _memory.Span.Slice((int)start, (int)length) : new(_pointer + start, (int)length);

    public MemoryHandle Pin() => _pointer is null ? _memory.Pin() : new(_pointer);
}

/// <summary>Dense or sparse rows in memory, read in place.</summary>
internal sealed unsafe class MemoryRows<T> : RowSource
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int RowsPerTask = 256;

    private readonly MemoryOrPointer<long> _starts, _columns;
    private readonly MemoryOrPointer<T> _values;
    private readonly long _entries;

    public MemoryRows(MemoryOrPointer<T> values, long rows, long width)
        : base(rows, width, isSparse: false) => _values = values;

    public MemoryRows(
        MemoryOrPointer<long> starts, MemoryOrPointer<long> columns, MemoryOrPointer<T> values, long entries, long rows, long width)
        : base(rows, width, isSparse: true) => (_starts, _columns, _values, _entries) = (starts, columns, values, entries);

    /// <summary>The length of the array of values.</summary>
    public long StoredNumbers => IsSparse ? _entries : Rows * Width;

    internal override bool IsFloat32 => typeof(T) == typeof(float);

    /// <summary>Pins a span while <paramref name="work"/> uses it as a source.</summary>
    public static TResult WhilePinned<TResult>(ReadOnlySpan<T> rows, long width, Func<RowSource, TResult> work)
    {
        fixed (T* values = rows)
        {
            return work(new MemoryRows<T>(new(values), Spans.WholeRows(rows.Length, width), width));
        }
    }

    public static TResult WhilePinned<TResult>(SparseRows<T> rows, long width, Func<RowSource, TResult> work)
    {
        fixed (long* starts = rows.Starts, columns = rows.Columns)
        fixed (T* values = rows.Values)
        {
            return work(new MemoryRows<T>(new(starts), new(columns), new(values), rows.CountEntries(), rows.Count, width));
        }
    }

    /// <summary>A dense row, or a sparse row's non-zeros.</summary>
    public ReadOnlySpan<T> Values(long row) => IsSparse ? Entries(_values, row) : _values.Slice(row * Width, Width);

    public ReadOnlySpan<long> Columns(long row) => Entries(_columns, row);

    public MemoryHandle PinValues() => _values.Pin();

    /// <summary>Pins sparse rows while <paramref name="work"/> uses them, after checking their starts and columns.</summary>
    public TResult WithSparseView<TResult>(Func<SparseView<T>, TResult> work)
    {
        using MemoryHandle starts = _starts.Pin(), columns = _columns.Pin(), values = _values.Pin();
        var view = new SparseView<T>((long*)starts.Pointer, Rows, (long*)columns.Pointer, (T*)values.Pointer);
        view.Check(_entries, Width, FirstRow);
        return work(view);
    }

    internal override void ReadDense<TOut>(long first, Span<TOut> destination) =>
        TensorPrimitives.ConvertTruncating(_values.Slice(first * Width, destination.Length), destination);

    internal override void ReadSparse(long first, int count, RowBlock destination)
    {
        for (long row = first; row < first + count; row++)
        {
            destination.AddSparse(Columns(row), Values(row));
        }
    }

    internal override ReadOnlySpan<byte> InMemory(long first, int count) =>
        (IsFloat32 || typeof(T) == typeof(double)) && count * Width <= int.MaxValue / sizeof(T)
            ? MemoryMarshal.AsBytes(_values.Slice(first * Width, count * Width))
            : [];

    internal override RowSource Validate(string defaultName, int threads)
    {
        if (IsSparse)
        {
            WithSparseView(_ => true);
        }

        long firstBad = long.MaxValue;
        Workers.ForRanges(Rows, RowsPerTask, threads, (first, count) =>
        {
            for (long row = first; row < first + count && row < Volatile.Read(ref firstBad); row++)
            {
                for (long seen; !Spans.AreFinite(Values(row)) && row < (seen = Volatile.Read(ref firstBad));)
                {
                    Interlocked.CompareExchange(ref firstBad, row, seen);
                }
            }
        });
        return firstBad < Rows
            ? throw new ArgumentException(Invariant($"Row {FirstRow + firstBad} of {Name ?? defaultName} holds NaN or infinity."))
            : this;
    }

    private ReadOnlySpan<TEntry> Entries<TEntry>(in MemoryOrPointer<TEntry> all, long row)
        where TEntry : unmanaged
    {
        ReadOnlySpan<long> bounds = _starts.Slice(row, 2);
        SparseView<T>.CheckBounds(bounds[0], bounds[1], _entries, FirstRow + row);
        return all.Slice(bounds[0], bounds[1] - bounds[0]);
    }
}
