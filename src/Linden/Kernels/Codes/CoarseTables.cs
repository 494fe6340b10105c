using System.Runtime.Intrinsics;

namespace Linden;

/// <summary>
/// A query's inner product with the coarse part of any code, as tables of 16 entries of 7 bits, one for each four bits of code.
/// Eight tables make a group with one scale: a unit times a small whole weight. The product is Unit × (the scan's sum) + Offset.
/// </summary>
/// <param name="Unit">What one count of the scan's sum is worth.</param>
/// <param name="Offset">The product when the sum is zero.</param>
/// <param name="Noise">The standard deviation of the error that rounding the tables adds.</param>
internal readonly unsafe record struct CoarseTables(float Unit, float Offset, float Noise)
{
    public const int GroupBytes = 4, TablesLength = 2 * GroupBytes * 16;

    /// <summary>A group's tables, then its weight as a word for even bytes and as one for odd bytes, padded to whole cache lines.</summary>
    public const int GroupLength = TablesLength + Sizes.CacheLine;

    private const float HalfRange = 63.49f, Middle = 63.5f;
    private const int MaxWeight = 127, MaxTotalWeight = ushort.MaxValue / 254;

    // In a group's mean of four sums: eight roundings of entries, and two rounds of averages that round up.
    private const float RoundingVariance = (8 / 12f / 16) + (1 / 32f) + (1 / 16f), RoundingBias = 0.5f;

    public static int Groups(CodeLayout layout) => Sizes.DivideUp(layout.CoarseBytes, GroupBytes);

    [MethodImpl(AggressiveOptimization)]
    public static CoarseTables Fill(CodeLayout layout, float* query, byte* tables)
    {
        int groups = Groups(layout);
        Span<float> terms = stackalloc float[groups * 32], ranges = stackalloc float[groups];
        int bit = 0;
        foreach (BitPlane plane in layout.CoarsePlanes)
        {
            for (int i = 0; i < plane.Count; i++)
            {
                terms[bit++] = plane.Weight * query[plane.First + i];
            }
        }

        terms[bit..].Clear();
        float total = 0, widest = 1e-20f;
        for (int group = 0; group < groups; group++)
        {
            float range = 0;
            for (int i = 32 * group; i < 32 * (group + 1); i += 4)
            {
                range =
                    float.MaxNative(range, Math.Abs(terms[i]) + Math.Abs(terms[i + 1]) + Math.Abs(terms[i + 2]) + Math.Abs(terms[i + 3]));
            }

            (ranges[group], total, widest) = (range, total + range, Math.Max(widest, range));
        }

        // Each weight is rounded up, by less than 1.
        float perWeight = Math.Max(widest / MaxWeight, total / (MaxTotalWeight - groups - 1));
        (int weights, int squares) = (0, 0);
        for (int group = 0; group < groups; group++, tables += GroupLength)
        {
            int weight = Math.Clamp((int)MathF.Ceiling(ranges[group] / perWeight), 1, MaxWeight);
            for (int table = 0; table < 8; table++)
            {
                FillTable(terms.Slice((32 * group) + (4 * table), 4), HalfRange / (weight * perWeight), tables + (16 * table));
            }

            ((uint*)(tables + TablesLength))[0] = (uint)weight * 0x00010001;
            ((uint*)(tables + TablesLength))[1] = (uint)weight * 0x01000100;
            (weights, squares) = (weights + weight, squares + (weight * weight));
        }

        float unit = 4 * perWeight / HalfRange;
        return new CoarseTables(unit, -unit * weights * ((2 * Middle) + RoundingBias), unit * MathF.Sqrt(RoundingVariance * squares));
    }

    [MethodImpl(AggressiveInlining)]
    private static void FillTable(ReadOnlySpan<float> terms, float scale, byte* table)
    {
        Vector128<float> low = (Vector128.Create(-1f, 1, -1, 1) * (terms[0] * scale))
            + (Vector128.Create(-1f, -1, 1, 1) * (terms[1] * scale)) + Vector128.Create(Middle + 0.5f);
        Vector128<float> sum = Vector128.Create((terms[2] + terms[3]) * scale);
        Vector128<float> difference = Vector128.Create((terms[2] - terms[3]) * scale);
        Vector128<short> lower =
            Vector128.Narrow(Vector128.ConvertToInt32Native(low - sum), Vector128.ConvertToInt32Native(low + difference));
        Vector128<short> upper =
            Vector128.Narrow(Vector128.ConvertToInt32Native(low - difference), Vector128.ConvertToInt32Native(low + sum));
        Vector128.Narrow(lower, upper).AsByte().Store(table);
    }
}
