namespace Linden;

/// <summary>Scaled figures of each row of a chunk, on one side of a map, readable in whole vectors.</summary>
internal unsafe struct ScreenFigures<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The squared distance from the centre.</summary>
    public T* Squares;

    /// <summary>The row's share of the bound on a squared distance's error.</summary>
    public T* ErrorBounds;

    /// <summary>What the row's products must be multiplied by.</summary>
    public T* Units;

    /// <summary>The squared distance from the origin.</summary>
    public T* LengthSquares;

    /// <summary>√½ over the length; 0 for a row of zeros.</summary>
    public T* InverseLengths;

    /// <summary>The share of a squared distance that its error bound has besides.</summary>
    public T ErrorShare;

    public readonly void SetLength(int row, double length, double scale)
    {
        LengthSquares[row] = T.CreateTruncating(length * scale * (length * scale));
        InverseLengths[row] = T.CreateTruncating(length > 0 ? Math.Sqrt(0.5) / (length * scale) : 0);
    }
}

/// <summary>One side of a map for one row against a chunk: the row's own figures, the chunk's, and their products.</summary>
internal unsafe struct ScreenSide<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ScreenFigures<T> Right;
    public T* Products;
    public T Square, ErrorBound, MinusTwoUnits, LengthSquare, InverseLength;

    [MethodImpl(AggressiveInlining)]
    public void SetRow(in ScreenFigures<T> left, int row, T* products)
    {
        Products = products;
        (Square, ErrorBound, MinusTwoUnits) = (left.Squares[row], left.ErrorBounds[row], -(left.Units[row] + left.Units[row]));
        (LengthSquare, InverseLength) = (left.LengthSquares[row], left.InverseLengths[row]);
    }
}

/// <summary>What the screen compares pairs with, and where it leaves its answers for one row. Ratios are in scaled units.</summary>
internal unsafe struct ScreenState<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ScreenSide<T> Rows, Images;
    public T* RightGains;
    public int Columns;
    public bool Detailed;
    public T Gain, MinSquare, RatioTolerance, LengthRounding;
    public T LowCut, HighCut, MinAllowed, MaxAllowed, CosineCut, InnerProductCut;

    /// <summary>Each pair's estimated ratio.</summary>
    public T* Ratios;

    /// <summary>A bit for each pair: its ratio is within the tolerance; it also cannot change any extreme; it is outside.</summary>
    public ulong* Precise, Settled, Outside;
}

