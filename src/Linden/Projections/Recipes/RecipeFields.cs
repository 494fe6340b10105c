using System.Globalization;
using System.Text.Json;
using static System.FormattableString;

namespace Linden;

/// <summary>Typed access to one object of a recipe or a code book. Each fault names the file and the field.</summary>
internal readonly struct RecipeFields(JsonElement fields, string source, string kind = "recipe")
{
    /// <summary>Two readers might each take another of two fields with one name.</summary>
    public static JsonDocumentOptions Parsing => new() { AllowDuplicateProperties = false };

    public bool Has(string name) => fields.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null;

    public RecipeFields Section(string name) => new(Get(name, JsonValueKind.Object, "an object"), source, kind);

    public RecipeFields[] Sections(string name)
    {
        (string file, string what) = (source, kind);
        return [.. Items(name, JsonValueKind.Object, "a list of objects").Select(item => new RecipeFields(item, file, what))];
    }

    public string Text(string name) => Get(name, JsonValueKind.String, "text").GetString()!;

    public bool Flag(string name) =>
        Has(name) && fields.GetProperty(name).ValueKind switch
        {
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            _ => throw Damaged($"\"{name}\" must be true or false"),
        };

    public long Whole(string name, long min, long max = long.MaxValue) =>
        Get(name, JsonValueKind.Number, "a number").TryGetInt64(out long value) && value >= min && value <= max
            ? value
            : throw Damaged(Invariant($"\"{name}\" must be a whole number from {min} to {max}"));

    public double Number(string name) => Finite(Get(name, JsonValueKind.Number, "a number"), name);

    public double Number(string name, double min, double max) =>
        Number(name) is var value && value >= min && value <= max ? value : throw Damaged($"\"{name}\" is out of range");

    public int Count(string name) => (int)Whole(name, 1, int.MaxValue);

    public ulong Seed() => ulong.TryParse(Text("seed"), NumberStyles.None, CultureInfo.InvariantCulture, out ulong seed)
        ? seed
        : throw Damaged("\"seed\" must be the digits of a number below 2^64");

    public Metric Metric()
    {
        string name = Text("metric");
        return Array.FindAll(Enum.GetValues<Metric>(), each => Wording.Name(each) == name) is [var known]
            ? known
            : throw Newer("a \"metric\"");
    }

    public double[] Numbers(string name)
    {
        RecipeFields self = this;
        return [.. Items(name, JsonValueKind.Number, "a list of numbers").Select(item => self.Finite(item, name))];
    }

    public string[] Texts(string name) => [.. Items(name, JsonValueKind.String, "a list of texts").Select(item => item.GetString()!)];

    public byte[][] Base64Texts(string name)
    {
        InvalidDataException broken = Damaged($"\"{name}\" is not in base 64");
        return [.. Items(name, JsonValueKind.String, "a list of texts")
            .Select(item => item.TryGetBytesFromBase64(out byte[]? bytes) ? bytes : throw broken)];
    }

    public InvalidDataException Damaged(string cause) => new($"{source} is a damaged {kind}: {cause.TrimEnd('.')}.");

    public InvalidDataException Newer(string what) =>
        new($"{source} has {what}, which this version of Linden does not know. It needs a newer version, or is damaged.");

    private double Finite(JsonElement number, string name) =>
        number.TryGetDouble(out double value) && double.IsFinite(value) ? value : throw Damaged($"\"{name}\" is out of range");

    private JsonElement.ArrayEnumerator Items(string name, JsonValueKind type, string expected)
    {
        JsonElement list = Get(name, JsonValueKind.Array, expected);
        return list.EnumerateArray().All(item => item.ValueKind == type)
            ? list.EnumerateArray()
            : throw Damaged($"\"{name}\" must be {expected}");
    }

    private JsonElement Get(string name, JsonValueKind type, string expected) =>
        !fields.TryGetProperty(name, out JsonElement value) ? throw Damaged($"\"{name}\" is missing")
        : value.ValueKind != type ? throw Damaged($"\"{name}\" must be {expected}")
        : value;
}
