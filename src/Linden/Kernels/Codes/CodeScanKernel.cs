using System.Runtime.Intrinsics.X86;

namespace Linden;

/// <summary>A query for <see cref="CodeScanKernel"/>. A row's score is BiasWeight × its bias − its scale × (Unit × sum + Offset).</summary>
internal unsafe struct CodeScanQuery
{
    /// <summary>As <see cref="CoarseTables"/> fills them.</summary>
    public byte* Tables;

    public float BiasWeight, Unit, Offset;

    public CoarseCandidates Candidates;
}

/// <summary>
/// Scores a chunk of rows from their coarse planes, by byte shuffles, and offers the low scores to each query's shortlist. Sums are
/// whole numbers and nothing is fused, so every instruction set gives the same scores.
/// </summary>
internal readonly unsafe struct CodeScanKernel(CodeChunk* chunk, CodeScanQuery** queries, int count) : IKernel<float>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<TSimd, TVec>()
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        if (!chunk->Open(4 * TSimd.Lanes))
        {
            return;
        }

        // Each query has two bytes of sums for each row.
        int length = Sizes.RoundUp(chunk->Count, CodeChunk.PanelRows) / 2;
        for (int first = 0, some; first < count; first += some)
        {
            some = count - first >= 3 ? 3 : 1;
            if (sizeof(TVec) == 64 && Avx512Vbmi.IsSupported)
            {
                TableSums<TSimd, TVec, Four>.Run(chunk, queries + first, some, length);
            }
            else
            {
                TableSums<TSimd, TVec, One>.Run(chunk, queries + first, some, length);
            }

            // The first sums have brought the factors into the cache, in the order of memory.
            if (first == 0)
            {
                chunk->Prepare<TSimd, TVec>();
            }

            for (int query = 0; query < some; query++)
            {
                Score<TSimd, TVec>(chunk, queries[first + query], chunk->Sums + (query * length));
            }
        }
    }

    /// <summary>Scores every row, and only then offers those that pass, so that the long loop has no branch to mispredict.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Score<TSimd, TVec>(CodeChunk* chunk, CodeScanQuery* query, float* sums)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        int lanes = TSimd.Lanes, vectors = (int)((uint)(chunk->Count + (4 * lanes) - 1) / (uint)(4 * lanes));
        float* factors = chunk->Factors;
        ulong* masks = chunk->Masks;
        int* passing = chunk->Passing;
        TVec weight = TSimd.Broadcast(query->BiasWeight), unit = TSimd.Broadcast(query->Unit), offset = TSimd.Broadcast(query->Offset);
        TVec cut = TSimd.Broadcast(query->Candidates.Rows.Cut);
        for (int vector = 0; vector < vectors; vector++, factors += 8 * lanes, masks += 2)
        {
            Scores<TSimd, TVec>(
                sums + (2 * lanes * vector), factors, weight, unit, offset, out TVec s0, out TVec s1, out TVec s2, out TVec s3);
            *passing = vector;
            passing += (TSimd.AtLeast(cut, TSimd.Min(TSimd.Min(s0, s1), TSimd.Min(s2, s3))) | masks[1]) != 0 ? 1 : 0;
        }

        if (passing != chunk->Passing)
        {
            List<TSimd, TVec>(chunk, query, sums, passing);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Scores<TSimd, TVec>(
        float* sums, float* factors, TVec weight, TVec unit, TVec offset, out TVec s0, out TVec s1, out TVec s2, out TVec s3)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        TVec even = TSimd.Load(sums), odd = TSimd.Load(sums + TSimd.Lanes), low = TSimd.BroadcastWord(0xFFFF);
        s0 = Score<TSimd, TVec>(TSimd.And(even, low), factors, weight, unit, offset);
        s1 = Score<TSimd, TVec>(TSimd.And(odd, low), factors + (2 * TSimd.Lanes), weight, unit, offset);
        s2 = Score<TSimd, TVec>(TSimd.ShiftWordsRight(even, 16), factors + (4 * TSimd.Lanes), weight, unit, offset);
        s3 = Score<TSimd, TVec>(TSimd.ShiftWordsRight(odd, 16), factors + (6 * TSimd.Lanes), weight, unit, offset);
    }

    [MethodImpl(AggressiveInlining)]
    private static TVec Score<TSimd, TVec>(TVec sums, float* factors, TVec weight, TVec unit, TVec offset)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged => TSimd.Subtract(
            TSimd.Multiply(weight, TSimd.Load(factors)),
            TSimd.Multiply(TSimd.Add(TSimd.Multiply(TSimd.WordsToFloats(sums), unit), offset), TSimd.Load(factors + TSimd.Lanes)));

    /// <summary>Lists the rows that pass, with hardly a branch on their number, and offers them a few dozen at a time.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void List<TSimd, TVec>(CodeChunk* chunk, CodeScanQuery* query, float* sums, int* end)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        const int Enough = 32, AtOnce = 4;
        int lanes = TSimd.Lanes;
        int* places = stackalloc int[Enough + (4 * lanes) + AtOnce];
        for (int* passing = chunk->Passing; passing < end;)
        {
            TVec weight = TSimd.Broadcast(query->BiasWeight), unit = TSimd.Broadcast(query->Unit), offset = TSimd.Broadcast(query->Offset);
            TVec cut = TSimd.Broadcast(query->Candidates.Rows.Cut);
            nint count = 0;
            for (; passing < end && count < Enough; passing++)
            {
                int first = *passing * 4 * lanes;
                ulong* masks = chunk->Masks + (2 * *passing);
                float* scores = chunk->Scores + first;
                Scores<TSimd, TVec>(
                    sums + (first >> 1), chunk->Factors + (2 * first), weight, unit, offset,
                    out TVec s0, out TVec s1, out TVec s2, out TVec s3);
                TSimd.Store(scores, s0);
                TSimd.Store(scores + lanes, s1);
                TSimd.Store(scores + (2 * lanes), s2);
                TSimd.Store(scores + (3 * lanes), s3);
                ulong passed = CodeChunk.InRowOrder(TSimd.AtLeast(cut, s0)) | (CodeChunk.InRowOrder(TSimd.AtLeast(cut, s1)) << 1)
                    | (CodeChunk.InRowOrder(TSimd.AtLeast(cut, s2)) << 2) | (CodeChunk.InRowOrder(TSimd.AtLeast(cut, s3)) << 3);
                passed = (passed | masks[1]) & masks[0];
                int* place = places + count;
                count += BitOperations.PopCount(passed);
                do
                {
                    place[0] = first + TakeLowest(ref passed);
                    place[1] = first + TakeLowest(ref passed);
                    place[2] = first + TakeLowest(ref passed);
                    place[3] = first + TakeLowest(ref passed);
                    place += AtOnce;
                }
                while (passed != 0);
            }

            Offer<TSimd, TVec>(chunk, &query->Candidates, places, places + count);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static int TakeLowest(ref ulong bits)
    {
        int lowest = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return lowest;
    }

    /// <summary>Offers in the order of the rows, since the cut depends on that order, and it must not depend on the width.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Offer<TSimd, TVec>(CodeChunk* chunk, CoarseCandidates* candidates, int* places, int* end)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        uint lanes = (uint)TSimd.Lanes;
        for (; places < end; places++)
        {
            uint place = (uint)*places, vector = place / (4 * lanes), row = place % (4 * lanes);
            uint line = ((4 * vector) + (row & 3)) * lanes, lane = row >> 2;
            int number = chunk->NumberOf((int)place);
            if (number < 0)
            {
                continue;
            }

            if (((chunk->Masks[(2 * vector) + 1] >> (int)row) & 1) != 0)
            {
                candidates->Rows.OfferBetween(float.MinValue, number, candidates->Floor);
            }
            else if (chunk->Scores[line + lane] <= candidates->Rows.Cut)
            {
                candidates->Offer(chunk->Scores[line + lane], chunk->Factors[(2 * line) + lanes + lane], number);
            }
        }
    }
}
