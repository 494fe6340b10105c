using System.Globalization;

namespace Linden.Formats;

/// <summary>Shows parts of a file in messages, at a bounded length.</summary>
internal static class Excerpt
{
    private const int MaxQuoteLength = 40, MaxListed = 8;

    public static string List(IReadOnlyCollection<string> shown) =>
        string.Join(", ", shown.Take(MaxListed)) + (shown.Count > MaxListed ? $" and {shown.Count - MaxListed:N0} more" : "");

    /// <summary>A piece of a file for a message: in quotes, cut if it is long, and with unseen characters spelled out.</summary>
    public static string Quote(ReadOnlySpan<byte> text) => Quote(TextEncodings.Decode(text));

    public static string Quote(string decoded)
    {
        string shown =
            string.Concat(decoded.Take(MaxQuoteLength).Select(each => IsUnseen(each) ? $"<U+{(int)each:X4}>" : $"{each}"));
        return decoded.Length > MaxQuoteLength ? $"'{shown}…'" : $"'{shown}'";
    }

    private static bool IsUnseen(char character) => character != ' ' && char.GetUnicodeCategory(character)
        is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.SpaceSeparator;
}
