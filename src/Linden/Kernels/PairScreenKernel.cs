namespace Linden;

/// <summary>A scaled figure for each row of a chunk, on one side of a map, readable in whole vectors.</summary>
internal readonly unsafe struct ScreenFigures<T>(T* squares, T* errorBounds, T* lengthSquares, T* inverseLengths)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The squared distance from the centre.</summary>
    public T* Squares { get; } = squares;

    /// <summary>The row's share of the bound on a squared distance's error.</summary>
    public T* ErrorBounds { get; } = errorBounds;

    /// <summary>The squared distance from the origin.</summary>
    public T* LengthSquares { get; } = lengthSquares;

    /// <summary>√½ over the length; 0 for a row of zeros.</summary>
    public T* InverseLengths { get; } = inverseLengths;

    public void SetLength(int row, double length, double scale)
    {
        LengthSquares[row] = T.CreateTruncating(length * scale * (length * scale));
        InverseLengths[row] = T.CreateTruncating(length > 0 ? Math.Sqrt(0.5) / (length * scale) : 0);
    }
}

/// <summary>What the screen compares pairs with, and where it leaves its answers for one row. Ratios are in scaled units.</summary>
internal unsafe struct ScreenState<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ScreenFigures<T> LeftRows, LeftImages, RightRows, RightImages;
    public T* LeftGains, RightGains, Products, ImageProducts;
    public int Row, Columns;
    public bool Detailed;
    public T MinSquare, RatioTolerance, LengthRounding;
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
            for (int j = word * 64, end = Math.Min(j + 64, s->Columns); j < end; j += TSimd.Lanes)
            {
                TVec before = Distance<TSimd, TVec>(s->LeftRows, s->RightRows, s->Products, j, out TVec bound);
                TVec after = Distance<TSimd, TVec>(s->LeftImages, s->RightImages, s->ImageProducts, j, out TVec imageBound);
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
                    TVec cosine = Cosine<TSimd, TVec>(s->LeftRows, s->RightRows, j, before, ref bound);
                    TVec imageCosine = Cosine<TSimd, TVec>(s->LeftImages, s->RightImages, j, after, ref imageBound);
                    TVec gain = TSimd.Multiply(TSimd.Broadcast(s->LeftGains[s->Row]), TSimd.Load(s->RightGains + j));
                    TVec cosineError = TSimd.Add(TSimd.Abs(TSimd.Subtract(imageCosine, cosine)), TSimd.Add(bound, imageBound));
                    TVec productError = TSimd.Add(
                        TSimd.Abs(TSimd.Subtract(TSimd.Multiply(gain, imageCosine), cosine)), TSimd.MultiplyAdd(gain, imageBound, bound));
                    dull &= TSimd.AtLeast(TSimd.Broadcast(s->CosineCut), cosineError)
                        & TSimd.AtLeast(TSimd.Broadcast(s->InnerProductCut), productError);
                }

                precise |= (ulong)sure << j;
                settled |= (ulong)(sure & dull) << j;
                inside |= (ulong)(TSimd.AtLeast(aboveMin, default) & TSimd.AtLeast(belowMax, default)) << j;
            }

            s->Precise[word] = precise;
            s->Settled[word] = settled;
            s->Outside[word] = ~inside;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private TVec Distance<TSimd, TVec>(in ScreenFigures<T> left, in ScreenFigures<T> right, T* products, int j, out TVec bound)
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
    {
        bound = TSimd.Add(TSimd.Broadcast(left.ErrorBounds[state->Row]), TSimd.Load(right.ErrorBounds + j));
        TVec product = TSimd.Load(products + j);
        return TSimd.Subtract(
            TSimd.Add(TSimd.Broadcast(left.Squares[state->Row]), TSimd.Load(right.Squares + j)), TSimd.Add(product, product));
    }

    /// <summary>The law of cosines. Turns the distance's error bound into the cosine's.</summary>
    [MethodImpl(AggressiveInlining)]
    private TVec Cosine<TSimd, TVec>(in ScreenFigures<T> left, in ScreenFigures<T> right, int j, TVec distance, ref TVec bound)
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
    {
        TVec squares = TSimd.Add(TSimd.Broadcast(left.LengthSquares[state->Row]), TSimd.Load(right.LengthSquares + j));
        TVec inverse = TSimd.Multiply(TSimd.Broadcast(left.InverseLengths[state->Row]), TSimd.Load(right.InverseLengths + j));
        bound = TSimd.Multiply(TSimd.MultiplyAdd(squares, TSimd.Broadcast(state->LengthRounding), bound), inverse);
        return TSimd.Multiply(TSimd.Subtract(squares, distance), inverse);
    }
}
