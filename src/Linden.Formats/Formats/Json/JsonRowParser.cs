using System.Numerics;
using System.Text.Json;

namespace Linden.Formats;

/// <summary>Parses one row. With an empty buffer for values, it only finds the vector's length.</summary>
internal ref struct JsonRowParser<T>(JsonMembers fields, Source source, JsonRow row, ReadOnlySpan<byte> text, Span<T> values)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<byte> text = text;
    private readonly Span<T> values = values;
    private Utf8JsonReader json = new(text, JsonText.Options);
    private bool[] found = [];
    private int width;

    /// <summary>Where the cells go, and in which row.</summary>
    public (PlainSideRows? Rows, int Row) Side { get; init; }

    /// <summary>Whether to report every side column and its kind to the fields, and skip the vector.</summary>
    public bool IsSurvey { get; init; }

    /// <summary>The vector's bytes, if it came as base64.</summary>
    public ReadOnlyMemory<byte> Base64 { get; private set; }

    /// <summary>Returns the vector's width.</summary>
    /// <exception cref="InvalidDataException">The row is bad.</exception>
    public int Parse()
    {
        try
        {
            _ = row.Fault is null ? json.Read() : throw Invalid(0, row.Fault);
            if (fields.HasName)
            {
                Side.Rows?.Set(Side.Row, 0, row.Name);
            }

            if (!fields.AreObjects)
            {
                ReadVector();
                return width;
            }

            found = json.TokenType == JsonTokenType.StartObject ? new bool[fields.Vector.Count] : throw Expected("an object");
            ReadFields("");
            return Array.IndexOf(found, false) is >= 0 and int missing
                ? throw Invalid(0, "this object has no field "
                    + $"{Excerpt.Quote(fields.Vector.First(each => each.Value == missing).Key)}.")
                : fields.InOneCell ? width : found.Length;
        }
        catch (JsonException fault)
        {
            throw source.Invalid(JsonText.Explain(fault, text, row.Place));
        }
    }

    private void ReadFields(string prefix)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            string name = prefix + JsonText.String(ref json);
            long start = json.TokenStartIndex;
            json.Read();
            if (fields.Vector.TryGetValue(name, out int dimension))
            {
                found[dimension] = found[dimension]
                    ? throw Invalid(start, $"the field {Excerpt.Quote(name)} comes twice.") : true;
                if (fields.InOneCell && !IsSurvey)
                {
                    ReadVector();
                }
                else if (!values.IsEmpty)
                {
                    values[dimension] = Number(json.ValueSpan, json.TokenStartIndex);
                }
            }
            else if (fields.Opened.Contains(name))
            {
                if (json.TokenType == JsonTokenType.StartObject)
                {
                    ReadFields(name + ".");
                }
            }
            else if (IsSurvey)
            {
                fields.Note(name, JsonText.Kind(ref json), source);
            }
            else if (Side.Rows is { } side && fields.SidePlaces.TryGetValue(name, out int place))
            {
                side.Set(Side.Row, place, JsonText.Cell(ref json, text));
            }

            json.Skip();
        }
    }

    private void ReadVector()
    {
        long start = json.TokenStartIndex;
        if (json.TokenType == JsonTokenType.StartArray)
        {
            while (json.Read() && json.TokenType != JsonTokenType.EndArray)
            {
                Add(Number(json.ValueSpan, json.TokenStartIndex));
            }
        }
        else if (json.TokenType == JsonTokenType.String && json.ValueSpan is [(byte)'[', .. var list, (byte)']'])
        {
            foreach (Range item in list.Split((byte)','))
            {
                Add(Number(list[item].Trim((byte)' '), start + 2 + item.Start.Value));
            }
        }
        else
        {
            ReadBase64(start);
        }

        if (width == 0 || (!values.IsEmpty && width != values.Length))
        {
            throw Invalid(start, width == 0
                ? "this vector is empty." : $"this vector has {width:N0} numbers, not {values.Length:N0}.");
        }
    }

    private void ReadBase64(long start)
    {
        byte[] bytes = json.TokenType == JsonTokenType.String ? new byte[json.ValueSpan.Length] : [];
        if (bytes.Length == 0 || !Convert.TryFromBase64String(JsonText.String(ref json), bytes, out int count))
        {
            throw Expected("a list of numbers");
        }

        Base64 = bytes.AsMemory(0, count);
        NumberType type = fields.Base64Type;
        width = count % type.Size == 0 ? count / type.Size
            : throw Invalid(start, $"expected a list of numbers, but found {count:N0} bytes of base64, which are not whole {type.Name}s.");
        if (width == values.Length)
        {
            type.Convert(bytes.AsSpan(0, count), values);
            foreach (T number in values)
            {
                _ = T.IsFinite(number) ? 0 : throw Invalid(start, $"this vector holds {number}.");
            }
        }
    }

    private void Add(T number)
    {
        if (width < values.Length)
        {
            values[width] = number;
        }

        width++;
    }

    private readonly T Number(scoped ReadOnlySpan<byte> digits, long start)
    {
        if (!TextNumbers.TryParse(digits, out double number) || !double.IsFinite(number))
        {
            throw Invalid(start, $"expected a finite number, but found {Excerpt.Quote(digits)}." + (digits is [(byte)'[']
                ? " A vector must be one flat list."
                : ""));
        }

        T value = T.CreateTruncating(number);
        return T.IsFinite(value)
            ? value : throw Invalid(start, "this number is too large for float32; --dtype float64 takes it.");
    }

    private readonly InvalidDataException Expected(string what) =>
        Invalid(json.TokenStartIndex, $"expected {what}, but found {Excerpt.Quote(json.ValueSpan)}.");

    private readonly InvalidDataException Invalid(long offset, string cause) =>
        source.Invalid($"{row.Place.After(text[..(int)Math.Min(offset, text.Length)])}: {cause}");
}
