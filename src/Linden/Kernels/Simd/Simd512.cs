using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Linden;

/// <summary>AVX-512.</summary>
internal readonly unsafe struct Simd512<T> : ISimd<Vector512<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static int Lanes => Vector512<T>.Count;

    public static bool HasManyRegisters => true;

    public static Vector512<T> LaneNumbers => Vector512<uint>.Indices.As<uint, T>();

    public static Vector512<T> Load(T* source) => Vector512.Load(source);

    public static void Store(T* destination, Vector512<T> value) => value.Store(destination);

    public static Vector512<T> Broadcast(T value) => Vector512.Create(value);

    public static Vector512<T> Add(Vector512<T> a, Vector512<T> b) => a + b;

    public static Vector512<T> Subtract(Vector512<T> a, Vector512<T> b) => a - b;

    public static Vector512<T> Multiply(Vector512<T> a, Vector512<T> b) => a * b;

    public static Vector512<T> Divide(Vector512<T> a, Vector512<T> b) => a / b;

    public static Vector512<T> Sqrt(Vector512<T> a) => Vector512.Sqrt(a);

    public static Vector512<T> Abs(Vector512<T> a) => Vector512.Abs(a);

    [MethodImpl(AggressiveInlining)]
    public static uint AtLeast(Vector512<T> a, Vector512<T> b) =>
        (uint)Vector512.GreaterThanOrEqual(a, b).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> MultiplyAdd(Vector512<T> a, Vector512<T> b, Vector512<T> c) =>
        typeof(T) == typeof(float)
            ? Vector512.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>()
            : Vector512.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>();

    public static Vector512<T> And(Vector512<T> a, Vector512<T> b) => a & b;

    public static Vector512<T> Xor(Vector512<T> a, Vector512<T> b) => a ^ b;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> NegateWhereOdd(Vector512<T> a, Vector512<T> marks) => a ^ (marks << ((8 * sizeof(T)) - 1));

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> BroadcastWord(uint word) => Vector512.Create(word).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> AddWords(Vector512<T> a, Vector512<T> b) => (a.AsUInt32() + b.AsUInt32()).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> MultiplyHalves(Vector512<T> a, Vector512<T> b) =>
        Avx512BW.MultiplyAddAdjacent(a.AsInt16(), b.AsInt16()).As<int, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> ShiftWordsLeft(Vector512<T> a, int bits) => (a.AsUInt32() << bits).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> ShiftWordsRight(Vector512<T> a, int bits) => (a.AsUInt32() >>> bits).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> MultiplyWordsLow(Vector512<T> a, Vector512<T> b) => (a.AsUInt32() * b.AsUInt32()).As<uint, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> WordsToFloats(Vector512<T> a) => Vector512.ConvertToSingle(a.AsInt32()).As<float, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> MultiplyWordsHigh(Vector512<T> a, Vector512<T> b)
    {
        Vector512<ulong> even = Avx512F.Multiply(a.AsUInt32(), b.AsUInt32());
        Vector512<ulong> odd = Avx512F.Multiply((a.AsUInt64() >>> 32).AsUInt32(), (b.AsUInt64() >>> 32).AsUInt32());
        Vector512<uint> highHalves = Vector512.Create(1u, 17, 3, 19, 5, 21, 7, 23, 9, 25, 11, 27, 13, 29, 15, 31);
        return Avx512F.PermuteVar16x32x2(even.AsUInt32(), highHalves, odd.AsUInt32()).As<uint, T>();
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> SwapLanes<TDistance>(Vector512<T> value)
        where TDistance : ICount
    {
        if (typeof(T) == typeof(float))
        {
            Vector512<float> f = value.AsSingle();
            return (TDistance.Value == 1 ? Avx512F.Shuffle(f, f, 0xB1)
                : TDistance.Value == 2 ? Avx512F.Shuffle(f, f, 0x4E)
                : TDistance.Value == 4 ? Avx512F.Shuffle4x128(f, f, 0xB1)
                : Avx512F.Shuffle4x128(f, f, 0x4E)).As<float, T>();
        }

        Vector512<double> d = value.AsDouble();
        return (TDistance.Value == 1 ? Avx512F.Shuffle(d, d, 0x55)
            : TDistance.Value == 2 ? Avx512F.Shuffle4x128(d, d, 0xB1)
            : Avx512F.Shuffle4x128(d, d, 0x4E)).As<double, T>();
    }

    public static Vector512<T> Min(Vector512<T> a, Vector512<T> b) => Vector512.MinNative(a, b);

    public static Vector512<T> Max(Vector512<T> a, Vector512<T> b) => Vector512.MaxNative(a, b);

    // Vector512.Create would insert both halves into a third load, from the stack.
    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> LoadBytes(byte* source, nint stride) =>
        Avx512F.InsertVector256(Vector256.Load(source).ToVector512Unsafe(), Vector256.Load(source + stride), 1).As<byte, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> LookUpBytes(byte* table, Vector512<T> indices) =>
        Avx512BW.Shuffle(Avx512F.BroadcastVector128ToVector512((uint*)table).AsByte(), indices.AsByte()).As<byte, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> AverageBytes(Vector512<T> a, Vector512<T> b) =>
        Avx512BW.Average(a.AsByte(), b.AsByte()).As<byte, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> MultiplyBytes(Vector512<T> bytes, Vector512<T> weights) =>
        Avx512BW.MultiplyAddAdjacent(bytes.AsByte(), weights.AsSByte()).As<short, T>();
}
