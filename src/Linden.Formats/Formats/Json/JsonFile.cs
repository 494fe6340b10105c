namespace Linden.Formats;

/// <summary>The entries of JSON and JSON Lines in the list of formats.</summary>
internal static class JsonFile
{
    public const string Format = "json", LinesFormat = "jsonl";

    public static FileFormat Descriptor => Make(Format, [".json"]);

    public static FileFormat LinesDescriptor => Make(LinesFormat, [".jsonl", ".ndjson"]);

    private static FileFormat Make(string name, string[] endings) =>
        new(name, endings, head => Guess(head) == name, (source, options) => new JsonReader(source, name, options))
        {
            Create = (file, dimension, options) => new JsonWriter(file, dimension, options, asLines: name == LinesFormat),
            IsGuessed = true,
            Options = FormatOptions.Base64,
            IsText = true,
            HasColumns = true,
            SideSupport = SideSupport.Typed,
        };

    private static string? Guess(ReadOnlySpan<byte> head)
    {
        head = TextEncodings.Narrow(head).TrimStart(" \t\r\n"u8);
        if (head is not [(byte)'[' or (byte)'{', ..] || JsonSketch.Of(head, out int length) is not { } first
            || (length == 0 && first.Parts is not [{ IsArray: true } or { IsObject: true }, ..] && !first.IsObject))
        {
            return null;
        }

        // A table may start with a cell in brackets, and so may a list of words.
        return (first.IsWhole ? head[length..].TrimStart(" \t\r\n"u8) : []) switch
        {
            [] => first.IsObject && first.Parts.Count == 0 && length == 0 ? null : Format,
            [(byte)'[' or (byte)'{', ..] => LinesFormat,
            _ => null,
        };
    }
}
