namespace Linden;

/// <summary>C = A·B, or C += A·B, for row-major A and C. The one matrix product of the library.</summary>
internal static unsafe class MatrixProduct
{
    /// <summary>Multiplies on the calling thread. Each row of C gets the same bits whatever rows come with it.</summary>
    public static void Multiply<T>(T* a, long strideA, long rows, PackedMatrix<T> b, T* c, long strideC, bool add = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (rows == 1)
        {
            MultiplyRow(a, b, 0, b.Columns, c, add);
        }
        else
        {
            Multiply<T, One>(a, strideA, rows, b, c, strideC, add);
        }
    }

    /// <summary>One row times the columns from <paramref name="left"/>, which starts a panel, up to <paramref name="right"/>.</summary>
    public static void MultiplyRow<T>(T* a, PackedMatrix<T> b, int left, int right, T* c, bool add = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        b.Set.Run<T, Row<T>>(new(a, b, left, right, c, add));
        GC.KeepAlive(b);
    }

    /// <summary>
    /// The product where each float of A and B stands for two 16-bit integers. Each <see cref="Int16Depth"/> of those pairs are summed
    /// in 32 bits, which the caller must keep from overflowing, and those sums are added up as floats.
    /// </summary>
    public static void MultiplyInt16(float* a, long strideA, long rows, PackedMatrix<float> b, float* c, long strideC) =>
        Multiply<float, Two>(a, strideA, rows, b, c, strideC, add: false);

    /// <summary>Cuts so many pairs into even blocks.</summary>
    public static int Int16Depth(int pairs) => Sizes.DivideUp(pairs, Sizes.DivideUp(pairs, BlockSizes.Int16KC));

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

    private static void Multiply<T, TTerms>(T* a, long strideA, long rows, PackedMatrix<T> b, T* c, long strideC, bool add)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TTerms : ICount
    {
        for (long first = 0; first < rows; first += BlockSizes.MC)
        {
            int count = (int)Math.Min(BlockSizes.MC, rows - first);
            b.Set.Run<T, Blocks<T, TTerms>>(new(a + (first * strideA), strideA, count, b, c + (first * strideC), strideC, add));
        }

        GC.KeepAlive(b);
    }

    /// <summary>Nothing of B is used twice, so it is read in the order of memory.</summary>
    private readonly struct Row<T>(T* a, PackedMatrix<T> b, int left, int right, T* c, bool add) : IKernel<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [MethodImpl(AggressiveOptimization)]
        public void Run<TSimd, TVec>()
            where TSimd : ISimd<TVec, T>
            where TVec : unmanaged
        {
            int panelWidth = b.PanelWidth;
            T* edge = stackalloc T[panelWidth];
            for (int column = left, wanted; column < right; column += wanted)
            {
                wanted = right - column >= 2 * panelWidth ? 2 * panelWidth : Math.Min(panelWidth, right - column);
                for (int top = 0; top < b.Depth; top += BlockSizes.KC)
                {
                    int depth = Math.Min(BlockSizes.KC, b.Depth - top), width = b.WidthAt(column);
                    T* panel = b.PanelAt(column, top);
                    if (wanted <= panelWidth)
                    {
                        ProductTile<TSimd, TVec, T, One>.Multiply(a + top, 0, 1, panel, width, depth, edge, 0, add: false);
                        CopyEdge(edge, width, 1, wanted, c + column, 0, add || top > 0);
                    }
                    else
                    {
                        T* next = b.PanelAt(column + panelWidth, top);
                        ProductTile<TSimd, TVec, T, One>.MultiplyTwoPanels(a + top, panel, next, depth, c + column, add || top > 0);
                    }
                }
            }
        }
    }

    /// <summary>Keeps a block of B in the second-level cache, and six rows of A in the first.</summary>
    private readonly struct Blocks<T, TTerms>(T* a, long strideA, int rows, PackedMatrix<T> b, T* c, long strideC, bool add) : IKernel<T>
        where T : unmanaged, IFloatingPointIeee754<T>
        where TTerms : ICount
    {
        private const int MR = BlockSizes.MR;

        [MethodImpl(AggressiveOptimization)]
        public void Run<TSimd, TVec>()
            where TSimd : ISimd<TVec, T>
            where TVec : unmanaged
        {
            int panelWidth = b.PanelWidth, step = TTerms.Value == 2 ? Int16Depth(b.Depth) : BlockSizes.KC;
            T* edge = stackalloc T[MR * panelWidth];
            for (int top = 0; top < b.Depth; top += step)
            {
                int depth = Math.Min(step, b.Depth - top);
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
                            ProductTile<TSimd, TVec, T, TTerms>.Multiply(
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
