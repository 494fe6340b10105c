using System.Buffers;
using System.Text;

namespace Linden.Formats;

/// <summary>Numbers as people and spreadsheets spell them, beyond the plain form of <see cref="TextNumbers"/>.</summary>
internal static class NumberSpellings
{
    public const byte Point = (byte)'.', Comma = (byte)',';

    // The exact decimal expansion of a double has fewer digits.
    private const int MaxLength = 1200;

    public static SearchValues<byte> Digits { get; } = SearchValues.Create("0123456789"u8);

    /// <summary>Without spaces, no-break spaces, tabs and line endings at either end.</summary>
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text)
    {
        while (true)
        {
            switch (text = text[Ascii.Trim(text)])
            {
                case [0xC2, 0xA0, .. var rest]:
                    text = rest;
                    break;
                case [.. var rest, 0xC2, 0xA0]:
                    text = rest;
                    break;
                default:
                    return text;
            }
        }
    }

    /// <summary>Parses a trimmed cell, which may have a typographic minus, Fortran's exponent, or groups of thousands.</summary>
    /// <param name="text">The cell.</param>
    /// <param name="mark">The decimal mark. The other of point and comma may divide thousands.</param>
    /// <param name="markIsSure">Whether "1,234" may be taken for thousands, though it shows no decimal mark.</param>
    /// <returns>Null if it is no number. It may be NaN or infinite.</returns>
    public static double? Parse(ReadOnlySpan<byte> text, byte mark = Point, bool markIsSure = false)
    {
        if (TextNumbers.ParseStart(text, mark, out double value) == text.Length || text.Length > MaxLength)
        {
            return text.Length is 0 or > MaxLength ? null : value;
        }

        (int signBytes, int sign) = text switch
        {
            [(byte)'-', ..] => (1, -1),
            [(byte)'+', ..] => (1, 1),
            [0xE2, 0x88, 0x92, ..] or [0xE2, 0x80, 0x93, ..] => (3, -1),
            _ => (0, 1),
        };
        text = text[signBytes..];
        if (text.IsEmpty || !(char.IsAsciiDigit((char)text[0]) || text[0] == mark))
        {
            return Ascii.EqualsIgnoreCase(text, "nan"u8) ? double.NaN
                : Ascii.EqualsIgnoreCase(text, "inf"u8) || Ascii.EqualsIgnoreCase(text, "infinity"u8) ? double.PositiveInfinity
                : null;
        }

        byte other = mark == Point ? Comma : Point;
        if (text.IndexOf("\u00A0"u8) > 0 || text.IndexOf("\u202F"u8) > 0)
        {
            // No-break spaces divide thousands in French and other languages.
            string grouped = Encoding.UTF8.GetString(text).Replace('\u00A0', (char)other).Replace('\u202F', (char)other);
            return Ascii.IsValid(grouped) ? sign * Parse(Encoding.ASCII.GetBytes(grouped), mark, markIsSure: true) : null;
        }

        int markAt = text.IndexOf(mark);
        ReadOnlySpan<byte> whole = markAt < 0 ? text : text[..markAt];
        if (text.Contains(other) && !(IsGrouped(whole, other) && !text[whole.Length..].Contains(other)
            && (markIsSure || markAt >= 0 || whole.Count(other) > 1)))
        {
            return null;
        }

        Span<byte> plain = stackalloc byte[text.Length];
        int length = 0;
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i..] is [0xE2, 0x88, 0x92, ..])
            {
                (plain[length++], i) = ((byte)'-', i + 2);
            }
            else if (text[i] != other)
            {
                plain[length++] = text[i] == mark ? Point : text[i] == 'D' && markAt >= 0 ? (byte)'e' : text[i];
            }
        }

        // "1." is how NumPy prints, but "1," is a number and its delimiter.
        return text is not [.., Comma] && TextNumbers.TryParse(plain[..length], out value) ? sign * value : null;
    }

    /// <summary>As <see cref="Parse"/>, for a table's cell, where accountants write a negative number in brackets.</summary>
    public static double? ParseCell(ReadOnlySpan<byte> text, byte mark, bool markIsSure = false) =>
        text is [(byte)'(', (>= (byte)'0' and <= (byte)'9') or Point, .., (byte)')']
            ? -Parse(text[1..^1], mark, markIsSure)
            : Parse(text, mark, markIsSure);

    /// <summary>Whether these are digits in groups of three, such as 12,345.</summary>
    public static bool IsGrouped(ReadOnlySpan<byte> text, byte divider)
    {
        bool divided = false;
        while (text is [.. var before, var each, _, _, _] && each == divider && !text[^3..].ContainsAnyExcept(Digits))
        {
            text = before;
            divided = true;
        }

        return divided && text is [not (byte)'0', ..] and { Length: <= 3 } && !text.ContainsAnyExcept(Digits);
    }
}
