using System.Buffers;
using System.Numerics.Tensors;

namespace Linden;

/// <summary>Some rows in float64, dense or sparse, with the exact measurements that the fast paths fall back on.</summary>
internal sealed class RowBlock(long width, bool isSparse)
{
    private double[] _values = [];
    private long[] _columns = [];
    private long[] _starts = [0];

    public RowBlock(RowSource source)
        : this(source.Width, source.IsSparse)
    {
    }

    public long Width => width;

    public bool IsSparse => isSparse;

    public int Count { get; private set; }

    /// <summary>Every stored number, row after row.</summary>
    public Span<double> AllValues => _values.AsSpan(0, Start(Count));

    /// <summary>The rows of a sparse block.</summary>
    public SparseRows<double> Sparse => new(_starts.AsSpan(0, Count + 1), _columns.AsSpan(0, Start(Count)), AllValues);

    /// <summary>A dense row, or a sparse row's non-zeros.</summary>
    public Span<double> Values(int row) => _values.AsSpan(Start(row)..Start(row + 1));

    /// <summary>A sparse row's columns, ascending and distinct.</summary>
    public ReadOnlySpan<long> Columns(int row) => _columns.AsSpan(Start(row)..Start(row + 1));

    public RowBlock Clear()
    {
        Count = 0;
        return this;
    }

    public RowBlock Add(RowSource source, long first, int count)
    {
        if (isSparse)
        {
            source.ReadSparse(first, count, this);
        }
        else
        {
            source.ReadDense(first, AddDense(count));
        }

        return this;
    }

    /// <summary>Adds chosen rows of a source, in the order given.</summary>
    public RowBlock Add(RowSource source, ReadOnlySpan<long> rows)
    {
        Reserve(ref _values, isSparse ? 0 : checked((int)((Count + rows.Length) * width)));
        foreach (long row in rows)
        {
            Add(source, row, 1);
        }

        return this;
    }

    /// <summary>Room for more dense rows, which the caller must fill.</summary>
    public Span<double> AddDense(int rows)
    {
        int start = Start(Count);
        Count += rows;
        Reserve(ref _values, checked((int)(Count * width)));
        return AllValues[start..];
    }

    /// <summary>Adds one sparse row. Its columns may be in any order, and repeated ones add up.</summary>
    public void AddSparse<T>(ReadOnlySpan<long> columns, ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int start = Start(Count), end = start;
        Reserve(ref _values, checked(start + columns.Length));
        Reserve(ref _columns, start + columns.Length);
        Reserve(ref _starts, Count + 2);
        columns.CopyTo(_columns.AsSpan(start));
        TensorPrimitives.ConvertTruncating(values, _values.AsSpan(start));
        _columns.AsSpan(start, columns.Length).Sort(_values.AsSpan(start, columns.Length));
        for (int i = start; i < start + columns.Length; i++)
        {
            if (end > start && _columns[end - 1] == _columns[i])
            {
                _values[end - 1] += _values[i];
            }
            else
            {
                (_columns[end], _values[end]) = (_columns[i], _values[i]);
                end++;
            }
        }

        _starts[++Count] = end;
    }

    /// <summary>These rows as a source, without a copy. The block must not change while that is in use.</summary>
    public RowSource AsSource() => isSparse
        ? new MemoryRows<double>(new(_starts), new(_columns), new(_values), Start(Count), Count, width)
        : new MemoryRows<double>(new(_values), Count, width);

    public RowBlock ToDense()
    {
        var dense = new RowBlock(width, isSparse: false);
        CopyDenseTo(dense.AddDense(Count));
        return dense;
    }

    /// <summary>Writes out the rows of a sparse block, zeros included.</summary>
    public void CopyDenseTo<T>(Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        destination.Clear();
        for (int row = 0; row < Count; row++)
        {
            for (int i = Start(row); i < Start(row + 1); i++)
            {
                destination[(int)((row * width) + _columns[i])] = T.CreateTruncating(_values[i]);
            }
        }
    }

