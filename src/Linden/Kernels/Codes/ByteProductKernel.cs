namespace Linden;

/// <summary>
/// The inner products of chosen rows of unsigned bytes with weights of 16 bits, modulo 2^32. The weights of the even bytes come first,
/// then those of the odd ones. A row's length is a whole number of cache lines.
/// </summary>
internal readonly unsafe struct ByteProductKernel(byte* table, int length, short* weights, int* rows, int count, int* products)
    : IKernel<float>
{
    private const int LinesAhead = 24;

    [MethodImpl(AggressiveOptimization)]
    public void Run<TSimd, TVec>()
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        int* lanes = stackalloc int[TSimd.Lanes];
        nint size = length;
        int ahead = Math.Max(1, LinesAhead * Sizes.CacheLine / length);
        for (int i = -ahead; i < count; i++)
        {
            if (i + ahead < count)
            {
                byte* next = table + (rows[i + ahead] * size);
                Processor.Prefetch(next, next + size);
            }

            if (i < 0)
            {
                continue;
            }

            TVec sum = default, low = TSimd.BroadcastWord(0x00FF00FF);
            byte* row = table + (rows[i] * size), even = (byte*)weights, odd = even + size;
            for (nint at = 0; at < size; at += 4 * TSimd.Lanes)
            {
                TVec bytes = TSimd.Load((float*)(row + at));
                sum = TSimd.AddWords(sum, TSimd.AddWords(
                    TSimd.MultiplyHalves(TSimd.And(bytes, low), TSimd.Load((float*)(even + at))),
                    TSimd.MultiplyHalves(TSimd.And(TSimd.ShiftWordsRight(bytes, 8), low), TSimd.Load((float*)(odd + at)))));
            }

            sum = TSimd.Lanes > 8 ? TSimd.AddWords(sum, TSimd.SwapLanes<Eight>(sum)) : sum;
            sum = TSimd.Lanes > 4 ? TSimd.AddWords(sum, TSimd.SwapLanes<Four>(sum)) : sum;
            sum = TSimd.Lanes > 2 ? TSimd.AddWords(sum, TSimd.SwapLanes<Two>(sum)) : sum;
            TSimd.Store((float*)lanes, TSimd.Lanes > 1 ? TSimd.AddWords(sum, TSimd.SwapLanes<One>(sum)) : sum);
            products[i] = lanes[0];
        }
    }
}
