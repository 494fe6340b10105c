using System.Buffers.Binary;

namespace Linden;

/// <summary>
/// The numbers at the end of a code: a word with 18 bits of length above 14 of field, then a byte for the coarse estimate. A byte
/// before the word, if there is one, gives each part of the word four more bits.
/// </summary>
/// <param name="Length">The upper bits of a positive float.</param>
/// <param name="Field">18 bits, which stand for <see cref="Ratio"/> or for <see cref="Along"/>.</param>
internal readonly record struct RowFactors(float Length, uint Field)
{
    /// <summary>The bits of the least ratio, 1/8, and of the least coarse ratio, 3/4.</summary>
    public const uint MinRatioBits = 0x3E000000, MinCoarseBits = 0x3F400000;

    /// <summary>The coarse byte of a row that the coarse planes say too little about, and that every search must look at.</summary>
    public const byte Unscannable = 255;

    /// <summary>The word of a row of zeros, where a length of 0 alone would mean the centre.</summary>
    public const uint ZeroWord = 1;

    /// <summary><see cref="Along"/> lies within plus or minus this.</summary>
    public const float MaxAlong = 4;

    private const uint MaxField = (1 << 18) - 1;

    public static RowFactors Zero => new(0, ZeroWord << 4);

    public bool IsZero => Length == 0 && Field != 0;

    /// <summary>The field as a float from 1/8 to 32.</summary>
    public float Ratio => BitConverter.UInt32BitsToSingle(MinRatioBits + (Field << 8));

    /// <summary>The field in fixed point.</summary>
    public float Along => ((Field / (float)(1 << 17)) - 1) * MaxAlong;

    /// <summary>The most that rounding changes a length by, as a share of it.</summary>
    public static double LengthError(int factorBytes) => 1.0 / (1 << (15 - Dropped(factorBytes)));

    public static float RoundLength(double length, int factorBytes) =>
        BitConverter.UInt32BitsToSingle((uint)Round(BitConverter.SingleToUInt32Bits((float)length), 9 + Dropped(factorBytes)));

    public static uint RatioField(double ratio, int factorBytes) =>
        RoundField(((double)BitConverter.SingleToUInt32Bits((float)ratio) - MinRatioBits) / 256, factorBytes);

    public static uint AlongField(double along, int factorBytes) => RoundField(((along / MaxAlong) + 1) * (1 << 17), factorBytes);

    /// <summary>
    /// The byte for the number that makes a row's coarse estimate unbiased. Too small a number only makes the row look nearer.
    /// </summary>
    public static byte CoarseByte(double ratio) => ratio is > 0 and < 3
        ? (byte)Math.Min(
            Round(Math.Max(BitConverter.SingleToUInt32Bits((float)ratio), MinCoarseBits) - MinCoarseBits, 16) >> 16, Unscannable)
        : Unscannable;

    [MethodImpl(AggressiveInlining)]
    public static RowFactors Of(uint word, byte extra) =>
        new(BitConverter.UInt32BitsToSingle((word >> 14 << 13) | ((uint)extra >> 4 << 9)), ((word & 0x3FFF) << 4) | (extra & 15u));

    public static RowFactors Read(ReadOnlySpan<byte> code, int factorBytes) =>
        Of(BinaryPrimitives.ReadUInt32LittleEndian(code[^5..]), Dropped(factorBytes) == 0 ? code[^6] : (byte)0);

    public void Write(Span<byte> code, int factorBytes, byte coarse)
    {
        uint length = BitConverter.SingleToUInt32Bits(Length);
        BinaryPrimitives.WriteUInt32LittleEndian(code[^5..], (length >> 13 << 14) | (Field >> 4));
        code[^1] = coarse;
        if (Dropped(factorBytes) == 0)
        {
            code[^6] = (byte)((((length >> 9) & 15) << 4) | (Field & 15));
        }
    }

    private static int Dropped(int factorBytes) => factorBytes > CodeLayout.ScanFactorBytes ? 0 : 4;

    private static long Round(long value, int bits) => (value + (1 << bits >> 1)) >> bits << bits;

    private static uint RoundField(double value, int factorBytes)
    {
        double step = 1 << Dropped(factorBytes);
        return (uint)Math.Clamp(Math.Round(value / step) * step, 0, MaxField + 1 - step);
    }
}