    public RowBlock ToSparse()
    {
        var sparse = new RowBlock(width, isSparse: true);
        for (int row = 0; row < Count; row++)
        {
            double[] values = Values(row).ToArray();
            long[] columns = [.. Enumerable.Range(0, values.Length).Where(column => values[column] != 0).Select(column => (long)column)];
            sparse.AddSparse<double>(columns, Array.ConvertAll(columns, column => values[column]));
        }

        return sparse;
    }

    /// <summary>The plain inner product of two sparse rows.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double SparseProduct(int row, RowBlock others, int other)
    {
        ReadOnlySpan<long> xColumns = Columns(row), yColumns = others.Columns(other);
        ReadOnlySpan<double> x = Values(row), y = others.Values(other);
        double sum = 0;
        for (int i = 0, j = 0; i < x.Length && j < y.Length;)
        {
            (long left, long right) = (xColumns[i], yColumns[j]);
            sum += left == right ? x[i] * y[j] : 0;
            (i, j) = (i + (left <= right ? 1 : 0), j + (right <= left ? 1 : 0));
        }

        return sum;
    }

    public double Length(int row) => Length(Values(row));

    /// <summary>The distance from differences, right at any magnitude, and zero only for equal rows.</summary>
    public double Distance(int row, RowBlock others, int other) => SquaredDistance(row, others, other).Root;

    public SumOfSquares SquaredDistance(int row, RowBlock others, int other)
    {
        ReadOnlySpan<double> x = Values(row), y = others.Values(other);
        double[] difference = ArrayPool<double>.Shared.Rent(x.Length + (isSparse ? y.Length : 0));
        int count = x.Length;
        if (isSparse)
        {
            count = SparseDifference(Columns(row), x, others.Columns(other), y, difference);
        }
        else
        {
            TensorPrimitives.Subtract(x, y, difference);
        }

        SumOfSquares sum = SumOfSquares.Of(difference.AsSpan(0, count));
        ArrayPool<double>.Shared.Return(difference);
        return sum;
    }

    /// <summary>The cosine of the angle between two rows, right at any magnitude; 0 if either is zero.</summary>
    public double Cosine(int row, RowBlock others, int other)
    {
        ReadOnlySpan<double> x = Values(row), y = others.Values(other);
        double xLength = Length(x), yLength = Length(y), sum = 0;
        if (!isSparse && SumOfSquares.IsSafe(xLength * yLength))
        {
            return TensorPrimitives.Dot(x, y) / xLength / yLength;
        }

        for (int i = 0, j = 0; i < x.Length && j < y.Length && xLength > 0 && yLength > 0;)
        {
            int order = isSparse ? Columns(row)[i].CompareTo(others.Columns(other)[j]) : 0;
            sum += order == 0 ? x[i] / xLength * (y[j] / yLength) : 0;
            (i, j) = (order <= 0 ? i + 1 : i, order >= 0 ? j + 1 : j);
        }

        return sum;
    }

    /// <summary>The length of a vector, right at any magnitude.</summary>
    public static double Length(ReadOnlySpan<double> values) => SumOfSquares.Of(values).Root;

    private static int SparseDifference(
        ReadOnlySpan<long> xColumns, ReadOnlySpan<double> x, ReadOnlySpan<long> yColumns, ReadOnlySpan<double> y, double[] difference)
    {
        int i = 0, j = 0, count = 0;
        while (i < x.Length || j < y.Length)
        {
            long xColumn = i < x.Length ? xColumns[i] : long.MaxValue, yColumn = j < y.Length ? yColumns[j] : long.MaxValue;
            difference[count++] = (xColumn <= yColumn ? x[i++] : 0) - (yColumn <= xColumn ? y[j++] : 0);
        }

        return count;
    }

    private static void Reserve<TItem>(ref TItem[] array, int length)
    {
        if (array.Length < length)
        {
            Array.Resize(ref array, Math.Max(length, (int)Math.Min(Array.MaxLength, 2L * array.Length)));
        }
    }

    private int Start(int row) => (int)(isSparse ? _starts[row] : row * width);
}
