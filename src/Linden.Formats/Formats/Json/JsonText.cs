using System.Buffers;
using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace Linden.Formats;

/// <summary>Turns JSON's tokens into text and cells.</summary>
internal static class JsonText
{
    // A short word is valid base64 too.
    private const int MaxWordBytes = 12;

    private static readonly SearchValues<byte> ListCharacters = SearchValues.Create("[]0123456789+-.eE, "u8);
    private static readonly SearchValues<byte> BeforeWords = SearchValues.Create(",:[{ \t\r\n"u8);
    private static readonly SearchValues<byte> AfterWords = SearchValues.Create(",]} \t\r\n"u8);

    public static JsonReaderOptions Options => new() { AllowTrailingCommas = true, MaxDepth = JsonCursor.MaxDepth };

    /// <summary>Whether a string holds a vector: "[0.1, 0.2]" as databases export it, or base64 as OpenAI sends it.</summary>
    public static bool IsVector(string name, ReadOnlySpan<byte> text) =>
        text is [(byte)'[', (>= (byte)'0' and <= (byte)'9') or (byte)'-', .., (byte)']']
            ? text.Contains((byte)'.') && !text.ContainsAnyExcept(ListCharacters)
            : text.Length >= MinBase64(name) && (text.Contains((byte)'\\') ? !text.Contains((byte)' ')
                : Base64.IsValid(text, out int bytes) && (bytes % sizeof(float) == 0 || bytes > MaxWordBytes));

    /// <summary>The text as UTF-8, from a legacy code page if it is not that already.</summary>
    public static ReadOnlySpan<byte> AsUtf8(ReadOnlySpan<byte> text, Encoding? legacy) =>
        Utf8.IsValid(text) ? text : Encoding.UTF8.GetBytes(legacy?.GetString(text) ?? TextEncodings.Decode(text));

    /// <summary>A string or a key. One that is not Unicode, such as half a surrogate pair, keeps its escapes.</summary>
    public static string String(ref Utf8JsonReader json)
    {
        try
        {
            return json.ValueIsEscaped ? json.GetString()! : TextEncodings.Decode(json.ValueSpan);
        }
        catch (InvalidOperationException)
        {
            return TextEncodings.Decode(json.ValueSpan);
        }
    }

    /// <summary>The value at the reader, which is left at the value's last token.</summary>
    public static Cell Cell(ref Utf8JsonReader json, ReadOnlySpan<byte> text)
    {
        CellKind kind = Kind(ref json);
        int start = (int)json.TokenStartIndex;
        json.Skip();
        return new Cell(kind, kind switch
        {
            CellKind.Null => "",
            CellKind.Json => OnOneLine(text[start..(int)json.BytesConsumed]),
            _ => String(ref json),
        });
    }

    public static CellKind Kind(ref Utf8JsonReader json) => json.TokenType switch
    {
        JsonTokenType.Null => CellKind.Null,
        JsonTokenType.String => CellKind.Text,
        JsonTokenType.True or JsonTokenType.False => CellKind.Boolean,
        JsonTokenType.Number => json.TryGetInt64(out _) || json.TryGetUInt64(out _) ? CellKind.Integer : CellKind.Real,
        _ => CellKind.Json,
    };

    /// <summary>Words the fault of a value that could not be read to its end.</summary>
    public static string Explain(ReadOnlySpan<byte> text, JsonPlace place)
    {
        var json = new Utf8JsonReader(text, Options);
        try
        {
            json.Read();
            json.Skip();
            return $"{place}: expected a list or an object, but found {Excerpt.Quote(text)}.";
        }
        catch (JsonException fault)
        {
            return Explain(fault, text, place);
        }
    }

    /// <summary>Words a fault of syntax in a value that starts at a place.</summary>
    public static string Explain(JsonException fault, ReadOnlySpan<byte> text, JsonPlace place)
    {
        int offset = 0;
        for (long line = 0; line < fault.LineNumber; line++)
        {
            offset += text[offset..].IndexOf((byte)'\n') + 1;
        }

        offset = (int)Math.Min(offset + (fault.BytePositionInLine ?? 0), text.Length);
        offset = offset == text.Length ? offset : text[..offset].LastIndexOfAny(BeforeWords) + 1;
        ReadOnlySpan<byte> word = text[offset..];
        word = word.IndexOfAny(AfterWords) is >= 0 and int length ? word[..Math.Max(length, 1)] : word;
        string shown = Excerpt.Quote(word);
        return $"{place.After(text[..offset])}: " + (word.IsEmpty ? "the value is cut short."
            : shown.ToLowerInvariant() is "'nan'" or "'infinity'" or "'-infinity'" or "'inf'" or "'-inf'"
                ? $"{shown} is not JSON; every number must be finite."
            : shown == "'...'" ? "'...' stands for numbers that were left out when the vector was printed."
            : $"it is not valid JSON at {shown}.");
    }

    /// <summary>The fewest characters that pass for base64 under this name. Other names hold hashes and images.</summary>
    private static int MinBase64(string name) => name == "embedding" ? 8
        : name is "embeddings" or "vector" or "vectors" or "emb" or "vec"
            || name.EndsWith("_embedding", StringComparison.Ordinal) || name.EndsWith("_vector", StringComparison.Ordinal) ? 40
        : int.MaxValue;

    // Line breaks are never inside a string, so they and the indents after them can go.
    private static string OnOneLine(ReadOnlySpan<byte> text) =>
        string.Concat(Encoding.UTF8.GetString(text).Split(['\n', '\r']).Select(line => line.Trim(' ', '\t')));
}
