using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Linden;

/// <summary>128-bit vectors: Arm's NEON, and x86 before AVX2. Only portable operations, so that either machine tests both.</summary>
internal readonly unsafe struct Simd128<T> : ISimd<Vector128<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static int Lanes => Vector128<T>.Count;

    public static bool HasManyRegisters => AdvSimd.Arm64.IsSupported;

    public static Vector128<T> LaneNumbers => Vector128<uint>.Indices.As<uint, T>();

    public static Vector128<T> Load(T* source) => Vector128.Load(source);

    public static void Store(T* destination, Vector128<T> value) => value.Store(destination);

    public static Vector128<T> Broadcast(T value) => Vector128.Create(value);

    public static Vector128<T> Add(Vector128<T> a, Vector128<T> b) => a + b;

    public static Vector128<T> Subtract(Vector128<T> a, Vector128<T> b) => a - b;

    public static Vector128<T> Multiply(Vector128<T> a, Vector128<T> b) => a * b;

    public static Vector128<T> Divide(Vector128<T> a, Vector128<T> b) => a / b;

    public static Vector128<T> Sqrt(Vector128<T> a) => Vector128.Sqrt(a);

    public static Vector128<T> Abs(Vector128<T> a) => Vector128.Abs(a);

    [MethodImpl(AggressiveInlining)]
    public static uint AtLeast(Vector128<T> a, Vector128<T> b) =>
        Vector128.GreaterThanOrEqual(a, b).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> MultiplyAdd(Vector128<T> a, Vector128<T> b, Vector128<T> c) =>
        typeof(T) == typeof(float)
            ? Vector128.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>()
            : Vector128.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>();

    public static Vector128<T> And(Vector128<T> a, Vector128<T> b) => a & b;

    public static Vector128<T> Xor(Vector128<T> a, Vector128<T> b) => a ^ b;

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> NegateWhereOdd(Vector128<T> a, Vector128<T> marks) => a ^ (marks << ((8 * sizeof(T)) - 1));

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> BroadcastWord(uint word) => Vector128.Create(word).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> AddWords(Vector128<T> a, Vector128<T> b) => (a.AsUInt32() + b.AsUInt32()).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> MultiplyHalves(Vector128<T> a, Vector128<T> b) => (Sse2.IsSupported
        ? Sse2.MultiplyAddAdjacent(a.AsInt16(), b.AsInt16())
        : ((a.AsInt32() << 16 >> 16) * (b.AsInt32() << 16 >> 16)) + ((a.AsInt32() >> 16) * (b.AsInt32() >> 16))).As<int, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> ShiftWordsLeft(Vector128<T> a, int bits) => (a.AsUInt32() << bits).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> ShiftWordsRight(Vector128<T> a, int bits) => (a.AsUInt32() >>> bits).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> MultiplyWordsLow(Vector128<T> a, Vector128<T> b) => (a.AsUInt32() * b.AsUInt32()).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> WordsToFloats(Vector128<T> a) => Vector128.ConvertToSingle(a.AsInt32()).As<float, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> MultiplyWordsHigh(Vector128<T> a, Vector128<T> b)
    {
        Vector128<ulong> lower = Vector128.WidenLower(a.AsUInt32()) * Vector128.WidenLower(b.AsUInt32());
        Vector128<ulong> upper = Vector128.WidenUpper(a.AsUInt32()) * Vector128.WidenUpper(b.AsUInt32());
        return Vector128.Narrow(lower >>> 32, upper >>> 32).As<uint, T>();
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> SwapLanes<TDistance>(Vector128<T> value)
        where TDistance : ICount
    {
        if (typeof(T) == typeof(float))
        {
            Vector128<float> f = value.AsSingle();
            return (TDistance.Value == 1 ? Vector128.Shuffle(f, Vector128.Create(1, 0, 3, 2))
                : Vector128.Shuffle(f, Vector128.Create(2, 3, 0, 1))).As<float, T>();
        }

        Vector128<double> d = value.AsDouble();
        return Vector128.Shuffle(d, Vector128.Create(1L, 0)).As<double, T>();
    }

    public static Vector128<T> Min(Vector128<T> a, Vector128<T> b) => Vector128.MinNative(a, b);

    public static Vector128<T> Max(Vector128<T> a, Vector128<T> b) => Vector128.MaxNative(a, b);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> LoadBytes(byte* source, nint stride) =>
        Vector128.Load((T*)source);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> LookUpBytes(byte* table, Vector128<T> indices) =>
        Vector128.ShuffleNative(Vector128.Load(table), indices.AsByte()).As<byte, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> AverageBytes(Vector128<T> a, Vector128<T> b) =>
        (Sse2.IsSupported ? Sse2.Average(a.AsByte(), b.AsByte())
            : AdvSimd.IsSupported ? AdvSimd.FusedAddRoundedHalving(a.AsByte(), b.AsByte())
            : (a | b).AsByte() - ((a ^ b).AsByte() >>> 1)).As<byte, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> MultiplyBytes(Vector128<T> bytes, Vector128<T> weights) =>
        Ssse3.IsSupported
            ? Ssse3.MultiplyAddAdjacent(bytes.AsByte(), weights.AsSByte()).As<short, T>()
            : (((bytes.AsUInt16() << 8 >>> 8) * (weights.AsUInt16() << 8 >>> 8))
                + ((bytes.AsUInt16() >>> 8) * (weights.AsUInt16() >>> 8))).As<ushort, T>();
}
