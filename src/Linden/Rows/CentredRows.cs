using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// A few rows, centred and scaled, for fast squared distances. The estimate Squares[i] + Squares[j] − 2·Units[i]·Units[j]·product is
/// within ErrorBounds[i] + ErrorBounds[j] + ErrorShare·|estimate| of the true scaled one. On overflow the bound is NaN or infinite.
/// </summary>
/// <param name="source">Where the rows come from.</param>
/// <param name="centring">Their centre and scale.</param>
/// <param name="capacity">The most rows that are held.</param>
/// <param name="int16">Whether dense rows are rounded to 16 bits, which halves the cost of their products. T must be float.</param>
internal sealed unsafe class CentredRows<T>(RowSource source, Centring centring, int capacity, bool int16 = false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Moving two rows by e and f changes a squared distance D by at most t·D + 2(1 + 1/t)(e² + f²), for any t. This is t.
    private const double Int16Share = 1 / 2048.0;

    private readonly bool _int16 = int16 && !source.IsSparse;
    private readonly int _padded = Sizes.RoundUp(capacity, 16);
    private readonly AlignedArray<T> _figures = new(3 * Sizes.RoundUp(capacity, 16));
    private AlignedArray<T>? _left;
    private PackedMatrix<T>? _right;
    private ColumnIndex? _index;

    /// <summary>The largest relative error of one rounding.</summary>
    public static double UnitRoundoff => Math.ScaleB(1, typeof(T) == typeof(float) ? -24 : -53);

    public RowBlock Exact { get; } = new(source);

    public T* Squares => _figures.Pointer;

    public T* ErrorBounds => _figures.Pointer + _padded;

    /// <summary>All 1, unless the rows are in 16 bits.</summary>
    public T* Units => _figures.Pointer + (2 * _padded);

    /// <summary>0, unless the rows are in 16 bits.</summary>
    public double ErrorShare => _int16 ? Int16Share : 0;

    /// <summary>The Ts that a dense row takes.</summary>
    private int Depth => Sizes.DivideUp(centring.Centre.Length, _int16 ? 2 : 1);

    /// <summary>Prepares the rows now in <see cref="Exact"/> as one side of <see cref="Products"/>.</summary>
    public void Prepare(bool asRight)
    {
        int width = centring.Centre.Length, depth = Depth;
        using var buffer = new Scratch<double>(width);
        using var staged = new Scratch<T>(asRight ? (long)Exact.Count * depth : 0);
        T* rows = asRight ? staged.Pointer : (_left ??= new AlignedArray<T>((long)capacity * depth)).Pointer;
        for (int row = 0; row < Exact.Count; row++)
        {
            Span<double> scaled = new(buffer.Pointer, width);
            ReadOnlySpan<double> centred = centring.Centred(Exact.Values(row), scaled);
            double length = RowBlock.Length(centred);
            if (source.IsSparse)
            {
                SetFloatingFigures(row, length, centred.Length, chain: centred.Length);
                continue;
            }

            TensorPrimitives.Multiply(centred, centring.Scale, scaled);
            if (_int16)
            {
                SetInt16Figures(row, length, FixedPointRow.Round(scaled, new Span<short>(rows + ((long)row * depth), 2 * depth)));
            }
            else
            {
                SetFloatingFigures(row, length, width, chain: Math.Min(width, BlockSizes.KC) + (width / BlockSizes.KC));
                TensorPrimitives.ConvertTruncating<double, T>(scaled, new Span<T>(rows + ((long)row * depth), depth));
            }
        }

        if (asRight && source.IsSparse)
        {
            _index = new ColumnIndex(Exact, _ => centring.Scale);
        }
        else if (asRight)
        {
            _right ??= new PackedMatrix<T>(Processor.Best, depth, capacity);
            _right.Reshape(depth, Exact.Count);
            _right.SetColumns(rows, depth);
        }
    }

    /// <summary>The inner product of each of these rows with each of <paramref name="right"/>'s, in their units.</summary>
    public void Products(CentredRows<T> right, T* products, int stride)
    {
        if (_int16)
        {
            var packed = (PackedMatrix<float>)(object)right._right!;
            MatrixProduct.MultiplyInt16((float*)_left!.Pointer, Depth, Exact.Count, packed, (float*)products, stride);
        }
        else if (!source.IsSparse)
        {
            MatrixProduct.Multiply(_left!.Pointer, Depth, Exact.Count, right._right!, products, stride);
        }
        else
        {
            for (int row = 0; row < Exact.Count; row++)
            {
                var line = new Span<T>(products + (row * stride), right.Exact.Count);
                line.Clear();
                right._index!.AddProducts(Exact.Columns(row), Exact.Values(row), centring.Scale, line);
            }
        }
    }

    /// <summary>Rounding over the longest chain of additions in a product, then in the square, the inputs and the formula.</summary>
    private static double RoundingBound(double length, double square, int entries, double chain)
    {
        double share = ((chain + 24) * UnitRoundoff) + (entries * CentredRows<double>.UnitRoundoff);
        double underflow = length == 0 ? 0 : entries * (typeof(T) == typeof(float) ? 1e-37 : 1e-300);
        return (share * square) + underflow;
    }

    private void SetFloatingFigures(int row, double length, int entries, int chain)
    {
        double square = length * centring.Scale * (length * centring.Scale);
        SetFigures(row, square, RoundingBound(length, square, entries, chain), unit: 1);
    }

    private void SetInt16Figures(int row, double length, FixedPointRow rounded)
    {
        double rounding = RoundingBound(length, rounded.Square, 2 * Depth, chain: Sizes.DivideUp(Depth, MatrixProduct.Int16Depth(Depth)));

        // The last 1% covers the roundings in the bound itself, and that its share is taken of the estimate.
        SetFigures(row, rounded.Square, 1.01 * (rounding + (2 * (1 + (1 / Int16Share)) * rounded.Residual)), rounded.Unit);
    }

    private void SetFigures(int row, double square, double errorBound, double unit)
    {
        Squares[row] = T.CreateTruncating(square);
        ErrorBounds[row] = T.CreateTruncating(errorBound);
        Units[row] = T.CreateTruncating(unit);
    }
}
