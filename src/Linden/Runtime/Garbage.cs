namespace Linden;

/// <summary>The collector lets large arrays pile up, so steps that each leave many would add up to one peak.</summary>
internal static class Garbage
{
    // A smaller heap has little to give back. A larger one is mostly the host's, and would be slow to collect.
    private const long MinHeapBytes = 48 << 20, MaxHeapBytes = 512 << 20;

    /// <summary>Returns dead arrays' memory to the system, if that is both worthwhile and cheap.</summary>
    public static void Release()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) is > MinHeapBytes and < MaxHeapBytes)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}