/// <summary>
/// Estimates r for one row against a chunk, from inner products, with a rigorous bound on the error. Every test is written
/// so that NaN fails it, which sends the pair to be measured exactly.
/// </summary>
internal readonly unsafe struct PairScreenKernel<T>(ScreenState<T>* state) : IKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<TSimd, TVec>()
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
    {
        ScreenState<T>* s = state;
        for (int word = 0; word * 64 < s->Columns; word++)
        {
            ulong precise = 0, settled = 0, inside = 0;
            for (nint j = word * 64, end = Math.Min(j + 64, s->Columns); j < end; j += TSimd.Lanes)
            {
                TVec before = Distance<TSimd, TVec>(&s->Rows, j, out TVec bound);
                TVec after = Distance<TSimd, TVec>(&s->Images, j, out TVec imageBound);
                TVec inverse = TSimd.Divide(TSimd.Broadcast(T.One), before), ratio = TSimd.Multiply(after, inverse);
                TSimd.Store(s->Ratios + j, ratio);

                // To first order, and 2% more, which is enough while the error bound is under 1/128 of the distance.
                TVec error = TSimd.Multiply(
                    TSimd.MultiplyAdd(TSimd.Abs(ratio), bound, imageBound),
                    TSimd.Multiply(inverse, TSimd.Broadcast(T.CreateTruncating(1.02))));
                uint sure = TSimd.AtLeast(
                    before, TSimd.MultiplyAdd(bound, TSimd.Broadcast(T.CreateTruncating(128)), TSimd.Broadcast(s->MinSquare)))
                    & TSimd.AtLeast(TSimd.Multiply(ratio, TSimd.Broadcast(s->RatioTolerance)), error)
                    & TSimd.AtLeast(TSimd.Broadcast(T.CreateTruncating(float.MaxValue)), TSimd.Add(before, error));
                TVec aboveMin = TSimd.Subtract(ratio, TSimd.Broadcast(s->MinAllowed));
                TVec belowMax = TSimd.Subtract(TSimd.Broadcast(s->MaxAllowed), ratio);
                uint dull = TSimd.AtLeast(TSimd.Subtract(ratio, error), TSimd.Broadcast(s->LowCut))
                    & TSimd.AtLeast(TSimd.Broadcast(s->HighCut), TSimd.Add(ratio, error))
                    & TSimd.AtLeast(TSimd.Abs(aboveMin), error) & TSimd.AtLeast(TSimd.Abs(belowMax), error);
                if (s->Detailed)
                {
                    TVec rounding = TSimd.Broadcast(s->LengthRounding);
                    TVec cosine = Cosine<TSimd, TVec>(&s->Rows, j, before, rounding, ref bound);
                    TVec imageCosine = Cosine<TSimd, TVec>(&s->Images, j, after, rounding, ref imageBound);
                    TVec gain = TSimd.Multiply(TSimd.Broadcast(s->Gain), TSimd.Load(s->RightGains + j));
                    TVec cosineError = TSimd.Add(TSimd.Abs(TSimd.Subtract(imageCosine, cosine)), TSimd.Add(bound, imageBound));
                    TVec productError = TSimd.Add(
                        TSimd.Abs(TSimd.Subtract(TSimd.Multiply(gain, imageCosine), cosine)), TSimd.MultiplyAdd(gain, imageBound, bound));
                    dull &= TSimd.AtLeast(TSimd.Broadcast(s->CosineCut), cosineError)
                        & TSimd.AtLeast(TSimd.Broadcast(s->InnerProductCut), productError);
                }

                precise |= (ulong)sure << (int)j;
                settled |= (ulong)(sure & dull) << (int)j;
                inside |= (ulong)(TSimd.AtLeast(aboveMin, default) & TSimd.AtLeast(belowMax, default)) << (int)j;
            }

            s->Precise[word] = precise;
            s->Settled[word] = settled;
            s->Outside[word] = ~inside;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static TVec Distance<TSimd, TVec>(ScreenSide<T>* side, nint j, out TVec bound)
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
    {
        TVec distance = TSimd.MultiplyAdd(
            TSimd.Multiply(TSimd.Load(side->Products + j), TSimd.Load(side->Right.Units + j)),
            TSimd.Broadcast(side->MinusTwoUnits),
            TSimd.Add(TSimd.Broadcast(side->Square), TSimd.Load(side->Right.Squares + j)));
        bound = TSimd.MultiplyAdd(
            TSimd.Abs(distance),
            TSimd.Broadcast(side->Right.ErrorShare),
            TSimd.Add(TSimd.Broadcast(side->ErrorBound), TSimd.Load(side->Right.ErrorBounds + j)));
        return distance;
    }

    /// <summary>The law of cosines. Turns the distance's error bound into the cosine's.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVec Cosine<TSimd, TVec>(ScreenSide<T>* side, nint j, TVec distance, TVec lengthRounding, ref TVec bound)
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
    {
        TVec squares = TSimd.Add(TSimd.Broadcast(side->LengthSquare), TSimd.Load(side->Right.LengthSquares + j));
        TVec inverse = TSimd.Multiply(TSimd.Broadcast(side->InverseLength), TSimd.Load(side->Right.InverseLengths + j));
        bound = TSimd.Multiply(TSimd.MultiplyAdd(squares, lengthRounding, bound), inverse);
        return TSimd.Multiply(TSimd.Subtract(squares, distance), inverse);
    }
}
