namespace Linden;

/// <summary>
/// The rows with the lowest scores so far, the lower row winning a tie. Rows that beat <see cref="Cut"/> are appended, and
/// the list is halved whenever it is full, which costs a few cycles a row where a heap would cost a mispredicted descent.
/// </summary>
internal unsafe struct Shortlist(long* keys, int length)
{
    /// <summary>No row with a score above this can enter.</summary>
    public float Cut = float.MaxValue;

    public int Count;

    private long _lastKept = long.MaxValue;

    /// <summary>The keys that a list of some length needs room for.</summary>
    public static int Room(int length) => (2 * length) + 16;

    public readonly int RowAt(int place) => (int)keys[place];

    public readonly float ScoreAt(int place) => BitConverter.Int32BitsToSingle(Ordered((int)(keys[place] >> 32)));

    /// <summary>A number that orders the rows as the list does.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long Key(float score, int row) => ((long)Ordered(BitConverter.SingleToInt32Bits(score)) << 32) | (uint)row;

    [MethodImpl(AggressiveInlining)]
    public void Offer(float score, int row)
    {
        keys[Count++] = Key(score, row);
        if (Count == Room(length))
        {
            Trim();
        }
    }

    /// <summary>For a list whose owner lowers the cut too. Passes over a row whose key is at most <paramref name="floor"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public void OfferBetween(float score, int row, long floor)
    {
        long key = Key(score, row);
        keys[Count] = key;
        Count += key > floor ? 1 : 0;
        if (Count == Room(length))
        {
            Sift();
        }
    }

    /// <summary>Drops the rows above the cut, then trims. Returns the key up to which the list has every row that was offered.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public long Sift()
    {
        long* all = keys;
        long ceiling = Math.Min(_lastKept, Key(Cut + 0f, int.MaxValue));
        nint kept = 0;
        for (nint i = 0; i < Count; i++)
        {
            all[kept] = all[i];
            kept += all[i] <= ceiling ? 1 : 0;
        }

        Count = (int)kept;
        Trim();
        return Math.Min(ceiling, _lastKept);
    }

    /// <summary>Keeps only the best, in no order.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Trim()
    {
        if (Count <= length)
        {
            return;
        }

        // Quickselect for the last place to keep. Keys are distinct, and the partition has no branch to mispredict.
        long* all = keys;
        for (nint low = 0, high = Count - 1, wanted = length - 1; low < high;)
        {
            nint middle = (low + high) >> 1, chosen = all[low] < all[middle] == all[middle] < all[high] ? middle
                : all[middle] < all[low] == all[low] < all[high] ? low : high;
            long pivot = all[chosen];
            all[chosen] = all[high];
            nint below = low;
            for (nint i = low; i < high; i++)
            {
                long key = all[i];
                all[i] = all[below];
                all[below] = key;
                below += key < pivot ? 1 : 0;
            }

            all[high] = all[below];
            all[below] = pivot;
            (low, high) = (below <= wanted ? below + 1 : low, below >= wanted ? below - 1 : high);
        }

        (Count, _lastKept) = (length, all[length - 1]);
        Cut = BitConverter.Int32BitsToSingle(Ordered((int)(all[length - 1] >> 32)));
    }

    /// <summary>Puts the best first.</summary>
    public readonly void Sort() => new Span<long>(keys, Count).Sort();

    /// <summary>Turns a float's bits into a number that sorts as the float does, and back.</summary>
    private static int Ordered(int bits) => bits ^ ((bits >> 31) & int.MaxValue);
}
