namespace Linden;

/// <summary>
/// Takes each row through the passes, then keeps some coordinates. <paramref name="signs"/> has a table for
/// each pass; the tail, which misses the first pass, is multiplied by <paramref name="tailScale"/> instead.
/// </summary>
internal readonly unsafe struct HadamardKernel<T, TSweep>(
    T* rows, long count, HadamardPasses passes, T* signs, T tailScale, CoordinateSelection kept, T* result) : IKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TSweep : IFirstSweep
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<TSimd, TVec>()
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
    {
        (int width, int length, int outputs) = (passes.Width, passes.Length, kept.Coordinates.Length);

        // Each step of a short row waits on the last, so a group of rows takes each step together.
        nint stride = Sizes.RoundUp(Math.Max(width, length), 16);
        nint group = (nint)Math.Max(1, Math.Min(count, BlockSizes.TransformGroupBytes / (stride * sizeof(T))));

        // The selection reads past the last row.
        using var room = new Scratch<T>((group * stride) + Sizes.CacheLine);

        // The sweeps prefetch a group ahead, or half a row where a whole one would crowd the second-level cache.
        long bytes = group * width * sizeof(T), lead = bytes > BlockSizes.PagesAheadBytes ? bytes / 2 : bytes;
        for (long index = 0; index < count; index += group)
        {
            T* first = rows + (index * width), image = result + (index * outputs);
            T* end = room.Pointer + (Math.Min(group, count - index) * stride);
            byte* upcoming = (byte*)first + lead;
            Processor.PrefetchPages(upcoming + BlockSizes.PagesAheadBytes, bytes);
            Processor.PrefetchPages((byte*)image + BlockSizes.PagesAheadBytes, group * outputs * sizeof(T));
            for (int pass = 0; pass < passes.Count; pass++)
            {
                T* table = signs + ((long)pass * length);
                for (T* x = room.Pointer, row = first; x < end; x += stride, row += width)
                {
                    if (length > width)
                    {
                        HadamardPass<TSimd, TVec, T, TSweep>.ApplyPadded(row, width, table, x, length, ref upcoming);
                    }
                    else
                    {
                        HadamardPass<TSimd, TVec, T, TSweep>.Transform(pass == 0 ? row : x, table, x, length, passes.Block, ref upcoming);
                    }
                }

                for (T* x = room.Pointer, next = image + (group * outputs); x < end; x += stride, next += outputs)
                {
                    passes.MixBlocks<TSimd, TVec, T>(x);
                    Processor.Prefetch(next, pass == 0 ? next + outputs : next);
                }

                for (T* x = room.Pointer, row = first; x < end && width > length && pass + 1 < passes.Count; x += stride, row += width)
                {
                    passes.SwapTail<TSimd, TVec, T>(x, (pass == 0 ? row : x) + length, pass == 0 ? tailScale : T.One);
                }
            }

            for (T* x = room.Pointer; x < end; x += stride, image += outputs)
            {
                kept.Copy(x, image);
            }
        }
    }
}
