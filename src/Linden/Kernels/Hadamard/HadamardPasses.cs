namespace Linden;

/// <summary>The shape of a fast transform: <paramref name="Count"/> passes over the first coordinates of a row.</summary>
/// <param name="Width">The row's width.</param>
/// <param name="Length">
/// The coordinates that a pass transforms: 1, 5 or 12 blocks. If that is more than the width, zeros make up the rest. If
/// it is less, the tail beyond swaps with some of the others between passes.
/// </param>
/// <param name="Count">The number of passes.</param>
internal readonly unsafe record struct HadamardPasses(int Width, int Length, int Count)
{
    public const int MaxWidth = 1 << 26;

    // The tail is dealt over the starts of the five blocks, since their reflection does not share energy evenly.
    private readonly int _tailShare = Length % 5 == 0 ? Sizes.RoundUp(Sizes.DivideUp(Width - Length, 5), 16) : Length;

    /// <summary>The order of each transform that is a power of two.</summary>
    public int Block { get; } = Length % 3 == 0 ? Length / 12 : Length & -Length;

    /// <summary>What a pass multiplies a squared length by.</summary>
    public int Gain => Length == 5 * Block ? Block : Length;

    /// <summary>The end of a pass: the step across the blocks, if there are several.</summary>
    [MethodImpl(AggressiveInlining)]
    public void MixBlocks<TSimd, TVec, T>(T* x)
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Length == 12 * Block)
        {
            Butterflies<TSimd, TVec, T>.MixTwelve(x, Block);
        }
        else if (Length == 5 * Block)
        {
            Butterflies<TSimd, TVec, T>.ReflectFive(x, Block);
        }
    }

    /// <summary>Parks some coordinates in the tail, and puts <paramref name="incoming"/> times a scale in their place.</summary>
    [MethodImpl(AggressiveInlining)]
    public void SwapTail<TSimd, TVec, T>(T* x, T* incoming, T scale)
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T* parked = x + Length;
        for (int tail = Width - Length, share = _tailShare; tail > 0; tail -= share, incoming += share, parked += share, x += Block)
        {
            nint count = Math.Min(share, tail), last = count - TSimd.Lanes;
            if (last < 0)
            {
                for (nint i = 0; i < count; i++)
                {
                    (x[i], parked[i]) = (incoming[i] * scale, x[i]);
                }

                continue;
            }

            // The last vector may overlap the one before, so it is loaded before anything moves.
            TVec factor = TSimd.Broadcast(scale), lastLeaving = TSimd.Load(x + last), lastEntering = TSimd.Load(incoming + last);
            for (nint i = 0; i < last; i += TSimd.Lanes)
            {
                TVec entering = TSimd.Multiply(TSimd.Load(incoming + i), factor);
                TSimd.Store(parked + i, TSimd.Load(x + i));
                TSimd.Store(x + i, entering);
            }

            TSimd.Store(parked + last, lastLeaving);
            TSimd.Store(x + last, TSimd.Multiply(lastEntering, factor));
        }
    }
}
