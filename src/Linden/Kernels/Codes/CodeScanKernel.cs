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
            if ((some = count - first >= 3 ? 3 : 1) == 3)
            {
                Sum<TSimd, TVec, Three>(chunk, queries + first, length);
            }
            else
            {
                Sum<TSimd, TVec, One>(chunk, queries + first, length);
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

    /// <summary>Adds up the tables of one query or three. It calls nothing, so that the sums stay in registers.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Sum<TSimd, TVec, TQueries>(CodeChunk* chunk, CodeScanQuery** queries, nint length)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
        where TQueries : ICount
    {
        int rows = 4 * TSimd.Lanes;
        float* sums = chunk->Sums;
        for (int first = 0; first < chunk->Count; first += rows, sums += 2 * TSimd.Lanes)
        {
            byte* codes = chunk->BytesOf(first), end = codes + (chunk->Groups * CoarseTables.GroupBytes * CodeChunk.BlockRows);
            byte* a = queries[0]->Tables, b = queries[TQueries.Value / 2]->Tables, c = queries[TQueries.Value - 1]->Tables;
            nint stride = chunk->BlockBytes;
            TVec aEven = default, aOdd = default, bEven = default, bOdd = default, cEven = default, cOdd = default;
            for (nint at = 0; codes < end; codes += CoarseTables.GroupBytes * CodeChunk.BlockRows, at += CoarseTables.GroupLength)
            {
                if (TQueries.Value == 1)
                {
                    Processor.PrefetchLines(codes + BlockSizes.ScanAheadBytes, CoarseTables.GroupBytes * CodeChunk.BlockRows);
                }

                Split<TSimd, TVec>(codes, stride, out TVec n0, out TVec n1, out TVec n2, out TVec n3);
                TVec x = Half<TSimd, TVec>(a + at, n0, n1, n2, n3), y = default, z = default;
                if (TQueries.Value > 1)
                {
                    y = Half<TSimd, TVec>(b + at, n0, n1, n2, n3);
                    z = Half<TSimd, TVec>(c + at, n0, n1, n2, n3);
                }

                Split<TSimd, TVec>(codes + (2 * CodeChunk.BlockRows), stride, out n0, out n1, out n2, out n3);
                Add<TSimd, TVec>(a + at, TSimd.AverageBytes(x, Half<TSimd, TVec>(a + at + 64, n0, n1, n2, n3)), ref aEven, ref aOdd);
                if (TQueries.Value > 1)
                {
                    Add<TSimd, TVec>(b + at, TSimd.AverageBytes(y, Half<TSimd, TVec>(b + at + 64, n0, n1, n2, n3)), ref bEven, ref bOdd);
                    Add<TSimd, TVec>(c + at, TSimd.AverageBytes(z, Half<TSimd, TVec>(c + at + 64, n0, n1, n2, n3)), ref cEven, ref cOdd);
                }
            }

            if (TQueries.Value == 1)
            {
                Processor.PrefetchLines(codes + BlockSizes.ScanAheadBytes, 3 * Sizes.CacheLine);
            }

            TSimd.Store(sums, aEven);
            TSimd.Store(sums + TSimd.Lanes, aOdd);
            if (TQueries.Value > 1)
            {
                TSimd.Store(sums + length, bEven);
                TSimd.Store(sums + length + TSimd.Lanes, bOdd);
                TSimd.Store(sums + (2 * length), cEven);
                TSimd.Store(sums + (2 * length) + TSimd.Lanes, cOdd);
            }
        }
    }

    /// <summary>The four nibbles of two bytes of each row.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Split<TSimd, TVec>(byte* codes, nint stride, out TVec n0, out TVec n1, out TVec n2, out TVec n3)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        TVec first = TSimd.LoadBytes(codes, stride);
        n0 = TSimd.And(first, TSimd.BroadcastWord(0x0F0F0F0F));
        n1 = TSimd.And(TSimd.ShiftWordsRight(first, 4), TSimd.BroadcastWord(0x0F0F0F0F));
        TVec second = TSimd.LoadBytes(codes + CodeChunk.BlockRows, stride);
        n2 = TSimd.And(second, TSimd.BroadcastWord(0x0F0F0F0F));
        n3 = TSimd.And(TSimd.ShiftWordsRight(second, 4), TSimd.BroadcastWord(0x0F0F0F0F));
    }

    /// <summary>Half the sum of four entries. Two entries of 7 bits never carry into the next byte.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVec Half<TSimd, TVec>(byte* tables, TVec n0, TVec n1, TVec n2, TVec n3)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged => TSimd.AverageBytes(
            TSimd.AddWords(TSimd.LookUpBytes(tables, n0), TSimd.LookUpBytes(tables + 16, n1)),
            TSimd.AddWords(TSimd.LookUpBytes(tables + 32, n2), TSimd.LookUpBytes(tables + 48, n3)));

    [MethodImpl(AggressiveInlining)]
    private static void Add<TSimd, TVec>(byte* tables, TVec mean, ref TVec even, ref TVec odd)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        even = TSimd.AddWords(even, TSimd.MultiplyBytes(mean, TSimd.Broadcast(*(float*)(tables + CoarseTables.TablesLength))));
        odd = TSimd.AddWords(odd, TSimd.MultiplyBytes(mean, TSimd.Broadcast(*(float*)(tables + CoarseTables.TablesLength + 4))));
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
            Offer<TSimd, TVec>(chunk, query, sums, passing);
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

    /// <summary>Offers in the order of the rows, since the cut depends on that order, and it must not depend on the width.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Offer<TSimd, TVec>(CodeChunk* chunk, CodeScanQuery* query, float* sums, int* end)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        int lanes = TSimd.Lanes;
        float* scores = stackalloc float[4 * lanes];
        CoarseCandidates* candidates = &query->Candidates;
        for (int* passing = chunk->Passing; passing < end; passing++)
        {
            int vector = *passing, first = vector * 4 * lanes;
            ulong* masks = chunk->Masks + (2 * vector);
            Scores<TSimd, TVec>(
                sums + (2 * lanes * vector), chunk->Factors + (8 * lanes * vector),
                TSimd.Broadcast(query->BiasWeight), TSimd.Broadcast(query->Unit), TSimd.Broadcast(query->Offset),
                out TVec s0, out TVec s1, out TVec s2, out TVec s3);
            TSimd.Store(scores, s0);
            TSimd.Store(scores + lanes, s1);
            TSimd.Store(scores + (2 * lanes), s2);
            TSimd.Store(scores + (3 * lanes), s3);
            TVec cut = TSimd.Broadcast(candidates->Rows.Cut);
            ulong passed = CodeChunk.InRowOrder(TSimd.AtLeast(cut, s0)) | (CodeChunk.InRowOrder(TSimd.AtLeast(cut, s1)) << 1)
                | (CodeChunk.InRowOrder(TSimd.AtLeast(cut, s2)) << 2) | (CodeChunk.InRowOrder(TSimd.AtLeast(cut, s3)) << 3);
            for (passed = (passed | masks[1]) & masks[0]; passed != 0; passed &= passed - 1)
            {
                int row = BitOperations.TrailingZeroCount(passed), k = row & 3, lane = row >> 2, number = chunk->NumberOf(first + row);
                if (number < 0)
                {
                    continue;
                }

                if (((masks[1] >> row) & 1) != 0)
                {
                    candidates->Rows.OfferBetween(float.MinValue, number, candidates->Floor);
                }
                else if (scores[(k * lanes) + lane] <= candidates->Rows.Cut)
                {
                    float scale = chunk->Factors[(((8 * vector) + (2 * k) + 1) * lanes) + lane];
                    candidates->Offer(scores[(k * lanes) + lane], scale, number);
                }
            }
        }
    }
}
