namespace Linden;

/// <summary>C = A·B, or C += A·B, for row-major A and C. The one matrix product of the library.</summary>
internal static unsafe class MatrixProduct
{
    /// <summary>Multiplies on the calling thread. Each row of C gets the same bits whatever rows come with it.</summary>
    public static void Multiply<T>(T* a, long strideA, long rows, PackedMatrix<T> b, T* c, long strideC, bool add = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (long first = 0; first < rows; first += BlockSizes.MC)
        {
            int count = (int)Math.Min(BlockSizes.MC, rows - first);
            b.Set.Run<T, Blocks<T>>(new(a + (first * strideA), strideA, count, b, c + (first * strideC), strideC, add));
        }

        GC.KeepAlive(b);
    }

    /// <summary>The same product, with the rows shared between threads.</summary>
    public static void MultiplyInParallel<T>(
        T* a, long strideA, long rows, PackedMatrix<T> b, T* c, long strideC, int threads, bool add = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long share = Sizes.RoundUp(Sizes.DivideUp(rows, Workers.Resolve(threads)), BlockSizes.MR);
        Workers.ForRanges(rows, (int)Math.Clamp(share, 1, BlockSizes.MC), threads, (first, count) =>
            Multiply(a + (first * strideA), strideA, count, b, c + (first * strideC), strideC, add));
    }

    /// <summary>Stores or adds the wanted part of a tile that overhangs the result.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void CopyEdge<T>(T* edge, int width, int rows, int columns, T* c, long strideC, bool add)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int row = 0; row < rows; row++, edge += width, c += strideC)
        {
            for (int column = 0; column < columns; column++)
            {
                c[column] = add ? c[column] + edge[column] : edge[column];
            }
        }
    }

    /// <summary>Keeps a block of B in the second-level cache, and six rows of A in the first.</summary>
    private readonly struct Blocks<T>(T* a, long strideA, int rows, PackedMatrix<T> b, T* c, long strideC, bool add) : IKernel<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private const int MR = BlockSizes.MR;

        [MethodImpl(AggressiveOptimization)]
        public void Run<TSimd, TVec>()
            where TSimd : ISimd<TVec, T>
            where TVec : unmanaged
        {
            int panelWidth = b.PanelWidth;
            T* edge = stackalloc T[MR * panelWidth];
            for (int top = 0; top < b.Depth; top += BlockSizes.KC)
            {
                int depth = Math.Min(BlockSizes.KC, b.Depth - top);
                int blockColumns = BlockSizes.PackedBlockBytes(TSimd.HasManyRegisters) / (depth * sizeof(T)) / panelWidth * panelWidth;
                bool adding = add || top > 0;
                for (int left = 0; left < b.Columns; left += blockColumns)
                {
                    int right = Math.Min(left + blockColumns, b.Columns);
                    for (int row = 0; row < rows; row += MR)
                    {
                        int tileRows = Math.Min(MR, rows - row);
                        T* tileA = a + (row * strideA) + top;
                        PrefetchRowStarts(tileA + (MR * strideA));
                        for (int column = left; column < right; column += panelWidth)
                        {
                            int width = b.WidthAt(column), wanted = Math.Min(width, right - column);
                            T* tileC = c + (row * strideC) + column;
                            bool whole = wanted == width && tileRows is MR or 1;
                            ProductTile<TSimd, TVec, T>.Multiply(
                                tileA, strideA, tileRows, b.PanelAt(column, top), width, depth,
                                whole ? tileC : edge, whole ? strideC : width, whole && adding);
                            if (!whole)
                            {
                                CopyEdge(edge, width, tileRows, wanted, tileC, strideC, adding);
                            }
                        }
                    }
                }
            }
        }

        // The hardware prefetcher follows a row, but cannot predict the jump to the next six.
        [MethodImpl(AggressiveInlining)]
        private void PrefetchRowStarts(T* tile)
        {
            for (int row = 0; row < MR; row++, tile += strideA)
            {
                Processor.Prefetch(tile, (byte*)tile + (4 * Sizes.CacheLine));
            }
        }
    }
}
