using System.Runtime.InteropServices;

namespace Linden.Native;

/// <summary>Numbers that stand for objects which the caller owns.</summary>
internal static class Handles
{
    private const long BytesWorthCollecting = 64 << 20;

    public static long Keep(object kept) => GCHandle.ToIntPtr(GCHandle.Alloc(kept));

    public static T Get<T>(long handle) => (T)GCHandle.FromIntPtr((nint)handle).Target!;

    public static void Release(long handle)
    {
        (Get<object>(handle) as CodeIndex)?.Dispose();
        GCHandle.FromIntPtr((nint)handle).Free();

        // The collector runs only when Linden allocates, which may be never again while the caller needs the memory.
        if (GC.GetTotalMemory(forceFullCollection: false) > BytesWorthCollecting)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}
