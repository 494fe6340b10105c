namespace Linden;

/// <summary>Finds the rows that may equal a query, by a hash of their reduced vectors. A scan can overlook an unusual row.</summary>
internal sealed class EqualRows(int rows)
{
    // A hash in the upper half, and the row in the lower.
    private readonly long[] _keys = new long[rows];

    [MethodImpl(AggressiveOptimization)]
    public static int Hash(ReadOnlySpan<float> image)
    {
        ulong hash = 0;
        foreach (float value in image)
        {
            // Adding zero turns −0 into 0.
            hash = (BitOperations.RotateLeft(hash, 29) ^ BitConverter.SingleToUInt32Bits(value + 0f)) * 0x9E3779B97F4A7C15;
        }

        return (int)(hash >> 32);
    }

    public void Set(long row, ReadOnlySpan<float> image) => _keys[row] = ((long)Hash(image) << 32) | row;

    /// <summary>Call once, after every row is set.</summary>
    public void Sort() => Array.Sort(_keys);

    /// <summary>The lowest rows with a hash, each in the lower half of a number.</summary>
    public ReadOnlySpan<long> With(int hash, int most)
    {
        int found = Array.BinarySearch(_keys, (long)hash << 32), first = found < 0 ? ~found : found, end = first;
        while (end < _keys.Length && end - first < most && _keys[end] >> 32 == hash)
        {
            end++;
        }

        return _keys.AsSpan(first..end);
    }
}
