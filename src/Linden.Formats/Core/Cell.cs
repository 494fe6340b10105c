using System.Globalization;
using System.Text.Json;

namespace Linden.Formats;

/// <summary>The types that every table format can tell apart.</summary>
internal enum CellKind
{
    /// <summary>No value. A column of this kind has none at all.</summary>
    Null,
    Text,

    /// <summary>Digits with an optional minus, within 64 bits.</summary>
    Integer,

    /// <summary>A number as JSON spells it; in a cell, also NaN, Infinity or -Infinity.</summary>
    Real,

    /// <summary>"true" or "false", in any case.</summary>
    Boolean,

    /// <summary>Any JSON value, such as a list or an object, on one line.</summary>
    Json,
}

/// <summary>One value beside a vector, as text, so that it reaches a text output as it came.</summary>
internal readonly record struct Cell(CellKind Kind, string Text)
{
    public static Cell Null => new(CellKind.Null, "");

    /// <summary>The narrowest kind of column that holds cells of both kinds.</summary>
    public static CellKind Join(CellKind first, CellKind second) => (first, second) switch
    {
        _ when first == second || second == CellKind.Null => first,
        (CellKind.Null, _) => second,
        (CellKind.Integer, CellKind.Real) or (CellKind.Real, CellKind.Integer) => CellKind.Real,
        _ => CellKind.Text,
    };

    /// <summary>Writers trust a cell's kind, so one that a file merely states must be checked.</summary>
    public bool IsSpeltAsItsKind() => Kind switch
    {
        CellKind.Null => Text.Length == 0,
        CellKind.Integer => !Text.AsSpan(Text.StartsWith('-') ? 1 : 0).ContainsAnyExceptInRange('0', '9')
            && Int128.TryParse(Text, CultureInfo.InvariantCulture, out Int128 number)
            && number >= long.MinValue && number <= ulong.MaxValue,
        CellKind.Real => Text is "NaN" or "Infinity" or "-Infinity" || JsonKind() == JsonValueKind.Number,
        CellKind.Boolean => Text.ToLowerInvariant() is "true" or "false",
        CellKind.Json => !Text.AsSpan().ContainsAny('\n', '\r') && JsonKind() != JsonValueKind.Undefined,
        _ => true,
    };

    private JsonValueKind JsonKind()
    {
        try
        {
            using var document = JsonDocument.Parse(Text);
            return document.RootElement.ValueKind;
        }
        catch (JsonException)
        {
            return JsonValueKind.Undefined;
        }
    }
}
