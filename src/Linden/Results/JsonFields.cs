using System.Text.Json;

namespace Linden;

/// <summary>The members of a JSON object, written without reflection. Missing and non-finite values become null.</summary>
internal sealed class JsonFields(Utf8JsonWriter writer)
{
    /// <summary>For nested objects and arrays.</summary>
    public Utf8JsonWriter Writer => writer;

    public static void WriteObject(Stream output, Action<JsonFields> fields)
    {
        using var culture = CultureScope.Invariant();
        using (var writer = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true }))
        {
            writer.WriteStartObject();
            fields(new JsonFields(writer));
            writer.WriteEndObject();
        }

        output.Write("\n"u8);
    }

    /// <summary>An indented object, and a line break.</summary>
    public static string Text(Action<JsonFields> fields)
    {
        using var text = new MemoryStream();
        WriteObject(text, fields);
        return System.Text.Encoding.UTF8.GetString(text.GetBuffer(), 0, (int)text.Length);
    }

    public JsonFields Add(string name, string? value)
    {
        writer.WriteString(name, value);
        return this;
    }

    public JsonFields Add(string name, bool value)
    {
        writer.WriteBoolean(name, value);
        return this;
    }

    public JsonFields Add(string name, bool? value) => AddOrNull(name, value, writer.WriteBoolean);

    public JsonFields Add(string name, long? value) => AddOrNull(name, value, writer.WriteNumber);

    public JsonFields Add(string name, double? value) =>
        AddOrNull(name, value is { } number && double.IsFinite(number) ? value : null, writer.WriteNumber);

    /// <summary>An object with the members that <paramref name="fields"/> adds for a value, or null without a value.</summary>
    public JsonFields AddObject<T>(string name, T value, Action<JsonFields, T> fields)
    {
        if (value is null)
        {
            writer.WriteNull(name);
            return this;
        }

        writer.WriteStartObject(name);
        fields(this, value);
        writer.WriteEndObject();
        return this;
    }

    /// <summary>An array with an object for each item.</summary>
    public JsonFields AddList<T>(string name, IEnumerable<T> items, Action<JsonFields, T> fields)
    {
        writer.WriteStartArray(name);
        foreach (T item in items)
        {
            writer.WriteStartObject();
            fields(this, item);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
        return this;
    }

    /// <summary>An array of plain values, or null.</summary>
    public JsonFields AddValues<T>(string name, IEnumerable<T>? values, Action<T> write)
    {
        if (values is null)
        {
            return Add(name, (string?)null);
        }

        writer.WriteStartArray(name);
        foreach (T value in values)
        {
            write(value);
        }

        writer.WriteEndArray();
        return this;
    }

    private JsonFields AddOrNull<T>(string name, T? value, Action<string, T> write)
        where T : struct
    {
        if (value is { } present)
        {
            write(name, present);
        }
        else
        {
            writer.WriteNull(name);
        }

        return this;
    }
}
