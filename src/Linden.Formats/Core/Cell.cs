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
}
