using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Linden;

/// <summary>The vector widths that kernels are compiled for, narrowest first.</summary>
internal enum InstructionSet
{
    Scalar,
    Vector128,
    Avx2,
    Avx512,
}

/// <summary>A kernel's arguments, and its loop written once for any width.</summary>
internal interface IKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    void Run<TSimd, TVec>()
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged;
}

/// <summary>Chooses the width at which a kernel runs.</summary>
internal static unsafe class Processor
{
    public const int Page = 4096;

    /// <summary>The widest set that this processor has. It has all the narrower ones too.</summary>
    public static InstructionSet Best { get; } =
        Avx512F.IsSupported ? InstructionSet.Avx512
        : Avx2.IsSupported && Fma.IsSupported ? InstructionSet.Avx2
        : Vector128.IsHardwareAccelerated ? InstructionSet.Vector128
        : InstructionSet.Scalar;

    /// <summary>Whether one instruction multiplies pairs of 16-bit integers and adds them.</summary>
    public static bool MultipliesInt16Faster => Sse2.IsSupported;

    public static string Name(this InstructionSet set) => set switch
    {
        InstructionSet.Avx512 => "avx512",
        InstructionSet.Avx2 => "avx2",
        InstructionSet.Vector128 => AdvSimd.IsSupported ? "neon" : "sse",
        _ => "scalar",
    };

    public static int Lanes<T>(this InstructionSet set)
        where T : unmanaged =>
        set == InstructionSet.Scalar ? 1 : (8 << (int)set) / sizeof(T);

    public static bool HasManyRegisters(this InstructionSet set) =>
        set == InstructionSet.Avx512 || (set == InstructionSet.Vector128 && AdvSimd.Arm64.IsSupported);

    public static void Run<T, TKernel>(this InstructionSet set, TKernel kernel)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TKernel : struct, IKernel<T>
    {
        switch (set)
        {
            case InstructionSet.Avx512:
                kernel.Run<Simd512<T>, Vector512<T>>();
                break;
            case InstructionSet.Avx2:
                kernel.Run<Simd256<T>, Vector256<T>>();
                break;
            case InstructionSet.Vector128:
                kernel.Run<Simd128<T>, Vector128<T>>();
                break;
            default:
                kernel.Run<SimdScalar<T>, T>();
                break;
        }
    }

    /// <summary>Prefetches a cache line. Any address is safe.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Prefetch(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(address);
        }
    }

    /// <summary>Prefetches the first line of each page to warm the TLB, whose misses are slow in a virtual machine.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void PrefetchPages(byte* start, long bytes)
    {
        for (long offset = 0; offset < bytes; offset += Page)
        {
            Prefetch((void*)((long)(start + offset) & -Page));
        }
    }

    /// <summary>Prefetches up to eight lines into the first-level cache, with no loop, and returns their end.</summary>
    [MethodImpl(AggressiveInlining)]
    public static byte* PrefetchLines(byte* start, int bytes)
    {
        if (!Sse.IsSupported)
        {
            return start;
        }

        Sse.Prefetch0(start);
        if (bytes > Sizes.CacheLine)
        {
            Sse.Prefetch0(start + Sizes.CacheLine);
        }

        if (bytes > 2 * Sizes.CacheLine)
        {
            Sse.Prefetch0(start + (2 * Sizes.CacheLine));
            Sse.Prefetch0(start + (3 * Sizes.CacheLine));
        }

        if (bytes > 4 * Sizes.CacheLine)
        {
            Sse.Prefetch0(start + (4 * Sizes.CacheLine));
            Sse.Prefetch0(start + (5 * Sizes.CacheLine));
            Sse.Prefetch0(start + (6 * Sizes.CacheLine));
            Sse.Prefetch0(start + (7 * Sizes.CacheLine));
        }

        return start + bytes;
    }

    [MethodImpl(AggressiveInlining)]
    public static void Prefetch(void* start, void* end)
    {
        for (byte* line = (byte*)start; line < end; line += Sizes.CacheLine)
        {
            Prefetch(line);
        }
    }
}
