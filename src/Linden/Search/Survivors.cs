using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Linden;

/// <summary>A row with bounds on its score, which give way to its distance once it is measured.</summary>
[StructLayout(LayoutKind.Explicit)]
internal struct Survivor
{
    [FieldOffset(0)]
    public long Row;

    [FieldOffset(8)]
    public float Floor;

    [FieldOffset(12)]
    public float Ceiling;

    [FieldOffset(8)]
    public double Distance;
}

/// <summary>The rows that may yet be among a query's nearest, in the order that they were met, in borrowed memory.</summary>
internal unsafe struct Survivors(Survivor* items)
{
    public int Count;

    public readonly Span<Survivor> All => new(items, Count);

    /// <summary>A score that at least <paramref name="top"/> of the ceilings do not pass, and few more; NaN if there is none.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static float Cut(ReadOnlySpan<int> keys, int top)
    {
        if (keys.Length < top)
        {
            return float.NaN;
        }

        // Bisection counts whole vectors without a branch, which beats partitioning.
        long low = TensorPrimitives.Min(keys), high = TensorPrimitives.Max(keys);
        while (low < high)
        {
            int middle = (int)((low + high) >> 1), count = CountUpTo(keys, middle);
            (low, high) = count < top ? (middle + 1L, high) : (count <= top + (top >> 6) ? middle : low, middle);
        }

        float cut = BitConverter.Int32BitsToSingle(Ordered((int)high));
        return float.IsFinite(cut) ? cut : float.NaN;
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(long row, float floor, float ceiling)
    {
        Survivor* item = items + Count++;
        item->Row = row;
        Processor.Prefetch((byte*)(item + 4), (byte*)(item + 5));
        item->Floor = floor;
        item->Ceiling = float.IsNaN(ceiling) ? float.PositiveInfinity : ceiling;
    }

    /// <summary>Writes the ceilings as integers in the same order, for <see cref="Cut"/>, and returns their number.</summary>
    [MethodImpl(AggressiveOptimization)]
    public readonly int CopyKeys(Span<int> keys)
    {
        for (int i = 0; i < Count; i++)
        {
            keys[i] = Ordered(BitConverter.SingleToInt32Bits(items[i].Ceiling));
        }

        return Count;
    }

    /// <summary>Drops the rows whose floors reach the cut. NaN on either side keeps a row.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Trim(float cut)
    {
        Survivor* kept = items;
        for (Survivor* item = items, end = items + Count; item < end; item++)
        {
            int step = item->Floor >= cut ? 0 : 1;
            *kept = *item;
            kept += step;
        }

        Count = (int)(kept - items);
    }

    // Its own inverse.
    private static int Ordered(int bits) => bits ^ ((bits >> 31) & int.MaxValue);

    [MethodImpl(AggressiveInlining)]
    private static int CountUpTo(ReadOnlySpan<int> keys, int limit)
    {
        Vector<int> limits = new(limit), above = default;
        foreach (Vector<int> some in MemoryMarshal.Cast<int, Vector<int>>(keys))
        {
            above -= Vector.GreaterThan(some, limits);
        }

        int count = keys.Length - Vector.Sum(above);
        foreach (int key in keys[(keys.Length & -Vector<int>.Count)..])
        {
            count -= key > limit ? 1 : 0;
        }

        return count;
    }
}
