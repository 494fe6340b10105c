using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// A few rows, centred and scaled, for fast squared distances: Squares[i] + Squares[j] − 2·product is within
/// ErrorBounds[i] + ErrorBounds[j] of the true scaled one. On overflow the bound is NaN or infinite.
/// </summary>
internal sealed unsafe class CentredRows<T>(RowSource source, Centring centring, int capacity)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _padded = Sizes.RoundUp(capacity, 16);
    private readonly AlignedArray<T> _squaresAndBounds = new(2 * Sizes.RoundUp(capacity, 16));
    private AlignedArray<T>? _left;
    private PackedMatrix<T>? _right;
    private ColumnIndex? _index;

    /// <summary>The largest relative error of one rounding.</summary>
    public static double UnitRoundoff => Math.ScaleB(1, typeof(T) == typeof(float) ? -24 : -53);

    public RowBlock Exact { get; } = new(source);

    public T* Squares => _squaresAndBounds.Pointer;

    public T* ErrorBounds => _squaresAndBounds.Pointer + _padded;

    /// <summary>Prepares the rows now in <see cref="Exact"/> as one side of <see cref="Products"/>.</summary>
    public void Prepare(bool asRight)
    {
        int width = centring.Centre.Length;
        using var buffer = new Scratch<double>(width);
        using var staged = new Scratch<T>(asRight ? (long)Exact.Count * width : 0);
        T* rows = asRight ? staged.Pointer : (_left ??= new AlignedArray<T>((long)capacity * width)).Pointer;
        for (int row = 0; row < Exact.Count; row++)
        {
            Span<double> scaled = new(buffer.Pointer, width);
            ReadOnlySpan<double> centred = centring.Centred(Exact.Values(row), scaled);
            SetSquareAndBound(row, RowBlock.Length(centred), centred.Length);
            if (!source.IsSparse)
            {
                TensorPrimitives.Multiply(centred, centring.Scale, scaled);
                TensorPrimitives.ConvertTruncating<double, T>(scaled, new Span<T>(rows + ((long)row * width), width));
            }
        }

        if (asRight && source.IsSparse)
        {
            _index = new ColumnIndex(Exact, _ => centring.Scale);
        }
        else if (asRight)
        {
            _right ??= new PackedMatrix<T>(Processor.Best, width, capacity);
            _right.Reshape(width, Exact.Count);
            _right.SetColumns(rows, width);
        }
    }

    /// <summary>The inner product of each of these rows with each of <paramref name="right"/>'s.</summary>
    public void Products(CentredRows<T> right, T* products, int stride)
    {
        if (!source.IsSparse)
        {
            MatrixProduct.Multiply(_left!.Pointer, source.Width, Exact.Count, right._right!, products, stride);
            return;
        }

        for (int row = 0; row < Exact.Count; row++)
        {
            var line = new Span<T>(products + (row * stride), right.Exact.Count);
            line.Clear();
            right._index!.AddProducts(Exact.Columns(row), Exact.Values(row), centring.Scale, line);
        }
    }

    private void SetSquareAndBound(int row, double length, int entries)
    {
        // The longest chain of additions in a product, then in the square, and a few roundings of the inputs and the formula.
        double chain = source.IsSparse ? entries : Math.Min(entries, BlockSizes.KC) + (entries / BlockSizes.KC);
        double share = ((chain + 24) * UnitRoundoff) + (entries * CentredRows<double>.UnitRoundoff);
        double square = length * centring.Scale * (length * centring.Scale);
        double underflow = length == 0 ? 0 : entries * (typeof(T) == typeof(float) ? 1e-37 : 1e-300);
        Squares[row] = T.CreateTruncating(square);
        ErrorBounds[row] = T.CreateTruncating((share * square) + underflow);
    }
}
