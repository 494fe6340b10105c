namespace Linden;

/// <summary>One lane and no vector instructions: the plain form of every kernel.</summary>
internal readonly unsafe struct SimdScalar<T> : ISimd<T, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static int Lanes => 1;

    public static bool HasManyRegisters => false;

    public static T LaneNumbers => T.Zero;

    public static T Load(T* source) => *source;

    public static void Store(T* destination, T value) => *destination = value;

    public static T Broadcast(T value) => value;

    public static T Add(T a, T b) => a + b;

    public static T Subtract(T a, T b) => a - b;

    public static T Multiply(T a, T b) => a * b;

    public static T Divide(T a, T b) => a / b;

    public static T Sqrt(T a) => T.Sqrt(a);

    public static T Abs(T a) => T.Abs(a);

    public static uint AtLeast(T a, T b) => a >= b ? 1u : 0u;

    public static T MultiplyAdd(T a, T b, T c) => (a * b) + c;

    public static T SwapLanes<TDistance>(T value)
        where TDistance : ICount => value;

    public static T And(T a, T b) => BroadcastWord(Word(a) & Word(b));

    public static T Xor(T a, T b) => BroadcastWord(Word(a) ^ Word(b));

    [MethodImpl(AggressiveInlining)]
    public static T NegateWhereOdd(T a, T marks) => typeof(T) == typeof(float)
        ? BroadcastWord(Word(a) ^ (Word(marks) << 31))
        : Unsafe.BitCast<long, T>(Unsafe.BitCast<T, long>(a) ^ (Unsafe.BitCast<T, long>(marks) << 63));

    public static T BroadcastWord(uint word) => Unsafe.BitCast<uint, T>(word);

    public static T AddWords(T a, T b) => BroadcastWord(Word(a) + Word(b));

    public static T MultiplyHalves(T a, T b) =>
        BroadcastWord((uint)(((short)Word(a) * (short)Word(b)) + (((int)Word(a) >> 16) * ((int)Word(b) >> 16))));

    public static T ShiftWordsLeft(T a, int bits) => BroadcastWord(Word(a) << bits);

    public static T ShiftWordsRight(T a, int bits) => BroadcastWord(Word(a) >> bits);

    public static T MultiplyWordsLow(T a, T b) => BroadcastWord(Word(a) * Word(b));

    public static T MultiplyWordsHigh(T a, T b) => BroadcastWord((uint)(((ulong)Word(a) * Word(b)) >> 32));

    public static T WordsToFloats(T a) => T.CreateTruncating((int)Word(a));

    public static T Min(T a, T b) => a < b ? a : b;

    public static T Max(T a, T b) => a > b ? a : b;

    public static T LoadBytes(byte* source, nint stride) => *(T*)source;

    public static T LookUpBytes(byte* table, T indices) => BroadcastWord((uint)(
        table[Byte(indices, 0)] | (table[Byte(indices, 1)] << 8) | (table[Byte(indices, 2)] << 16) | (table[Byte(indices, 3)] << 24)));

    public static T AverageBytes(T a, T b) => BroadcastWord((Word(a) | Word(b)) - (((Word(a) ^ Word(b)) >> 1) & 0x7F7F7F7F));

    public static T MultiplyBytes(T bytes, T weights) => BroadcastWord(
        (Byte(bytes, 0) * Byte(weights, 0)) + (Byte(bytes, 1) * Byte(weights, 1))
        + (((Byte(bytes, 2) * Byte(weights, 2)) + (Byte(bytes, 3) * Byte(weights, 3))) << 16));

    private static uint Byte(T value, int index) => (Word(value) >> (8 * index)) & 0xFF;

    private static uint Word(T value) => Unsafe.BitCast<T, uint>(value);
}
