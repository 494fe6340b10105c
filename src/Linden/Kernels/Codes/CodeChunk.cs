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

    private const uint FlaggedBits = RowFactors.MinCoarseBits + (RowFactors.Unscannable << 16);

    public byte* Blocks;
    public int FirstRow, Count, CoarseBytes, Groups, BlockBytes;

    /// <summary>Each row's number, if the rows are not consecutive from <see cref="FirstRow"/>; or null.</summary>
    public int* Numbers;

    /// <summary>Consecutive rows with lower numbers are not offered.</summary>
    public int MinRow;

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

    /// <summary>Room for a float a row, for one query's scores.</summary>
    public float* Scores;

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

    /// <summary>Fills the masks of open rows. Returns whether there are any.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public readonly bool Open(int vectorRows)
    {
        ulong any = 0;
        ulong* masks = Masks;
        for (int first = 0; first < Count; first += vectorRows, masks += 2)
        {
            ulong rows = ulong.MaxValue >> (64 - Math.Min(vectorRows, Count - first));
            int row = FirstRow + first;
            if (Numbers is null)
            {
                rows &= MinRow - row >= 64 ? 0 : ulong.MaxValue << Math.Max(0, MinRow - row);
                rows &= Excluded is null ? rows : ~((Excluded[row >> 6] >> row) | (Excluded[(row >> 6) + 1] << 1 << ~row));
            }

            any |= masks[0] = rows;
        }

        return any != 0;
    }

    /// <summary>A row's number; or −1 if it is excluded, which for rows that are not consecutive the masks do not say.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly int NumberOf(int place) => Numbers is null ? FirstRow + place
        : Excluded is not null && ((Excluded[Numbers[place] >> 6] >> Numbers[place]) & 1) != 0 ? -1
        : Numbers[place];

    /// <summary>Fills the factors and the masks of unscannable rows, once for all queries.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public readonly void Prepare<TSimd, TVec>()
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        int lanes = TSimd.Lanes;
        float* factors = Factors;
        ulong* masks = Masks;
        TVec inverse = TSimd.Broadcast(InverseUnit);
        for (int first = 0; first < Count; first += 4 * lanes, masks += 2, factors += 8 * lanes)
        {
            byte* words = BytesOf(first) + (CoarseBytes * BlockRows);
            TVec ratios = TSimd.LoadBytes(words + (4 * BlockRows), BlockBytes);
            TVec a = Unpack<TSimd, TVec>(words, TSimd.ShiftWordsLeft(ratios, 16), inverse, factors);
            TVec b = Unpack<TSimd, TVec>(words + BlockRows, TSimd.ShiftWordsLeft(ratios, 8), inverse, factors + (2 * lanes));
            TVec c = Unpack<TSimd, TVec>(words + (2 * BlockRows), ratios, inverse, factors + (4 * lanes));
            TVec d = Unpack<TSimd, TVec>(words + (3 * BlockRows), TSimd.ShiftWordsRight(ratios, 8), inverse, factors + (6 * lanes));
            TVec flag = TSimd.BroadcastWord(FlaggedBits);
            masks[1] = TSimd.AtLeast(TSimd.Max(TSimd.Max(a, b), TSimd.Max(c, d)), flag) == 0 ? 0 : masks[0]
                & (InRowOrder(TSimd.AtLeast(a, flag)) | (InRowOrder(TSimd.AtLeast(b, flag)) << 1)
                    | (InRowOrder(TSimd.AtLeast(c, flag)) << 2) | (InRowOrder(TSimd.AtLeast(d, flag)) << 3));
        }
    }

    /// <summary>
    /// Stores a vector of biases and one of scales. Returns one that reaches <see cref="FlaggedBits"/> at unscannable rows.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private readonly TVec Unpack<TSimd, TVec>(byte* words, TVec ratios, TVec inverse, float* factors)
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        TVec word = TSimd.LoadBytes(words, BlockBytes), field = TSimd.And(word, TSimd.BroadcastWord(0x3FFF));
        TVec length = TSimd.Multiply(TSimd.ShiftWordsRight(TSimd.Xor(word, field), 1), inverse);
        TVec coarse = TSimd.AddWords(TSimd.And(ratios, TSimd.BroadcastWord(0x00FF0000)), TSimd.BroadcastWord(RowFactors.MinCoarseBits));
        length = TSimd.Min(length, TSimd.Broadcast(MaxLength));
        if (HasAlong)
        {
            TVec along = TSimd.Multiply(TSimd.WordsToFloats(field), TSimd.Broadcast(RowFactors.MaxAlong / (1 << 13)));
            TSimd.Store(factors, TSimd.Multiply(length, TSimd.Subtract(along, TSimd.Broadcast(RowFactors.MaxAlong))));
            TSimd.Store(factors + TSimd.Lanes, TSimd.Multiply(length, coarse));
        }
        else
        {
            TVec ratio = TSimd.AddWords(TSimd.ShiftWordsLeft(field, 12), TSimd.BroadcastWord(RowFactors.MinRatioBits));
            TSimd.Store(factors, TSimd.Multiply(length, length));
            TSimd.Store(factors + TSimd.Lanes, TSimd.Multiply(length, TSimd.Multiply(coarse, ratio)));
        }

        return TSimd.Max(coarse, TSimd.Multiply(length, TSimd.Broadcast(4 / MaxLength)));
    }
}
