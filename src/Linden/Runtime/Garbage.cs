namespace Linden;

/// <summary>The collector lets large arrays pile up, so steps that each leave many would add up to one peak.</summary>
internal static class Garbage
{
    // A smaller heap has little to give back. A larger one is mostly the host's, and would be slow to collect.
    private const long MinHeapBytes = 48 << 20, MaxHeapBytes = 512 << 20;

    /// <summary>Returns dead arrays' memory to the system, if that is both worthwhile and cheap.</summary>
    public static void Release() => ReleaseBelow(MaxHeapBytes);

    /// <summary>The same after a step whose arrays were of about this size each, which may account for a much larger heap.</summary>
    public static void ReleaseArraysOf(long bytes) => ReleaseBelow(bytes < MinHeapBytes / 2 ? 0 : 32 * bytes);

    private static void ReleaseBelow(long maxBytes)
    {
        if (GC.GetTotalMemory(forceFullCollection: false) is > MinHeapBytes and long bytes && bytes < maxBytes)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}
