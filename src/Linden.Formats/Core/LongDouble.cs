using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>
/// C's long double. A file does not say whose it is, so, as in NumPy, it is taken as this processor's:
/// 80-bit extended precision on x86, and IEEE quadruple precision elsewhere.
/// </summary>
internal static class LongDouble
{
    private const int Bias = 16383, ExponentMask = 0x7FFF;

    /// <summary>Reads 12 or 16 bytes, least significant first.</summary>
    public static double Read(ReadOnlySpan<byte> bytes)
    {
        bool extended = bytes.Length == 12 || RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.X86;
        int top = BinaryPrimitives.ReadUInt16LittleEndian(bytes[(extended ? 8 : 14)..]), exponent = top & ExponentMask;
        ulong leadingOne = 1UL << 63;
        ulong significand = extended
            ? BinaryPrimitives.ReadUInt64LittleEndian(bytes)
            : leadingOne | (BinaryPrimitives.ReadUInt64LittleEndian(bytes[6..]) >> 1);
        double size = exponent == 0 ? 0
            : exponent == ExponentMask && significand == leadingOne ? double.PositiveInfinity
            : exponent == ExponentMask || significand < leadingOne ? double.NaN
            : Math.ScaleB(significand, exponent - Bias - 63);
        return top > ExponentMask ? -size : size;
    }
}
