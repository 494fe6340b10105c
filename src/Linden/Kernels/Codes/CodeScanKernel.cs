namespace Linden;

/// <summary>A query for <see cref="CodeScanKernel"/>. A row's score is BiasWeight × its bias − its scale × (Unit × sum + Offset).</summary>
internal unsafe struct CodeScanQuery
{
    /// <summary>As <see cref="CoarseTables"/> fills them.</summary>
    public byte* Tables;

    public float BiasWeight, Unit, Offset;

    /// <summary>Rows whose keys are at most this have been seen already.</summary>
    public long Floor;

    public Shortlist Best;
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
        if (!chunk->Prepare<TSimd, TVec>())
        {
            return;
        }

        int query = 0;
        for (; query + 3 <= count; query += 3)
        {
            Scan<TSimd, TVec, Three>(chunk, queries + query);
        }

        for (; query < count; query++)
        {
            Scan<TSimd, TVec, One>(chunk, queries + query);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Scan<TSimd, TVec, TQueries>(CodeChunk* chunk, CodeScanQuery** queries)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
        where TQueries : ICount
    {
        int rows = 4 * TSimd.Lanes;
        float* scores = stackalloc float[rows];
        for (int first = 0; first < chunk->Count; first += rows)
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

            Finish<TSimd, TVec>(chunk, first, queries[0], aEven, aOdd, scores);
            if (TQueries.Value > 1)
            {
                Finish<TSimd, TVec>(chunk, first, queries[1], bEven, bOdd, scores);
                Finish<TSimd, TVec>(chunk, first, queries[2], cEven, cOdd, scores);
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

    [MethodImpl(AggressiveInlining)]
    private static void Finish<TSimd, TVec>(CodeChunk* chunk, int first, CodeScanQuery* query, TVec even, TVec odd, float* scores)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        int lanes = TSimd.Lanes;
        float* factors = chunk->Factors + (2 * first);
        TVec weight = TSimd.Broadcast(query->BiasWeight), unit = TSimd.Broadcast(query->Unit), offset = TSimd.Broadcast(query->Offset);
        TVec s0 = Score<TSimd, TVec>(TSimd.And(even, TSimd.BroadcastWord(0xFFFF)), factors, weight, unit, offset);
        TVec s1 = Score<TSimd, TVec>(TSimd.And(odd, TSimd.BroadcastWord(0xFFFF)), factors + (2 * lanes), weight, unit, offset);
        TVec s2 = Score<TSimd, TVec>(TSimd.ShiftWordsRight(even, 16), factors + (4 * lanes), weight, unit, offset);
        TVec s3 = Score<TSimd, TVec>(TSimd.ShiftWordsRight(odd, 16), factors + (6 * lanes), weight, unit, offset);
        ulong* masks = chunk->Masks + (2 * ((uint)first / (uint)(4 * lanes)));
        if ((TSimd.AtLeast(TSimd.Broadcast(query->Best.Cut), TSimd.Min(TSimd.Min(s0, s1), TSimd.Min(s2, s3))) | masks[1]) != 0)
        {
            TSimd.Store(scores, s0);
            TSimd.Store(scores + lanes, s1);
            TSimd.Store(scores + (2 * lanes), s2);
            TSimd.Store(scores + (3 * lanes), s3);
            Offer<TSimd, TVec>(query, scores, masks, chunk->FirstRow + first);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static TVec Score<TSimd, TVec>(TVec sums, float* factors, TVec weight, TVec unit, TVec offset)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged => TSimd.Subtract(
            TSimd.Multiply(weight, TSimd.Load(factors)),
            TSimd.Multiply(TSimd.Add(TSimd.Multiply(TSimd.WordsToFloats(sums), unit), offset), TSimd.Load(factors + TSimd.Lanes)));

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Offer<TSimd, TVec>(CodeScanQuery* query, float* scores, ulong* masks, int firstRow)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        int lanes = TSimd.Lanes;
        TVec cut = TSimd.Broadcast(query->Best.Cut);
        ulong passed = masks[1] | TSimd.AtLeast(cut, TSimd.Load(scores))
            | ((ulong)TSimd.AtLeast(cut, TSimd.Load(scores + lanes)) << lanes)
            | ((ulong)TSimd.AtLeast(cut, TSimd.Load(scores + (2 * lanes))) << (2 * lanes))
            | ((ulong)TSimd.AtLeast(cut, TSimd.Load(scores + (3 * lanes))) << (3 * lanes));
        for (passed &= masks[0]; passed != 0; passed &= passed - 1)
        {
            uint bit = (uint)BitOperations.TrailingZeroCount(passed);
            float score = ((masks[1] >> (int)bit) & 1) != 0 ? float.MinValue : scores[bit];
            query->Best.Offer(score, firstRow + (int)((4 * (bit % (uint)lanes)) + (bit / (uint)lanes)), query->Floor);
        }
    }
}
