using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Linden.Formats;

/// <summary>Turns a file's names and words into strings, and notes whether that took a guess. Safe on many threads.</summary>
internal sealed class TextDecoder(Source source, ReadOptions options)
{
    // A file that marks itself as Unicode is believed before the option.
    private readonly Encoding? given =
        TextEncodings.Wide(source.Head) is null && source.Head is not [0xEF, 0xBB, 0xBF, ..] ? options.Encoding : null;

    private volatile bool guessed;

    public IEnumerable<string> Remarks =>
        guessed ? ["Some text is not UTF-8, and is read as Windows-1252. --encoding names another code page."]
        : given is null && options.Encoding is not null ? ["The file marks itself as Unicode, so --encoding does not apply."]
        : [];

    /// <summary>Takes note of text that will be decoded later.</summary>
    public void Foresee(ReadOnlySpan<byte> text)
    {
        if (given is null && !Utf8.IsValid(text))
        {
            guessed = true;
        }
    }

    public string Decode(ReadOnlySpan<byte> text)
    {
        Foresee(text);
        return given?.GetString(text) ?? (Utf8.IsValid(text) ? Encoding.UTF8.GetString(text) : Mend(text));
    }

    /// <summary>Where text is mostly UTF-8, as a word that was cut inside a character is, only the rest is guessed.</summary>
    private static string Mend(ReadOnlySpan<byte> text)
    {
        var mended = new StringBuilder();
        int balance = 0;
        for (int at = 0, length; at < text.Length; at += length)
        {
            bool valid = Rune.DecodeFromUtf8(text[at..], out _, out length) == OperationStatus.Done;
            balance += !valid ? -1 : length > 1 ? 1 : 0;
            mended.Append(TextEncodings.Decode(text.Slice(at, length)));
        }

        return balance > 0 ? mended.ToString() : TextEncodings.Decode(text);
    }
}
