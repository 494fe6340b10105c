using System.Text;
using System.Text.Unicode;

namespace Linden.Formats;

/// <summary>Tells how a text file is encoded. Parsers see UTF-8, or a legacy code page, which shares its ASCII.</summary>
internal static class TextEncodings
{
    private const int WesternCodePage = 1252;

    /// <summary>UTF-16 or UTF-32 in either byte order, with or without a mark; null for anything else.</summary>
    public static Encoding? Wide(ReadOnlySpan<byte> head) => head switch
    {
        [_, _, 0, 0, ..] => new UTF32Encoding(bigEndian: false, byteOrderMark: false),
        [0, 0, _, _, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ when OftenZero(head, 1) => Encoding.Unicode,
        _ when OftenZero(head, 0) => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>A file's first bytes as its parser would see them, without a byte-order mark.</summary>
    public static ReadOnlySpan<byte> Narrow(ReadOnlySpan<byte> head) =>
        WithoutMark(Wide(head) is { } wide ? Encoding.UTF8.GetBytes(wide.GetString(head)) : head);

    public static ReadOnlySpan<byte> WithoutMark(ReadOnlySpan<byte> text) =>
        text is [0xEF, 0xBB, 0xBF, .. var rest] ? rest : text;

    /// <summary>Decodes as UTF-8 where that is valid, and otherwise as Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!).GetString(text);

    // A file of numbers is mostly ASCII, whose UTF-16 has a zero in every other byte.
    private static bool OftenZero(ReadOnlySpan<byte> head, int first)
    {
        int zeros = 0;
        for (int i = first; i < head.Length; i += 2)
        {
            zeros += head[i] == 0 ? 1 : 0;
        }

        return zeros > head.Length / 8;
    }
}
