using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Linden;

/// <summary>
/// The inner loop of <see cref="CodeScanKernel"/>: looks up every row's nibbles in a query's tables, and adds the entries. A vector holds
/// TTables tables. One is repeated across it, which on AVX-512 costs as much as the look-up; four need VBMI, and give the same sums.
/// </summary>
internal static unsafe class TableSums<TSimd, TVec, TTables>
    where TSimd : ISimd<TVec, float>
    where TVec : unmanaged
    where TTables : ICount
{
    // The truth table of (a & b) | c.
    private const byte AndThenOr = 0xEA;

    /// <summary>Leaves the sums of one query or three in the chunk, <paramref name="length"/> floats apart.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Run(CodeChunk* chunk, CodeScanQuery** queries, int count, nint length)
    {
        if (count == 3)
        {
            Sum<Three>(chunk, queries, length);
        }
        else
        {
            Sum<One>(chunk, queries, length);
        }
    }

    /// <summary>Calls nothing, so that the sums stay in registers.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Sum<TQueries>(CodeChunk* chunk, CodeScanQuery** queries, nint length)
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
                    Prefetch(codes, stride, CoarseTables.GroupBytes * CodeChunk.BlockRows);
                }

                Split(codes, stride, out TVec n0, out TVec n1, out TVec n2, out TVec n3);
                TVec x = Half(a + at, n0, n1, n2, n3), y = default, z = default;
                if (TQueries.Value > 1)
                {
                    y = Half(b + at, n0, n1, n2, n3);
                    z = Half(c + at, n0, n1, n2, n3);
                }

                Split(codes + (2 * CodeChunk.BlockRows), stride, out n0, out n1, out n2, out n3);
                Add(a + at, TSimd.AverageBytes(x, Half(a + at + 64, n0, n1, n2, n3)), ref aEven, ref aOdd);
                if (TQueries.Value > 1)
                {
                    Add(b + at, TSimd.AverageBytes(y, Half(b + at + 64, n0, n1, n2, n3)), ref bEven, ref bOdd);
                    Add(c + at, TSimd.AverageBytes(z, Half(c + at + 64, n0, n1, n2, n3)), ref cEven, ref cOdd);
                }
            }

            if (TQueries.Value == 1)
            {
                Prefetch(codes, stride, 3 * Sizes.CacheLine);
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

    /// <summary>Asks for the bytes that lie some way past those being read, in each block that a vector spans.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Prefetch(byte* codes, nint stride, int bytes)
    {
        Processor.PrefetchLines(codes + BlockSizes.ScanAheadBytes, bytes);
        if (sizeof(TVec) > CodeChunk.BlockRows)
        {
            Processor.PrefetchLines(codes + stride + BlockSizes.ScanAheadBytes, bytes);
        }
    }

    /// <summary>The four nibbles of two bytes of each row.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Split(byte* codes, nint stride, out TVec n0, out TVec n1, out TVec n2, out TVec n3)
    {
        TVec first = TSimd.LoadBytes(codes, stride);
        n0 = TSimd.And(first, TSimd.BroadcastWord(0x0F0F0F0F));
        n1 = Indices(TSimd.ShiftWordsRight(first, 4), 0x10101010);
        TVec second = TSimd.LoadBytes(codes + CodeChunk.BlockRows, stride);
        n2 = Indices(second, 0x20202020);
        n3 = Indices(TSimd.ShiftWordsRight(second, 4), 0x30303030);
    }

    /// <summary>Each byte's low nibble, and above it the place of its table if a vector holds four.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVec Indices(TVec bytes, uint places) => typeof(TTables) == typeof(One)
        ? TSimd.And(bytes, TSimd.BroadcastWord(0x0F0F0F0F))
        : Unsafe.BitCast<Vector512<uint>, TVec>(Avx512F.TernaryLogic(
            Unsafe.BitCast<TVec, Vector512<uint>>(bytes), Vector512.Create(0x0F0F0F0Fu), Vector512.Create(places), AndThenOr));

    /// <summary>Half the sum of four entries. Two entries of 7 bits never carry into the next byte.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TVec Half(byte* tables, TVec n0, TVec n1, TVec n2, TVec n3)
    {
        if (typeof(TTables) == typeof(One))
        {
            return TSimd.AverageBytes(
                TSimd.AddWords(TSimd.LookUpBytes(tables, n0), TSimd.LookUpBytes(tables + 16, n1)),
                TSimd.AddWords(TSimd.LookUpBytes(tables + 32, n2), TSimd.LookUpBytes(tables + 48, n3)));
        }

        Vector512<byte> all = Vector512.Load(tables);
        Vector512<byte> half = Avx512BW.Average(LookUp(all, n0) + LookUp(all, n1), LookUp(all, n2) + LookUp(all, n3));
        return Unsafe.BitCast<Vector512<byte>, TVec>(half);
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector512<byte> LookUp(Vector512<byte> tables, TVec indices) =>
        Avx512Vbmi.PermuteVar64x8(tables, Unsafe.BitCast<TVec, Vector512<byte>>(indices));

    [MethodImpl(AggressiveInlining)]
    private static void Add(byte* tables, TVec mean, ref TVec even, ref TVec odd)
    {
        even = TSimd.AddWords(even, TSimd.MultiplyBytes(mean, TSimd.Broadcast(*(float*)(tables + CoarseTables.TablesLength))));
        odd = TSimd.AddWords(odd, TSimd.MultiplyBytes(mean, TSimd.Broadcast(*(float*)(tables + CoarseTables.TablesLength + 4))));
    }
}
