namespace Linden;

/// <summary>What <see cref="TrellisEncodeKernel"/> gives for each row, where y is the row and a = scale × spread × level.</summary>
internal enum EncodedSum
{
    Scale,

    /// <summary>‖y‖² over the coded coordinates.</summary>
    Energy,

    /// <summary>⟨a − y, y⟩.</summary>
    ErrorAlong,

    /// <summary>‖a − y‖².</summary>
    ErrorSquare,

    /// <summary>The inner product of y with its coarse estimate.</summary>
    Coarse,

    /// <summary><see cref="Energy"/>, with each run weighted by its affinity.</summary>
    NearEnergy,

    /// <summary><see cref="ErrorAlong"/>, likewise.</summary>
    NearErrorAlong,

    /// <summary><see cref="Coarse"/>, likewise.</summary>
    NearCoarse,
    Count,
}

/// <summary>
/// Trellis-coded quantisation (Marcellin and Fischer, 1990) of rows of length 1, with a row in each lane and no branch. A level's
/// index has B + 1 bits. The upper B are stored, and the lowest is the parity p[i] = p[i − 1] ^ p[i − 3] ^ u[i − 2], where u is the
/// lowest stored bit. So the leading bits of a code are a coarser code. Nothing is fused, so every instruction set gives the same bits.
/// </summary>
/// <param name="layout">The runs and their planes.</param>
/// <param name="rows">The coded coordinates, a vector each.</param>
/// <param name="work">Room for twice as many vectors.</param>
/// <param name="words">Gets the planes, a vector for each word.</param>
/// <param name="sums">Gets a vector for each <see cref="EncodedSum"/>.</param>
internal readonly unsafe struct TrellisEncodeKernel(CodeLayout layout, float* rows, float* work, float* words, float* sums) : IKernel<float>
{
    // Adding this rounds a small float to a whole number, which its low bits then hold.
    private const float Rounder = 1 << 23;

    // A row's stored ratio is near its scale, and has a limited range.
    private const float MinScale = 1 / 6f, MaxScale = 20;

    [MethodImpl(AggressiveOptimization)]
    public void Run<TSimd, TVec>()
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        byte* room = stackalloc byte[(8 * sizeof(TVec)) + Sizes.CacheLine];
        float* state = (float*)Sizes.RoundUp((nint)room, Sizes.CacheLine);
        ChooseScale<TSimd, TVec>();
        Forward<TSimd, TVec>(state);
        TraceBack<TSimd, TVec>(state);
        Pack<TSimd, TVec>();
    }

    /// <summary>Which level of a subset (an index modulo 4) is nearest, plus <see cref="Rounder"/>. Both arguments are in fours.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVec NearestLevel<TSimd, TVec>(TVec position, TVec subset, TVec last)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged =>
        TSimd.Add(TSimd.Min(TSimd.Max(TSimd.Subtract(position, subset), default), last), TSimd.Broadcast(Rounder));

    /// <summary>The level at a result of <see cref="NearestLevel"/>, over the slope.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVec Level<TSimd, TVec>(TVec nearest, TVec subset, TVec step, TVec start, TVec bend)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        TVec t = TSimd.Add(TSimd.Multiply(TSimd.Add(TSimd.Subtract(nearest, TSimd.Broadcast(Rounder)), subset), step), start);
        return TSimd.Divide(t, TSimd.Subtract(TSimd.Broadcast(1), TSimd.Multiply(bend, TSimd.Multiply(t, t))));
    }

    [MethodImpl(AggressiveInlining)]
    private static TVec Cost<TSimd, TVec>(TVec value, TVec position, TVec subset, TVec last, TVec step, TVec start, TVec bend, TVec weight)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        TVec error =
            TSimd.Subtract(value, Level<TSimd, TVec>(NearestLevel<TSimd, TVec>(position, subset, last), subset, step, start, bend));
        return TSimd.Multiply(TSimd.Multiply(error, error), weight);
    }

    /// <summary>The cheaper of two ways into a state. Shifts in a bit that is set if that is the second.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVec BetterPath<TSimd, TVec>(TVec first, TVec firstCost, TVec second, TVec secondCost, ref TVec decisions)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        TVec a = TSimd.Add(first, firstCost), b = TSimd.Add(second, secondCost);
        decisions = TSimd.AddWords(TSimd.AddWords(decisions, decisions), TSimd.ShiftWordsRight(TSimd.Subtract(b, a), 31));
        return TSimd.Min(a, b);
    }

    [MethodImpl(AggressiveInlining)]
    private static TVec Select<TSimd, TVec>(TVec mask, TVec where, TVec otherwise)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged => TSimd.Xor(otherwise, TSimd.And(mask, TSimd.Xor(where, otherwise)));

    /// <summary>The row's root mean square in spreads, or more where a coordinate would lie far beyond the top level.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void ChooseScale<TSimd, TVec>()
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        double granular = 0;
        foreach (CodeRun run in layout.Runs)
        {
            granular += run.Count * (double)run.Spread * run.Spread * Quantiser.DistortionAt(run.Bits);
        }

        TVec energy = default, near = default, whitened = default, scale = TSimd.Broadcast(MinScale);
        float* y = rows;
        foreach (CodeRun run in layout.Runs)
        {
            // The s that minimises granular·s² + (peak − s·top)².
            double top = Quantiser.Of(run.Bits).Top * run.Spread;
            TVec square = default, peak = default;
            for (float* end = y + ((long)run.Count * TSimd.Lanes); y < end; y += TSimd.Lanes)
            {
                TVec value = TSimd.Load(y);
                square = TSimd.Add(square, TSimd.Multiply(value, value));
                peak = TSimd.Max(peak, TSimd.Abs(value));
            }

            energy = TSimd.Add(energy, square);
            near = TSimd.Add(near, TSimd.Multiply(square, TSimd.Broadcast(run.Affinity)));
            whitened = TSimd.Add(whitened, TSimd.Divide(square, TSimd.Broadcast(run.Spread * run.Spread * layout.Coordinates)));
            scale = TSimd.Max(scale, TSimd.Multiply(peak, TSimd.Broadcast((float)(top / (granular + (top * top))))));
        }

        TSimd.Store(Sum<TSimd, TVec>(EncodedSum.Scale), TSimd.Min(TSimd.Max(scale, TSimd.Sqrt(whitened)), TSimd.Broadcast(MaxScale)));
        TSimd.Store(Sum<TSimd, TVec>(EncodedSum.Energy), energy);
        TSimd.Store(Sum<TSimd, TVec>(EncodedSum.NearEnergy), near);
    }

    /// <summary>
    /// Viterbi's algorithm. Leaves each coordinate's position among the levels and its eight decisions in the work space. In one loop, a
    /// root and two divisions would wait on each other, so three short loops take a strip of coordinates in turn.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Forward<TSimd, TVec>(float* costs)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        const int Strip = 32;
        int lanes = TSimd.Lanes;
        byte* room = stackalloc byte[(4 * Strip * sizeof(TVec)) + Sizes.CacheLine];
        float* branches = (float*)Sizes.RoundUp((nint)room, Sizes.CacheLine), y = rows, notes = work;
        new Span<float>(costs, 8 * lanes).Fill(1e30f);
        TSimd.Store(costs, default);
        foreach (CodeRun run in layout.Runs)
        {
            Quantiser levels = Quantiser.Of(run.Bits);
            for (int left = run.Count, count; left > 0; left -= count, y += count * lanes, notes += 2 * count * lanes)
            {
                count = Math.Min(Strip, left);
                Locate<TSimd, TVec>(run, levels, y, count, notes);
                BranchCosts<TSimd, TVec>(run, levels, notes, count, branches);
                ExtendPaths<TSimd, TVec>(branches, count, costs, notes);
            }
        }
    }

    /// <summary>Notes each coordinate's position among the levels, and after it its value in their unit.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Locate<TSimd, TVec>(in CodeRun run, Quantiser levels, float* y, int count, float* notes)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        float fours = 1 << (run.Bits - 1);
        TVec inverse = TSimd.Divide(TSimd.Broadcast(1 / (run.Spread * levels.Slope)), TSimd.Load(Sum<TSimd, TVec>(EncodedSum.Scale)));
        TVec bend = TSimd.Broadcast(levels.Bend), half = TSimd.Broadcast(fours / 2), middle = TSimd.Broadcast((fours / 2) - 0.125f);
        for (; count > 0; count--, y += TSimd.Lanes, notes += 2 * TSimd.Lanes)
        {
            TVec v = TSimd.Multiply(TSimd.Load(y), inverse);
            TVec root = TSimd.Sqrt(TSimd.Add(TSimd.Broadcast(0.25f), TSimd.Multiply(bend, TSimd.Multiply(v, v))));
            TSimd.Store(notes, TSimd.Add(TSimd.Multiply(TSimd.Divide(v, TSimd.Add(TSimd.Broadcast(0.5f), root)), half), middle));
            TSimd.Store(notes + TSimd.Lanes, v);
        }
    }

    /// <summary>Each coordinate's weighted squared error at the nearest level of each of the four subsets.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void BranchCosts<TSimd, TVec>(in CodeRun run, Quantiser levels, float* notes, int count, float* branches)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        int lanes = TSimd.Lanes;
        TVec last = TSimd.Broadcast((1 << (run.Bits - 1)) - 1), bend = TSimd.Broadcast(levels.Bend);
        TVec step = TSimd.Broadcast(4 * levels.Step), start = TSimd.Broadcast((levels.Step / 2) - 1);
        TVec weight = TSimd.Broadcast((float)(1 / levels.Distortion));
        for (; count > 0; count--, notes += 2 * lanes, branches += 4 * lanes)
        {
            TVec position = TSimd.Load(notes), v = TSimd.Load(notes + lanes);
            TSimd.Store(branches, Cost<TSimd, TVec>(v, position, default, last, step, start, bend, weight));
            TSimd.Store(branches + lanes, Cost<TSimd, TVec>(v, position, TSimd.Broadcast(0.25f), last, step, start, bend, weight));
            TSimd.Store(branches + (2 * lanes), Cost<TSimd, TVec>(v, position, TSimd.Broadcast(0.5f), last, step, start, bend, weight));
            TSimd.Store(branches + (3 * lanes), Cost<TSimd, TVec>(v, position, TSimd.Broadcast(0.75f), last, step, start, bend, weight));
        }
    }

    /// <summary>Add, compare and select, for the eight states. Each coordinate's decisions take the place of its value.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void ExtendPaths<TSimd, TVec>(float* branches, int count, float* costs, float* notes)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        int lanes = TSimd.Lanes;
        for (; count > 0; count--, notes += 2 * lanes, branches += 4 * lanes)
        {
            // Odd states have parity 1, and lead to the upper four.
            TVec decisions = default, e1 = TSimd.Load(branches + lanes), e3 = TSimd.Load(branches + (3 * lanes));
            TVec m1 = TSimd.Load(costs + lanes), m3 = TSimd.Load(costs + (3 * lanes));
            TVec m5 = TSimd.Load(costs + (5 * lanes)), m7 = TSimd.Load(costs + (7 * lanes));
            TVec m4 = TSimd.Load(costs + (4 * lanes)), m6 = TSimd.Load(costs + (6 * lanes));
            TSimd.Store(costs + (7 * lanes), BetterPath<TSimd, TVec>(m5, e1, m1, e3, ref decisions));
            TSimd.Store(costs + (6 * lanes), BetterPath<TSimd, TVec>(m7, e1, m3, e3, ref decisions));
            TSimd.Store(costs + (5 * lanes), BetterPath<TSimd, TVec>(m1, e1, m5, e3, ref decisions));
            TSimd.Store(costs + (4 * lanes), BetterPath<TSimd, TVec>(m3, e1, m7, e3, ref decisions));
            TVec m0 = TSimd.Load(costs), m2 = TSimd.Load(costs + (2 * lanes));
            TVec e0 = TSimd.Load(branches), e2 = TSimd.Load(branches + (2 * lanes));
            TSimd.Store(costs + (3 * lanes), BetterPath<TSimd, TVec>(m6, e0, m2, e2, ref decisions));
            TSimd.Store(costs + (2 * lanes), BetterPath<TSimd, TVec>(m4, e0, m0, e2, ref decisions));
            TSimd.Store(costs + lanes, BetterPath<TSimd, TVec>(m2, e0, m6, e2, ref decisions));
            TSimd.Store(costs, BetterPath<TSimd, TVec>(m0, e0, m4, e2, ref decisions));
            TSimd.Store(notes + lanes, decisions);
        }
    }

    /// <summary>Follows the cheapest path back, and puts each coordinate's stored bits in place of its position.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void TraceBack<TSimd, TVec>(float* costs)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        int lanes = TSimd.Lanes;
        for (int lane = 0; lane < lanes; lane++)
        {
            int best = 0;
            for (int state = 1; state < 8; state++)
            {
                best = costs[(state * lanes) + lane] < costs[(best * lanes) + lane] ? state : best;
            }

            for (int bit = 0; bit < 3; bit++)
            {
                ((int*)costs)[(bit * lanes) + lane] = -((best >> bit) & 1);
            }
        }

        // The state's bits, as masks.
        TVec s0 = TSimd.Load(costs), s1 = TSimd.Load(costs + lanes), s2 = TSimd.Load(costs + (2 * lanes));
        TVec along = default, near = default, square = default, one = TSimd.BroadcastWord(1), all = TSimd.BroadcastWord(uint.MaxValue);
        float* y = rows + ((long)layout.Coordinates * lanes), notes = work + (2L * layout.Coordinates * lanes);
        for (int index = layout.Runs.Length - 1; index >= 0; index--)
        {
            CodeRun run = layout.Runs[index];
            Quantiser levels = Quantiser.Of(run.Bits);
            TVec size = TSimd.Multiply(TSimd.Broadcast(run.Spread * levels.Slope), TSimd.Load(Sum<TSimd, TVec>(EncodedSum.Scale)));
            TVec last = TSimd.Broadcast((1 << (run.Bits - 1)) - 1), bend = TSimd.Broadcast(levels.Bend);
            TVec step = TSimd.Broadcast(4 * levels.Step), start = TSimd.Broadcast((levels.Step / 2) - 1), sum = default;
            for (float* first = y - ((long)run.Count * lanes); y > first;)
            {
                y -= lanes;
                notes -= 2 * lanes;
                TVec decisions = TSimd.Load(notes + lanes);
                decisions = Select<TSimd, TVec>(s2, TSimd.ShiftWordsRight(decisions, 4), decisions);
                decisions = Select<TSimd, TVec>(s0, TSimd.ShiftWordsRight(decisions, 1), decisions);
                TVec bit = TSimd.And(Select<TSimd, TVec>(s1, TSimd.ShiftWordsRight(decisions, 2), decisions), one);
                TVec mask = TSimd.Xor(TSimd.AddWords(bit, all), all), parity = s2;
                s2 = TSimd.Xor(s1, mask);
                s1 = TSimd.Xor(s0, parity);
                s0 = parity;

                TVec subset = TSimd.Add(TSimd.And(mask, TSimd.Broadcast(0.5f)), TSimd.And(parity, TSimd.Broadcast(0.25f)));
                TVec nearest = NearestLevel<TSimd, TVec>(TSimd.Load(notes), subset, last), value = TSimd.Load(y);
                TSimd.Store(notes, TSimd.AddWords(TSimd.AddWords(nearest, nearest), bit));
                TVec error = TSimd.Subtract(TSimd.Multiply(Level<TSimd, TVec>(nearest, subset, step, start, bend), size), value);
                sum = TSimd.Add(sum, TSimd.Multiply(error, value));
                square = TSimd.Add(square, TSimd.Multiply(error, error));
            }

            along = TSimd.Add(along, sum);
            near = TSimd.Add(near, TSimd.Multiply(sum, TSimd.Broadcast(run.Affinity)));
        }

        TSimd.Store(Sum<TSimd, TVec>(EncodedSum.ErrorAlong), along);
        TSimd.Store(Sum<TSimd, TVec>(EncodedSum.NearErrorAlong), near);
        TSimd.Store(Sum<TSimd, TVec>(EncodedSum.ErrorSquare), square);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Pack<TSimd, TVec>()
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        int lanes = TSimd.Lanes, filled = 0;
        new Span<float>(words, layout.Words * lanes).Clear();
        TVec word = default, coarse = default, near = default, sign = TSimd.BroadcastWord(1u << 31);
        float* to = words;
        foreach (BitPlane plane in layout.Planes)
        {
            TVec sum = default;
            int shift = 31 - plane.Shift;
            float* y = rows + ((long)plane.First * lanes), notes = work + (2L * plane.First * lanes);
            for (float* end = y + ((long)plane.Count * lanes); y < end; y += lanes, notes += 2 * lanes)
            {
                TVec bit = TSimd.And(TSimd.ShiftWordsLeft(TSimd.Load(notes), shift), sign);
                word = TSimd.Xor(TSimd.ShiftWordsRight(word, 1), bit);
                sum = TSimd.Subtract(sum, TSimd.Xor(TSimd.Load(y), bit));
                if (++filled == 32)
                {
                    TSimd.Store(to, word);
                    filled = 0;
                    to += lanes;
                }
            }

            coarse = TSimd.Add(coarse, TSimd.Multiply(sum, TSimd.Broadcast(plane.Weight)));
            near = TSimd.Add(near, TSimd.Multiply(sum, TSimd.Broadcast(plane.Weight * plane.Affinity)));
        }

        if (filled > 0)
        {
            TSimd.Store(to, TSimd.ShiftWordsRight(word, 32 - filled));
        }

        TSimd.Store(Sum<TSimd, TVec>(EncodedSum.Coarse), coarse);
        TSimd.Store(Sum<TSimd, TVec>(EncodedSum.NearCoarse), near);
    }

    [MethodImpl(AggressiveInlining)]
    private float* Sum<TSimd, TVec>(EncodedSum which)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged => sums + ((int)which * TSimd.Lanes);
}
