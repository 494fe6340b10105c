namespace Linden;

/// <summary>Four vectors that go through the same steps. The compiler keeps each in a register of its own.</summary>
internal struct Quad<TSimd, TVec, T>
    where TSimd : ISimd<TVec, T>
    where TVec : unmanaged
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public TVec V0, V1, V2, V3;

    /// <summary>From the start, and one, two and one plus two further on.</summary>
    [MethodImpl(AggressiveInlining)]
    public unsafe void Load(T* x, nint one, nint two)
    {
        V0 = TSimd.Load(x);
        V1 = TSimd.Load(x + one);
        V2 = TSimd.Load(x + two);
        V3 = TSimd.Load(x + one + two);
    }

    /// <summary>The sums and the differences.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Mix(ref Quad<TSimd, TVec, T> a, ref Quad<TSimd, TVec, T> b)
    {
        Mix(ref a.V0, ref b.V0);
        Mix(ref a.V1, ref b.V1);
        Mix(ref a.V2, ref b.V2);
        Mix(ref a.V3, ref b.V3);
    }

    /// <summary>
    /// The multiply-add gives the same bits as a + b. Where it has units of its own, this puts them to work beside the adders.
    /// It is the slower of the two, so the difference, which is shuffled next, goes to the adders.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Mix(ref TVec a, ref TVec b)
    {
        TVec difference = TSimd.Subtract(a, b);
        a = TSimd.MultiplyAdd(b, TSimd.Broadcast(T.One), a);
        b = difference;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly unsafe void Store(T* x, nint one, nint two)
    {
        TSimd.Store(x, V0);
        TSimd.Store(x + one, V1);
        TSimd.Store(x + two, V2);
        TSimd.Store(x + one + two, V3);
    }

    /// <summary>Multiplies by the vectors that <see cref="Load"/> would find.</summary>
    [MethodImpl(AggressiveInlining)]
    public unsafe void MultiplyBy(T* x, nint one, nint two)
    {
        V0 = TSimd.Multiply(V0, TSimd.Load(x));
        V1 = TSimd.Multiply(V1, TSimd.Load(x + one));
        V2 = TSimd.Multiply(V2, TSimd.Load(x + two));
        V3 = TSimd.Multiply(V3, TSimd.Load(x + one + two));
    }

    [MethodImpl(AggressiveInlining)]
    public unsafe void NegateWhereOdd(T* marks, nint one, nint two)
    {
        V0 = TSimd.NegateWhereOdd(V0, TSimd.Load(marks));
        V1 = TSimd.NegateWhereOdd(V1, TSimd.Load(marks + one));
        V2 = TSimd.NegateWhereOdd(V2, TSimd.Load(marks + two));
        V3 = TSimd.NegateWhereOdd(V3, TSimd.Load(marks + one + two));
    }

    [MethodImpl(AggressiveInlining)]
    public void MixNeighbours()
    {
        Mix(ref V0, ref V1);
        Mix(ref V2, ref V3);
    }

    [MethodImpl(AggressiveInlining)]
    public void MixHalves()
    {
        Mix(ref V0, ref V2);
        Mix(ref V1, ref V3);
    }

    [MethodImpl(AggressiveInlining)]
    public void MixAll()
    {
        MixNeighbours();
        MixHalves();
    }

    /// <summary>Lanes TDistance apart become their sum and their difference. The signs are −1 where the differences go.</summary>
    [MethodImpl(AggressiveInlining)]
    public void MixLanes<TDistance>(TVec signs)
        where TDistance : ICount
    {
        V0 = TSimd.MultiplyAdd(V0, signs, TSimd.SwapLanes<TDistance>(V0));
        V1 = TSimd.MultiplyAdd(V1, signs, TSimd.SwapLanes<TDistance>(V1));
        V2 = TSimd.MultiplyAdd(V2, signs, TSimd.SwapLanes<TDistance>(V2));
        V3 = TSimd.MultiplyAdd(V3, signs, TSimd.SwapLanes<TDistance>(V3));
    }

    /// <summary>Numbers TDistance apart change places, counting on from one vector to the next.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Swap<TDistance>()
        where TDistance : ICount
    {
        if (TDistance.Value < TSimd.Lanes)
        {
            V0 = TSimd.SwapLanes<TDistance>(V0);
            V1 = TSimd.SwapLanes<TDistance>(V1);
            V2 = TSimd.SwapLanes<TDistance>(V2);
            V3 = TSimd.SwapLanes<TDistance>(V3);
        }
        else if (TDistance.Value == TSimd.Lanes)
        {
            (V0, V1, V2, V3) = (V1, V0, V3, V2);
        }
        else
        {
            (V0, V1, V2, V3) = (V2, V3, V0, V1);
        }
    }
}
