using System.Numerics.Tensors;

namespace Linden;

/// <summary>Makes rows orthonormal, in order, by blocks. Doing each block twice restores what cancellation lost.</summary>
internal static unsafe class GramSchmidt
{
    private const int Block = 8 * BlockSizes.MR;

    // A row that shrinks below this share was in the span of the earlier ones, and is only rounding error now.
    private const double Collapsed = 1e-13;

    /// <summary>
    /// Works on the rows from <paramref name="first"/> on. A dependent row is replaced by one from <paramref name="spares"/>.
    /// </summary>
    public static void Orthonormalise(AlignedArray<double> rows, int first, int count, int width, RandomStream spares, int threads)
    {
        var earlier = new PackedMatrix<double>(Processor.Best, Sizes.RoundUp(width, 16), Sizes.RoundUp(count, 16));
        using var overlaps = new Scratch<double>((long)Block * count);
        for (int top = first; top < count; top += Block)
        {
            int size = Math.Min(Block, count - top);
            double* block = rows.Pointer + ((long)top * width);
            _ = Normalise(rows, top, size, width, spares, within: false);
            for (int round = 0; round < 2; round++)
            {
                if (top > 0)
                {
                    earlier.Reshape(width, top);
                    earlier.SetColumns(rows.Pointer, width, threads);
                    MatrixProduct.MultiplyInParallel(block, width, size, earlier, overlaps.Pointer, top, threads);
                    TensorPrimitives.Negate(new Span<double>(overlaps.Pointer, size * top), new Span<double>(overlaps.Pointer, size * top));
                    earlier.Reshape(top, width);
                    earlier.SetRows(rows.Pointer, width);
                    MatrixProduct.MultiplyInParallel(overlaps.Pointer, top, size, earlier, block, width, threads, add: true);
                }

                if (!Normalise(rows, top, size, width, spares, within: true))
                {
                    // A replaced row needs both rounds again.
                    round = -1;
                }
            }
        }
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
