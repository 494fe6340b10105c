namespace Linden;

/// <summary>
/// Multiplies rows by <paramref name="scale"/> and a sign matrix, and stores the result or carries on its sums. Each row
/// keeps to its own lane, so a lone row can take the scalar loops and get the same bits.
/// </summary>
internal readonly unsafe struct LaneSignKernel<T, TAlphabet>(
    T* rows, long stride, long count, T scale, LaneSignMatrix<T, TAlphabet> matrix, T* result, bool add) : IKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TAlphabet : ISignAlphabet
{
    public void Run<TSimd, TVec>()
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
    {
        // An entry fills a cache line where it can, so that each index serves as many rows as possible.
        long done = sizeof(TVec) == Sizes.CacheLine ? Tiles<TSimd, TVec, One>(0, 2) : Tiles<TSimd, TVec, Two>(0, 2);
        Tiles<SimdScalar<T>, T, One>(done, 1);
        GC.KeepAlive(matrix);
    }

    /// <summary>Works on from a row while at least <paramref name="minRows"/> remain, and returns where it stopped.</summary>
    [MethodImpl(AggressiveOptimization)]
    private long Tiles<TSimd, TVec, TVectors>(long row, int minRows)
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
        where TVectors : ICount
    {
        if (count - row < minRows)
        {
            return row;
        }

        int lanes = TVectors.Value * TSimd.Lanes, slabColumns = matrix.SlabColumns, outputs = matrix.Outputs;
        int block = Sizes.DivideUp(outputs, Sizes.DivideUp(outputs, BlockSizes.SignOutputs));
        int tableEntries = BlockSizes.SignTables * TAlphabet.HalfSums * TAlphabet.HalfSums;
        using var scratch = new Scratch<T>((tableEntries + (2 * TAlphabet.HalfSums) + slabColumns + block) * lanes);
        T* tables = scratch.Pointer, halves = tables + (tableEntries * lanes), inputs = halves + (2 * TAlphabet.HalfSums * lanes);
        T* sums = inputs + (slabColumns * lanes);
        for (int tile; count - row >= minRows; row += tile)
        {
            tile = (int)Math.Min(lanes, count - row);
            for (int first = 0; first < outputs; first += block)
            {
                int width = Math.Min(block, outputs - first);
                T* corner = result + (row * outputs) + first;
                RowLanes.Gather(corner, outputs, add ? tile : 0, width, T.One, sums, lanes);
                for (int column = 0, slab = 0; column < matrix.Columns; column += slabColumns, slab++)
                {
                    ReadSlab(rows + (row * stride) + column, tile, Math.Min(slabColumns, matrix.Columns - column), inputs, lanes);
                    SignTables<TSimd, TVec, T, TAlphabet, TVectors>.Build(inputs, tables, halves);
                    SignTables<TSimd, TVec, T, TAlphabet, TVectors>.Look(tables, matrix.IndicesAt(slab, first), sums, width);
                }

                RowLanes.Scatter(sums, lanes, width, corner, outputs, tile);
            }
        }

        return row;
    }

    [MethodImpl(AggressiveInlining)]
    private void ReadSlab(T* corner, int tile, int columns, T* inputs, int lanes)
    {
        RowLanes.Gather(corner, stride, tile, columns, scale, inputs, lanes);
        new Span<T>(inputs + (columns * lanes), (matrix.SlabColumns - columns) * lanes).Clear();
        for (int row = 0; row < tile; row++, corner += stride)
        {
            Processor.Prefetch(corner + (2 * columns), corner + (3 * columns));
        }
    }
}
