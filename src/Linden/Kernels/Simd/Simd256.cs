using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Linden;

/// <summary>AVX2 with fused multiply-add.</summary>
internal readonly unsafe struct Simd256<T> : ISimd<Vector256<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static int Lanes => Vector256<T>.Count;

    public static bool HasManyRegisters => false;

    public static Vector256<T> LaneNumbers => Vector256<uint>.Indices.As<uint, T>();

    public static Vector256<T> Load(T* source) => Vector256.Load(source);

    public static void Store(T* destination, Vector256<T> value) => value.Store(destination);

    public static Vector256<T> Broadcast(T value) => Vector256.Create(value);

    public static Vector256<T> Add(Vector256<T> a, Vector256<T> b) => a + b;

    public static Vector256<T> Subtract(Vector256<T> a, Vector256<T> b) => a - b;

    public static Vector256<T> Multiply(Vector256<T> a, Vector256<T> b) => a * b;

    public static Vector256<T> Divide(Vector256<T> a, Vector256<T> b) => a / b;

    public static Vector256<T> Sqrt(Vector256<T> a) => Vector256.Sqrt(a);

    public static Vector256<T> Abs(Vector256<T> a) => Vector256.Abs(a);

    [MethodImpl(AggressiveInlining)]
    public static uint AtLeast(Vector256<T> a, Vector256<T> b) =>
        Vector256.GreaterThanOrEqual(a, b).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> MultiplyAdd(Vector256<T> a, Vector256<T> b, Vector256<T> c) =>
        typeof(T) == typeof(float)
            ? Vector256.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>()
            : Vector256.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>();

    public static Vector256<T> And(Vector256<T> a, Vector256<T> b) => a & b;

    public static Vector256<T> Xor(Vector256<T> a, Vector256<T> b) => a ^ b;

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> NegateWhereOdd(Vector256<T> a, Vector256<T> marks) => a ^ (marks << ((8 * sizeof(T)) - 1));

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> BroadcastWord(uint word) => Vector256.Create(word).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> AddWords(Vector256<T> a, Vector256<T> b) => (a.AsUInt32() + b.AsUInt32()).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> MultiplyHalves(Vector256<T> a, Vector256<T> b) =>
        Avx2.MultiplyAddAdjacent(a.AsInt16(), b.AsInt16()).As<int, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> ShiftWordsLeft(Vector256<T> a, int bits) => (a.AsUInt32() << bits).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> ShiftWordsRight(Vector256<T> a, int bits) => (a.AsUInt32() >>> bits).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> MultiplyWordsLow(Vector256<T> a, Vector256<T> b) => (a.AsUInt32() * b.AsUInt32()).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> WordsToFloats(Vector256<T> a) => Vector256.ConvertToSingle(a.AsInt32()).As<float, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> MultiplyWordsHigh(Vector256<T> a, Vector256<T> b)
    {
        Vector256<ulong> even = Avx2.Multiply(a.AsUInt32(), b.AsUInt32());
        Vector256<ulong> odd = Avx2.Multiply((a.AsUInt64() >>> 32).AsUInt32(), (b.AsUInt64() >>> 32).AsUInt32());
        return Avx2.Blend((even >>> 32).AsUInt32(), odd.AsUInt32(), 0xAA).As<uint, T>();
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> SwapLanes<TDistance>(Vector256<T> value)
        where TDistance : ICount
    {
        if (typeof(T) == typeof(float))
        {
            Vector256<float> f = value.AsSingle();
            return (TDistance.Value == 1 ? Avx.Shuffle(f, f, 0xB1)
                : TDistance.Value == 2 ? Avx.Shuffle(f, f, 0x4E)
                : Avx.Permute2x128(f, f, 1)).As<float, T>();
        }

        Vector256<double> d = value.AsDouble();
        return (TDistance.Value == 1 ? Avx.Shuffle(d, d, 5) : Avx.Permute2x128(d, d, 1)).As<double, T>();
    }

    public static Vector256<T> Min(Vector256<T> a, Vector256<T> b) => Vector256.MinNative(a, b);

    public static Vector256<T> Max(Vector256<T> a, Vector256<T> b) => Vector256.MaxNative(a, b);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> LoadBytes(byte* source, nint stride) =>
        Vector256.Load((T*)source);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> LookUpBytes(byte* table, Vector256<T> indices) =>
        Avx2.Shuffle(Avx2.BroadcastVector128ToVector256(table), indices.AsByte()).As<byte, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> AverageBytes(Vector256<T> a, Vector256<T> b) =>
        Avx2.Average(a.AsByte(), b.AsByte()).As<byte, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> MultiplyBytes(Vector256<T> bytes, Vector256<T> weights) =>
        Avx2.MultiplyAddAdjacent(bytes.AsByte(), weights.AsSByte()).As<short, T>();
}
