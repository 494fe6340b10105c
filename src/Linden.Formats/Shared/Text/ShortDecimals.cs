using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Linden.Formats;

/// <summary>
/// Parses the commonest numbers, such as -0.0123456, eight digits at a time. The sign and the length differ at random
/// from one number to the next, so neither may cost a branch. The result is the nearest double: it is one division of
/// two numbers that a double holds exactly.
/// </summary>
internal static class ShortDecimals
{
    // Four digits before the mark and fifteen after it fit in 64 bits.
    private const int MaxWholeDigits = 4, WordBytes = sizeof(ulong);
    private const int Reach = 1 + MaxWholeDigits + 1 + (2 * WordBytes);
    private const ulong EachByte = 0x0101010101010101, MaxExact = 1UL << 53;

    private static ReadOnlySpan<long> PowersOfTen =>
    [
        1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000,
        100_000_000_000, 1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000,
    ];

    /// <summary>The length of the number that the text starts with; 0 if it is of another form, or near the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ParseStart(ReadOnlySpan<byte> text, byte decimalMark, out double value)
    {
        value = 0;
        if (text.Length < Reach)
        {
            return 0;
        }

        int negative = Unsafe.BitCast<bool, byte>(text[0] == '-'), at = negative;
        ulong digits = 0;
        for (uint digit; at < negative + MaxWholeDigits && (digit = (uint)(text[at] - '0')) <= 9; at++)
        {
            digits = (digits * 10) + digit;
        }

        if (text[at] != decimalMark)
        {
            return 0;
        }

        ulong first = Word(text[++at..]), second = Word(text[(at + WordBytes)..]);
        int firstCount = LeadingDigits(first), secondCount = LeadingDigits(second) & -(firstCount / WordBytes);
        int places = firstCount + secondCount;
        if (places is 0 or 2 * WordBytes || (text[at + places] | ' ') == 'e')
        {
            return 0;
        }

        digits = (digits * (ulong)PowersOfTen[places])
            + (ValueOf(first, firstCount) * (ulong)PowersOfTen[secondCount]) + ValueOf(second, secondCount);
        double size = (double)(long)digits / PowersOfTen[places];
        value = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(size) | ((long)negative << 63));
        return digits <= MaxExact ? at + places : 0;
    }

    /// <summary>Eight characters, of which the digits have become 0 to 9.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Word(ReadOnlySpan<byte> text) => BinaryPrimitives.ReadUInt64LittleEndian(text) ^ ('0' * EachByte);

    // Adding 118 sets the top bit of a byte above 9. A carry can only spoil bytes after the first such.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LeadingDigits(ulong word) =>
        BitOperations.TrailingZeroCount((word | (word + (118 * EachByte))) & (128 * EachByte)) >> 3;

    /// <summary>The number that a word's first digits spell: neighbours are joined to pairs, fours and eights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong ValueOf(ulong word, int count)
    {
        // In two steps, since a shift by 64 would do nothing.
        int halfShift = 4 * (WordBytes - count);
        word = word << halfShift << halfShift;
        word = ((word * 10) + (word >> 8)) & 0x00FF00FF00FF00FF;
        word = ((word * 100) + (word >> 16)) & 0x0000FFFF0000FFFF;
        return ((word * 10_000) + (word >> 32)) & uint.MaxValue;
    }
}
