using System.Numerics.Tensors;

namespace Linden;

/// <summary>Makes rows orthonormal, in order, by blocks. Doing each block twice restores what cancellation lost.</summary>
internal static unsafe class GramSchmidt
{
    private const int Block = 8 * BlockSizes.MR;

    // Columns that are packed at once. A multiple of KC leaves the order of summation as it is in one product.
    private const int StripColumns = 4 * BlockSizes.KC;

    // A row that shrinks below this share was in the span of the earlier ones, and is only rounding error now.
    private const double Collapsed = 1e-13;

    /// <summary>
    /// Works on the rows from <paramref name="first"/> on. A dependent row is replaced by one from <paramref name="spares"/>.
    /// </summary>
    public static void Orthonormalise(AlignedArray<double> rows, int first, int count, int width, RandomStream spares, int threads)
    {
        PackedMatrix<double> strip = NewStrip(count, width);
        for (int top = first; top < count; top += Block)
        {
            int size = Math.Min(Block, count - top);
            double* block = rows.Pointer + ((long)top * width);
            _ = Normalise(rows, top, size, width, spares, within: false);
            for (int round = 0; round < 2; round++)
            {
                TakeOut(block, size, rows, top, width, strip, threads);
                if (!Normalise(rows, top, size, width, spares, within: true))
                {
                    // A replaced row needs both rounds again.
                    round = -1;
                }
            }
        }
    }

    /// <summary>Subtracts from some rows their parts along the first <paramref name="count"/> rows of an orthonormal basis.</summary>
    public static void TakeOut(double* rows, int size, AlignedArray<double> basis, int count, int width, int threads) =>
        TakeOut(rows, size, basis, count, width, NewStrip(count, width), threads);

    private static PackedMatrix<double> NewStrip(int count, int width) =>
        new(Processor.Best, Sizes.RoundUp(Math.Min(width, StripColumns), 16), Sizes.RoundUp(count, 16));

    private static void TakeOut(
        double* rows, int size, AlignedArray<double> basis, int count, int width, PackedMatrix<double> strip, int threads)
    {
        if (size == 0 || count == 0)
        {
            return;
        }

        using var overlaps = new Scratch<double>((long)size * count);
        for (int left = 0; left < width; left += StripColumns)
        {
            strip.Reshape(Math.Min(StripColumns, width - left), count);
            strip.SetColumns(basis.Pointer + left, width, threads);
            MatrixProduct.MultiplyInParallel(rows + left, width, size, strip, overlaps.Pointer, count, threads, add: left > 0);
        }

        TensorPrimitives.Negate(new Span<double>(overlaps.Pointer, size * count), new Span<double>(overlaps.Pointer, size * count));
        for (int left = 0; left < width; left += StripColumns)
        {
            strip.Reshape(count, Math.Min(StripColumns, width - left));
            strip.SetRows(basis.Pointer + left, width);
            MatrixProduct.MultiplyInParallel(overlaps.Pointer, count, size, strip, rows + left, width, threads, add: true);
        }

        GC.KeepAlive(basis);
    }

    /// <summary>Scales each row to length 1, after taking out the block's earlier rows if asked. False if any was replaced.</summary>
    private static bool Normalise(AlignedArray<double> rows, int top, int size, int width, RandomStream spares, bool within)
    {
        List<long> dependent = [];
        for (long i = top; i < top + size; i++)
        {
            Span<double> row = rows.Slice(i * width, width);
            for (long j = top; within && j < i; j++)
            {
                Span<double> other = rows.Slice(j * width, width);
                TensorPrimitives.MultiplyAdd(other, -TensorPrimitives.Dot<double>(row, other), row, row);
            }

            double length = SumOfSquares.Of(row).Root;
            if (length > (within ? Collapsed : 0))
            {
                TensorPrimitives.Divide(row, length, row);
                continue;
            }

            // Its spare comes afterwards, since later rows must not be measured against one that is not yet orthogonal.
            row.Clear();
            dependent.Add(i);
        }

        foreach (long i in dependent)
        {
            Span<double> row = rows.Slice(i * width, width);
            spares.Direction(-1 - i, row);
            TensorPrimitives.Divide(row, SumOfSquares.Of(row).Root, row);
        }

        return dependent.Count == 0;
    }
}
