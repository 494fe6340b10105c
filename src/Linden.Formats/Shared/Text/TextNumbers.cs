using System.Globalization;
using System.Runtime.CompilerServices;
using csFastFloat;

namespace Linden.Formats;

/// <summary>Numbers from UTF-8 text, alike in every locale.</summary>
internal static class TextNumbers
{
    private const NumberStyles Styles =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    // Enough for all 17 digits of a double, with sign and exponent. Longer numbers are rare, and left to the runtime.
    private const int MaxFastLength = 26;

    /// <summary>Parses the whole text to the nearest double, which may be NaN or infinite.</summary>
    public static unsafe bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        if (text.Length <= MaxFastLength && text is [.., >= (byte)'0' and <= (byte)'9'])
        {
            fixed (byte* first = text)
            {
                if (FastDoubleParser.TryParseDouble(first, first + text.Length, out int used, out value) && used == text.Length)
                {
                    return true;
                }
            }
        }

        // The runtime would pass over trailing zero bytes, which are a sign of damage.
        value = 0;
        return text is not [.., 0] && double.TryParse(text, Styles, CultureInfo.InvariantCulture, out value);
    }

    /// <summary>Parses the plain number that the text starts with, and returns its length; 0 if there is none such.</summary>
    /// <remarks>The caller must check that what follows ends the number.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ParseStart(ReadOnlySpan<byte> text, byte decimalMark, out double value) =>
        ShortDecimals.ParseStart(text, decimalMark, out value) is > 0 and int length
            ? length
            : ParseAnyStart(text, decimalMark, out value);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static unsafe int ParseAnyStart(ReadOnlySpan<byte> text, byte decimalMark, out double value)
    {
        value = 0;
        fixed (byte* first = text)
        {
            return text is [(>= (byte)'0' and <= (byte)'9') or (byte)'-', ..]
                && FastDoubleParser.TryParseDouble(
                    first, first + Math.Min(text.Length, MaxFastLength), out int used, out value, NumberStyles.Float, decimalMark)
                && used > 0 && char.IsAsciiDigit((char)first[used - 1]) ? used : 0;
        }
    }

    /// <summary>Parses digits alone, to a number to which 1 can be added without overflow.</summary>
    public static bool TryParseWhole(ReadOnlySpan<byte> text, out long value)
    {
        value = 0;
        foreach (byte character in text)
        {
            uint digit = (uint)(character - '0');
            if (digit > 9 || (value >= long.MaxValue / 10 && value > (long.MaxValue - 1 - digit) / 10))
            {
                return false;
            }

            value = (value * 10) + digit;
        }

        return !text.IsEmpty;
    }
}
