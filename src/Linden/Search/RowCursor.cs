using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Linden;

/// <summary>
/// One thread's view of some rows of a source: in place where they are in memory, and in the precision in which they are
/// stored. It measures them against queries, and puts them in a <see cref="SearchSpace"/>.
/// </summary>
internal abstract unsafe class RowCursor(RowSource source, Metric metric)
{
    protected RowSource Source => source;

    protected Metric Metric => metric;

    /// <summary>The rows of a sparse source, as last read.</summary>
    public RowBlock Block { get; } = new(source);

    public static RowCursor Over(RowSource source, Metric metric) =>
        source.IsSparse ? new Sparse(source, metric)
        : source.IsFloat32 ? new Dense<float>(source, metric) : new Dense<double>(source, metric);

    public abstract void Read(long first, int count);

    /// <summary>Starts loading a row into the cache.</summary>
    public virtual void Prefetch(long row)
    {
    }

    /// <summary>The distance of a row that has been read, as in <see cref="Candidate"/>.</summary>
    public abstract double Distance(int row, QueryBlock queries, int query);

    /// <summary>Stores a dense row at <paramref name="placed"/>. A sparse one is left to be multiplied by the factor.</summary>
    public abstract Placement Place(int row, SearchSpace space, float* placed);

    /// <summary>The fallback for rows whose sums of squares would overflow or underflow.</summary>
    protected double ScaledDistance(RowBlock rows, int row, QueryBlock queries, int query)
    {
        if (metric == Metric.L2)
        {
            return rows.Distance(row, queries.Rows, query);
        }

        double cosine = Math.Clamp(rows.Cosine(row, queries.Rows, query), -1, 1);
        return metric == Metric.Cosine ? 1 - cosine
            : cosine == 0 ? 0 : -(cosine * rows.Length(row) * queries.Rows.Length(query));
    }

    protected double FromProducts(double product, double square, double querySquare) =>
        metric == Metric.Dot ? 0 - product : Math.Clamp(1 - (product / Math.Sqrt(square * querySquare)), 0, 2);

    private sealed class Dense<T>(RowSource source, Metric metric) : RowCursor(source, metric)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly int _width = (int)source.Width;
        private T[] _copy = [];
        private long _first;
        private bool _isCopied;

        public override void Read(long first, int count)
        {
            (_first, _isCopied) = (first, Source.InMemory(first, count).IsEmpty);
            if (_isCopied)
            {
                _copy = _copy.Length >= count * _width ? _copy : new T[count * _width];
                Source.ReadDense(first, _copy.AsSpan(0, count * _width));
            }
        }

        [MethodImpl(AggressiveOptimization)]
        public override void Prefetch(long row)
        {
            ReadOnlySpan<byte> bytes = Source.InMemory(row, 1);
            fixed (byte* start = bytes)
            {
                Processor.Prefetch(start, start + Math.Min(bytes.Length, BlockSizes.PrefetchBytes));
            }
        }

        [MethodImpl(AggressiveOptimization)]
        public override double Distance(int row, QueryBlock queries, int query)
        {
            fixed (T* x = Row(row))
            fixed (double* y = queries.Rows.Values(query))
            {
                if (Metric == Metric.L2)
                {
                    // Squares of differences of floats cannot underflow, but a query need not be of floats.
                    double sum = WideSums.SquaredDistance(x, y, _width);
                    return SumOfSquares.IsSafe(sum) ? Math.Sqrt(sum) : ScaledDistance(Widened(row), 0, queries, query);
                }

                (double product, double square) = WideSums.Products(x, y, _width);
                return SumOfSquares.IsSafe(square) && SumOfSquares.IsSafe(queries.Squares[query])
                    ? FromProducts(product, square, queries.Squares[query])
                    : ScaledDistance(Widened(row), 0, queries, query);
            }
        }

        [MethodImpl(AggressiveOptimization)]
        public override Placement Place(int row, SearchSpace space, float* placed)
        {
            fixed (T* x = Row(row))
            fixed (double* centre = space.Centre)
            {
                double square = Metric == Metric.Cosine ? WideSums.Products(x, x, _width).Square : 1;
                double factor = space.FactorFor(SumOfSquares.IsSafe(square) ? Math.Sqrt(square) : Widened(row).Length(0));
                (double product, square) = WideSums.Place(x, factor, centre, _width, placed);
                return space.Placed(factor, square, product, _width);
            }
        }

        [MethodImpl(AggressiveInlining)]
        private ReadOnlySpan<T> Row(int row) =>
            _isCopied ? _copy.AsSpan(row * _width, _width) : MemoryMarshal.Cast<byte, T>(Source.InMemory(_first + row, 1));

        private RowBlock Widened(int row)
        {
            TensorPrimitives.ConvertTruncating(Row(row), Block.Clear().AddDense(1));
            return Block;
        }
    }

    private sealed class Sparse(RowSource source, Metric metric) : RowCursor(source, metric)
    {
        public override void Read(long first, int count) => Block.Clear().Add(Source, first, count);

        [MethodImpl(AggressiveOptimization)]
        public override double Distance(int row, QueryBlock queries, int query)
        {
            double square = Metric == Metric.L2 ? 0 : Block.SparseProduct(row, Block, row);
            return SumOfSquares.IsSafe(square) && SumOfSquares.IsSafe(queries.Squares[query])
                ? FromProducts(Block.SparseProduct(row, queries.Rows, query), square, queries.Squares[query])
                : ScaledDistance(Block, row, queries, query);
        }

        public override Placement Place(int row, SearchSpace space, float* placed)
        {
            double length = Block.Length(row), factor = space.FactorFor(length);
            return space.Placed(factor, length * factor * (length * factor), 0, Block.Values(row).Length);
        }
    }
}
