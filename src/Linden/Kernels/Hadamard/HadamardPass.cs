namespace Linden;

/// <summary>A pass up to the step across its blocks: signs, and an unscaled transform of each block.</summary>
internal static unsafe class HadamardPass<TSimd, TVec, T, TSweep>
    where TSimd : ISimd<TVec, T>
    where TVec : unmanaged
    where T : unmanaged, IFloatingPointIeee754<T>
    where TSweep : IFirstSweep
{
    /// <summary>A pass whose length is a power of two, over a shorter source and zeros. Little of the source is copied.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void ApplyPadded(T* source, nint width, T* signs, T* x, nint length, ref byte* upcoming)
    {
        if (width >= length)
        {
            Transform(source, signs, x, length, length, ref upcoming);
        }
        else if (width <= 0)
        {
            new Span<T>(x, (int)length).Clear();
        }
        else if (length <= 64 * TSimd.Lanes)
        {
            new Span<T>(source, (int)width).CopyTo(new Span<T>(x, (int)width));
            new Span<T>(x + width, (int)(length - width)).Clear();
            Transform(x, signs, x, length, length, ref upcoming);
        }
        else
        {
            for (nint start = 0; start < length; start += length / 4)
            {
                ApplyPadded(source + start, width - start, signs + start, x + start, length / 4, ref upcoming);
            }

            Butterflies<TSimd, TVec, T>.JoinUpTo(x, length, length / 4, length);
        }
    }

    /// <summary>
    /// Signs, and a Hadamard transform of each <paramref name="block"/> coordinates, from the source to <paramref name="x"/>, which may be
    /// the same place. The length must be a multiple of eight vectors. Prefetches from <paramref name="upcoming"/> on as it goes.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Transform(T* source, T* signs, T* x, nint length, nint block, ref byte* upcoming)
    {
        nint done, cached = BlockSizes.TransformBytes / sizeof(T);
        if (length > cached)
        {
            // Depth first, so that most levels meet data that is already in the nearest cache.
            done = block > cached ? Math.Max(block / 8, cached) : block;
            for (nint start = 0; start < length; start += done)
            {
                Transform(source + start, signs + start, x + start, done, done, ref upcoming);
            }
        }
        else
        {
            done = TSweep.Apply<TSimd, TVec, T>(source, signs, x, length, block, ref upcoming);
        }

        Butterflies<TSimd, TVec, T>.JoinUpTo(x, length, done, block);
    }
}
