namespace Linden;

/// <summary>
/// The matrix product's inner loop: up to six rows of A times one panel of B, summed in registers. Every entry is summed
/// from zero in the order of the depth, whatever the tile's shape, so a row's result does not depend on its neighbours.
/// A lane holds TTerms terms: one number, or two 16-bit integers, which are summed exactly and stored as floats.
/// </summary>
internal static unsafe class ProductTile<TSimd, TVec, T, TTerms>
    where TSimd : ISimd<TVec, T>
    where TVec : unmanaged
    where T : unmanaged, IFloatingPointIeee754<T>
    where TTerms : ICount
{
    /// <summary>
    /// Stores the tile at <paramref name="c"/>, or adds it there. Reads only <paramref name="rows"/> rows of A, but writes
    /// the panel's whole <paramref name="width"/>, and six rows unless there is just one.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Multiply(T* a, long strideA, int rows, T* panel, int width, int depth, T* c, long strideC, bool add)
    {
        if (rows == 1)
        {
            Multiply<One>(a, strideA, rows, panel, width, depth, c, strideC, add);
        }
        else
        {
            Multiply<Six>(a, strideA, rows, panel, width, depth, c, strideC, add);
        }
    }

    /// <summary>One row times two whole panels, whose sums lie side by side. One panel's few sums would wait on each other.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void MultiplyTwoPanels(T* a, T* left, T* right, int depth, T* c, bool add)
    {
        if (BlockSizes.NRVectors(TSimd.HasManyRegisters) == 4)
        {
            SumTwoPanels<Four>(a, left, right, depth, c, add);
        }
        else
        {
            SumTwoPanels<Two>(a, left, right, depth, c, add);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void SumTwoPanels<TVectors>(T* a, T* left, T* right, nint depth, T* c, bool add)
        where TVectors : ICount
    {
        TVec c0 = default, c1 = default, c2 = default, c3 = default, d0 = default, d1 = default, d2 = default, d3 = default;
        for (nint i = 0; i < depth; i++, left += TVectors.Value * TSimd.Lanes, right += TVectors.Value * TSimd.Lanes)
        {
            LoadRow<TVectors>(left, out TVec b0, out TVec b1, out TVec b2, out TVec b3);
            Step<TVectors>(TSimd.Broadcast(a[i]), b0, b1, b2, b3, ref c0, ref c1, ref c2, ref c3);
            LoadRow<TVectors>(right, out b0, out b1, out b2, out b3);
            Step<TVectors>(TSimd.Broadcast(a[i]), b0, b1, b2, b3, ref d0, ref d1, ref d2, ref d3);
        }

        Finish<TVectors>(c, add, c0, c1, c2, c3);
        Finish<TVectors>(c + (TVectors.Value * TSimd.Lanes), add, d0, d1, d2, d3);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Multiply<TRows>(T* a, long strideA, int rows, T* panel, int width, int depth, T* c, long strideC, bool add)
        where TRows : ICount
    {
        switch (width / TSimd.Lanes)
        {
            case 1:
                Sum<TRows, One>(a, strideA, rows, panel, depth, c, strideC, add);
                break;
            case 2:
                Sum<TRows, Two>(a, strideA, rows, panel, depth, c, strideC, add);
                break;
            case 3:
                Sum<TRows, Three>(a, strideA, rows, panel, depth, c, strideC, add);
                break;
            default:
                Sum<TRows, Four>(a, strideA, rows, panel, depth, c, strideC, add);
                break;
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Sum<TRows, TVectors>(T* a0, long strideA, int rows, T* b, nint depth, T* c, long strideC, bool add)
        where TRows : ICount
        where TVectors : ICount
    {
        // Missing rows repeat the first, so that nothing is read past the end of A.
        T* a1 = rows > 1 ? a0 + strideA : a0, a2 = rows > 2 ? a1 + strideA : a0, a3 = rows > 3 ? a2 + strideA : a0;
        T* a4 = rows > 4 ? a3 + strideA : a0, a5 = rows > 5 ? a4 + strideA : a0;
        TVec c00 = default, c01 = default, c02 = default, c03 = default;
        TVec c10 = default, c11 = default, c12 = default, c13 = default;
        TVec c20 = default, c21 = default, c22 = default, c23 = default;
        TVec c30 = default, c31 = default, c32 = default, c33 = default;
        TVec c40 = default, c41 = default, c42 = default, c43 = default;
        TVec c50 = default, c51 = default, c52 = default, c53 = default;
        for (nint i = 0; i < depth; i++, b += TVectors.Value * TSimd.Lanes)
        {
            LoadRow<TVectors>(b, out TVec b0, out TVec b1, out TVec b2, out TVec b3);
            Step<TVectors>(TSimd.Broadcast(a0[i]), b0, b1, b2, b3, ref c00, ref c01, ref c02, ref c03);
            if (TRows.Value > 1)
            {
                Step<TVectors>(TSimd.Broadcast(a1[i]), b0, b1, b2, b3, ref c10, ref c11, ref c12, ref c13);
                Step<TVectors>(TSimd.Broadcast(a2[i]), b0, b1, b2, b3, ref c20, ref c21, ref c22, ref c23);
                Step<TVectors>(TSimd.Broadcast(a3[i]), b0, b1, b2, b3, ref c30, ref c31, ref c32, ref c33);
                Step<TVectors>(TSimd.Broadcast(a4[i]), b0, b1, b2, b3, ref c40, ref c41, ref c42, ref c43);
                Step<TVectors>(TSimd.Broadcast(a5[i]), b0, b1, b2, b3, ref c50, ref c51, ref c52, ref c53);
            }
        }

        Finish<TVectors>(c, add, c00, c01, c02, c03);
        if (TRows.Value > 1)
        {
            Finish<TVectors>(c + strideC, add, c10, c11, c12, c13);
            Finish<TVectors>(c + (2 * strideC), add, c20, c21, c22, c23);
            Finish<TVectors>(c + (3 * strideC), add, c30, c31, c32, c33);
            Finish<TVectors>(c + (4 * strideC), add, c40, c41, c42, c43);
            Finish<TVectors>(c + (5 * strideC), add, c50, c51, c52, c53);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void LoadRow<TVectors>(T* b, out TVec b0, out TVec b1, out TVec b2, out TVec b3)
        where TVectors : ICount
    {
        b0 = TSimd.Load(b);
        b1 = TVectors.Value > 1 ? TSimd.Load(b + TSimd.Lanes) : default;
        b2 = TVectors.Value > 2 ? TSimd.Load(b + (2 * TSimd.Lanes)) : default;
        b3 = TVectors.Value > 3 ? TSimd.Load(b + (3 * TSimd.Lanes)) : default;
    }

    /// <summary>The caller broadcasts: from memory that is a mere load, but from an argument it takes a shuffle too.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Step<TVectors>(TVec a, TVec b0, TVec b1, TVec b2, TVec b3, ref TVec c0, ref TVec c1, ref TVec c2, ref TVec c3)
        where TVectors : ICount
    {
        c0 = MultiplyAdd(a, b0, c0);
        if (TVectors.Value > 1)
        {
            c1 = MultiplyAdd(a, b1, c1);
        }

        if (TVectors.Value > 2)
        {
            c2 = MultiplyAdd(a, b2, c2);
        }

        if (TVectors.Value > 3)
        {
            c3 = MultiplyAdd(a, b3, c3);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static TVec MultiplyAdd(TVec a, TVec b, TVec sum) =>
        TTerms.Value == 2 ? TSimd.AddWords(sum, TSimd.MultiplyHalves(a, b)) : TSimd.MultiplyAdd(a, b, sum);

    /// <summary>Stores a row's sums, or adds them to what is there.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Finish<TVectors>(T* row, bool add, TVec c0, TVec c1, TVec c2, TVec c3)
        where TVectors : ICount
    {
        Put(row, add, c0);
        if (TVectors.Value > 1)
        {
            Put(row + TSimd.Lanes, add, c1);
        }

        if (TVectors.Value > 2)
        {
            Put(row + (2 * TSimd.Lanes), add, c2);
        }

        if (TVectors.Value > 3)
        {
            Put(row + (3 * TSimd.Lanes), add, c3);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Put(T* destination, bool add, TVec sum)
    {
        sum = TTerms.Value == 2 ? TSimd.WordsToFloats(sum) : sum;
        TSimd.Store(destination, add ? TSimd.Add(TSimd.Load(destination), sum) : sum);
    }
}
