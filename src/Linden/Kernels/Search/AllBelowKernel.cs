namespace Linden;

/// <summary>
/// Lists the places where floor − 2·product is below its cut, and counts them. NaN counts as below. Both arrays are readable in
/// whole vectors.
/// </summary>
internal readonly unsafe struct AllBelowKernel(float floor, float* products, float* cuts, int count, int* places, int* found)
    : IKernel<float>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<TSimd, TVec>()
        where TSimd : ISimd<TVec, float>
        where TVec : unmanaged
    {
        TVec floors = TSimd.Broadcast(floor), factor = TSimd.Broadcast(-2);
        int* next = places;

        // A word of places at a time, so that the loop over set bits is mispredicted seldom.
        for (int start = 0; start < count; start += 64)
        {
            int some = Math.Min(64, count - start);
            ulong above = 0;
            for (int i = 0; i < some; i += TSimd.Lanes)
            {
                TVec scores = TSimd.MultiplyAdd(TSimd.Load(products + start + i), factor, floors);
                above |= (ulong)TSimd.AtLeast(scores, TSimd.Load(cuts + start + i)) << i;
            }

            for (ulong below = ~above & (ulong.MaxValue >> (64 - some)); below != 0; below &= below - 1)
            {
                *next++ = start + BitOperations.TrailingZeroCount(below);
            }
        }

        *found = (int)(next - places);
    }
}
