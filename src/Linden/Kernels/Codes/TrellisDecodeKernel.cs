namespace Linden;

/// <summary>Turns codes back into gain × spread × level, with a row in each lane, or takes their inner products with a query.</summary>
/// <param name="layout">The runs and their planes.</param>
/// <param name="words">The planes, a vector for each word.</param>
/// <param name="values">Room for a vector for each coded coordinate. It gets the values, unless there is a query.</param>
/// <param name="query">A rotated query, or null.</param>
/// <param name="products">Gets one vector, if there is a query.</param>
internal readonly unsafe struct TrellisDecodeKernel(CodeLayout layout, float* words, float* values, float* query, float* products)
    : IKernel<float>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<TSimd, TVec>()
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        Unpack<TSimd, TVec>();
        int lanes = TSimd.Lanes;
        TVec p1 = default, p2 = default, p3 = default, u1 = default, u2 = default, total = default;
        float* value = values, q = query;
        foreach (CodeRun run in layout.Runs)
        {
            Quantiser levels = Quantiser.Of(run.Bits);
            TVec size = TSimd.Broadcast(layout.Gain * run.Spread * levels.Slope), bend = TSimd.Broadcast(levels.Bend), sum = default;
            TVec step = TSimd.Broadcast(levels.Step), start = TSimd.Broadcast((levels.Step / 2) - 1);
            for (float* end = value + ((long)run.Count * lanes); value < end; value += lanes)
            {
                // Only the lowest bit of each of these counts.
                TVec stored = TSimd.Load(value), parity = TSimd.Xor(p1, TSimd.Xor(p3, u2));
                p3 = p2;
                p2 = p1;
                p1 = parity;
                u2 = u1;
                u1 = stored;
                TVec index = TSimd.AddWords(TSimd.AddWords(stored, stored), TSimd.And(parity, TSimd.BroadcastWord(1)));
                TVec t = TSimd.Add(TSimd.Multiply(TSimd.WordsToFloats(index), step), start);
                TVec level = TSimd.Divide(t, TSimd.Subtract(TSimd.Broadcast(1), TSimd.Multiply(bend, TSimd.Multiply(t, t))));
                if (q is null)
                {
                    TSimd.Store(value, TSimd.Multiply(level, size));
                }
                else
                {
                    sum = TSimd.Add(sum, TSimd.Multiply(level, TSimd.Broadcast(*q++)));
                }
            }

            total = TSimd.Add(total, TSimd.Multiply(sum, size));
        }

        if (query is not null)
        {
            TSimd.Store(products, total);
        }
    }

    /// <summary>Leaves each coordinate's stored bits in its vector.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Unpack<TSimd, TVec>()
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        int lanes = TSimd.Lanes, position = 0;
        new Span<float>(values, layout.Coordinates * lanes).Clear();
        foreach (BitPlane plane in layout.Planes)
        {
            TVec mask = TSimd.BroadcastWord(1u << plane.Shift);
            float* value = values + ((long)plane.First * lanes);
            for (int left = plane.Count, some; left > 0; left -= some, position += some)
            {
                // The plane's next bit is kept at its own place, so the word has room for only so many.
                some = Math.Min(left, Math.Min(32 - (position & 31), 32 - plane.Shift));
                TVec word = TSimd.ShiftWordsRight(TSimd.Load(words + ((position >> 5) * lanes)), position & 31);
                word = TSimd.ShiftWordsLeft(word, plane.Shift);
                for (float* end = value + (some * lanes); value < end; value += lanes)
                {
                    TSimd.Store(value, TSimd.Xor(TSimd.Load(value), TSimd.And(word, mask)));
                    word = TSimd.ShiftWordsRight(word, 1);
                }
            }
        }
    }
}
