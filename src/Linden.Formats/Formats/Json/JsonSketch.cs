using System.Text.Json;

namespace Linden.Formats;

/// <summary>The outline of a JSON value's start: its objects' members and its arrays' first items.</summary>
internal sealed class JsonSketch
{
    private const int MaxItems = 8;

    private JsonSketch(string name, JsonTokenType type) => (Name, Type) = (name, type);

    /// <summary>Its key, if it is a member of an object.</summary>
    public string Name { get; }

    public JsonTokenType Type { get; }

    public List<JsonSketch> Parts { get; } = [];

    /// <summary>Whether its end was reached.</summary>
    public bool IsWhole { get; private set; }

    public bool IsObject => Type == JsonTokenType.StartObject;

    public bool IsArray => Type == JsonTokenType.StartArray;

    public bool IsVector { get; private set; }

    /// <summary>Whether it is a vector, or an object with one somewhere among its members.</summary>
    public bool HasVector => IsVector || (IsObject && Parts.Exists(part => part.HasVector));

    /// <summary>For a number, whether it has a fraction or an exponent, is zero, or is whole.</summary>
    public ColumnContent Content { get; private set; }

    public double Number { get; private set; }

    public JsonSketch? this[string name] => IsObject ? Parts.Find(part => part.Name == name) : null;

    /// <summary>Outlines text that may stop anywhere. The length is of the value if it is whole, and 0 if it is broken.</summary>
    public static JsonSketch? Of(ReadOnlySpan<byte> text, out int length)
    {
        var holder = new JsonSketch("", JsonTokenType.StartArray);
        var json = new Utf8JsonReader(text, isFinalBlock: false, new JsonReaderState(JsonText.Options));
        try
        {
            length = json.Read() && holder.Add(ref json, "") ? (int)json.BytesConsumed : text.Length;
        }
        catch (JsonException)
        {
            length = 0;
        }

        return holder.Parts.FirstOrDefault();
    }

    private bool Add(ref Utf8JsonReader json, string name)
    {
        var part = new JsonSketch(name, json.TokenType);
        Parts.Add(part);
        bool isText = json.TokenType == JsonTokenType.String;
        ReadOnlySpan<byte> text = json.ValueSpan;
        if ((json.TokenType == JsonTokenType.Number || (isText && text.Contains((byte)'.')))
            && TextNumbers.TryParse(text, out double number))
        {
            part.Number = number;
            part.Content = text.ContainsAny(".eE"u8) ? ColumnContent.Fractions
                : number == 0 ? ColumnContent.Zeros : ColumnContent.Integers;
            IsVector |= IsArray && Parts.Count == 1;
        }

        part.IsVector = isText && JsonText.IsVector(IsArray ? Name : name, text);
        return part.IsWhole = !(part.IsArray || part.IsObject) || part.AddParts(ref json);
    }

    private bool AddParts(ref Utf8JsonReader json)
    {
        for (string key = ""; json.Read();)
        {
            if (json.TokenType is JsonTokenType.EndArray or JsonTokenType.EndObject)
            {
                return true;
            }

            if (json.TokenType == JsonTokenType.PropertyName)
            {
                key = JsonText.String(ref json);
            }
            else if (!(IsArray && Parts.Count == MaxItems ? json.TrySkip() : Add(ref json, key)))
            {
                break;
            }
        }

        return false;
    }
}
