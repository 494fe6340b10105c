using System.Runtime.Intrinsics.X86;

namespace Linden;

/// <summary>
/// Some rows as <see cref="CodeScanKernel"/> reads them. A block holds 32 rows: a line of 32 bytes for each coarse byte, four lines of
/// factor words, of which line k has the rows that are k modulo 4, and a line of coarse ratios. Blocks come in pairs.
/// </summary>
internal unsafe struct CodeChunk
{
    public const int BlockRows = 32, PanelRows = 2 * BlockRows;

    // Beyond this many units of length, squares could overflow.
    private const float MaxLength = 1e15f;

    public byte* Blocks;
    public int FirstRow, Count, CoarseBytes, Groups, BlockBytes;

    /// <summary>A bit for each row of the whole store that must not be offered, and a word to spare; or null.</summary>
    public ulong* Excluded;

    /// <summary>What lengths are multiplied by, to bring typical ones near 1.</summary>
    public float InverseUnit;

    /// <summary>Whether the factors' field is <see cref="RowFactors.Along"/>, and the bias follows it and not the squared length.</summary>
    public bool HasAlong;

    /// <summary>Room for two floats a row. Gets a vector of biases and one of scales for each k, in each vector of rows.</summary>
    public float* Factors;

    /// <summary>Room for a word for every two rows. Gets the open rows, then the unscannable ones, for each vector of rows.</summary>
    public ulong* Masks;

    /// <summary>Room for two floats a row, for the sums of three queries.</summary>
    public float* Sums;

    /// <summary>Room for a number for every four rows, for the vectors of rows in which some row passes.</summary>
    public int* Passing;

    /// <summary>Moves each lane's bit to every fourth place, since lane i of vector k holds row 4·i + k.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ulong InRowOrder(uint lanes)
    {
        if (Bmi2.X64.IsSupported)
        {
            return Bmi2.X64.ParallelBitDeposit(lanes, 0x1111111111111111);
        }

        ulong bits = (lanes | ((ulong)lanes << 24)) & 0x000000FF000000FF;
        bits = (bits | (bits << 12)) & 0x000F000F000F000F;
        bits = (bits | (bits << 6)) & 0x0303030303030303;
        return (bits | (bits << 3)) & 0x1111111111111111;
    }

    /// <summary>Where a row's factor word lies, from the start of its block's factors.</summary>
    public static int WordOffset(int rowInBlock) => ((rowInBlock & 3) * BlockRows) + (rowInBlock & ~3);

    [MethodImpl(AggressiveInlining)]
    public readonly byte* BytesOf(int row) => Blocks + ((nint)((uint)row / BlockRows) * BlockBytes) + ((uint)row % BlockRows);

    /// <summary>Fills the factors and the masks, once for all queries. Returns whether any row is open.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public readonly bool Prepare<TSimd, TVec>()
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        int lanes = TSimd.Lanes;
        float* factors = Factors;
        ulong* masks = Masks;
        ulong any = 0;
        TVec inverse = TSimd.Broadcast(InverseUnit), max = TSimd.Broadcast(MaxLength);
        TVec flagged = TSimd.BroadcastWord(RowFactors.MinCoarseBits + (RowFactors.Unscannable << 16));
        for (int first = 0; first < Count; first += 4 * lanes, masks += 2)
        {
            byte* words = BytesOf(first) + (CoarseBytes * BlockRows);
            TVec ratios = TSimd.LoadBytes(words + (4 * BlockRows), BlockBytes);
            ulong unscannable = 0;
            for (int k = 0; k < 4; k++, words += BlockRows, factors += 2 * lanes, ratios = TSimd.ShiftWordsRight(ratios, 8))
            {
                TVec word = TSimd.LoadBytes(words, BlockBytes), field = TSimd.And(word, TSimd.BroadcastWord(0x3FFF));
                TVec length = TSimd.Multiply(TSimd.ShiftWordsLeft(TSimd.ShiftWordsRight(word, 14), 13), inverse);
                TVec coarse = TSimd.AddWords(
                    TSimd.ShiftWordsRight(TSimd.ShiftWordsLeft(ratios, 24), 8), TSimd.BroadcastWord(RowFactors.MinCoarseBits));
                uint odd = TSimd.AtLeast(coarse, flagged) | (TSimd.AtLeast(max, length) ^ ((1u << lanes) - 1));
                unscannable |= InRowOrder(odd) << k;
                length = TSimd.Min(length, max);
                TVec other = HasAlong
                    ? TSimd.Subtract(
                        TSimd.Multiply(TSimd.WordsToFloats(field), TSimd.Broadcast(RowFactors.MaxAlong / (1 << 13))),
                        TSimd.Broadcast(RowFactors.MaxAlong))
                    : length;
                TSimd.Store(factors, TSimd.Multiply(length, other));
                TVec ratio = TSimd.AddWords(TSimd.ShiftWordsLeft(field, 12), TSimd.BroadcastWord(RowFactors.MinRatioBits));
                TSimd.Store(factors + lanes, TSimd.Multiply(length, HasAlong ? coarse : TSimd.Multiply(coarse, ratio)));
            }

            any |= masks[0] = Open(first, lanes);
            masks[1] = unscannable & masks[0];
        }

        return any != 0;
    }

    /// <summary>A bit for each row of a vector that may be offered.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly ulong Open(int first, int lanes)
    {
        ulong rows = ulong.MaxValue >> (64 - Math.Min(4 * lanes, Count - first));
        if (Excluded is not null)
        {
            (int word, int shift) = ((FirstRow + first) >> 6, (FirstRow + first) & 63);
            rows &= ~((Excluded[word] >> shift) | (Excluded[word + 1] << 1 << (63 - shift)));
        }

        return rows;
    }
}
