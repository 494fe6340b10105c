namespace Linden.Formats;

/// <summary>A column that travels beside the vectors.</summary>
/// <param name="Name">As in the file, where it may be empty; "column N" if the file names none.</param>
/// <param name="Kind">Holds every cell of the column, if the reader was asked for <see cref="Prescan.SideKinds"/>.</param>
/// <param name="Native">The format's own description, by which a writer of the same family keeps the exact type.</param>
internal sealed record SideColumn(string Name, CellKind Kind, object? Native = null);

/// <summary>How a file's columns divide into the vector and the rest.</summary>
internal sealed record TableLayout(IReadOnlyList<SideColumn> Side)
{
    public static TableLayout Bare { get; } = new([]);

    /// <summary>The name of the one column that holds whole vectors, if there is one.</summary>
    public string? VectorName { get; init; }

    /// <summary>The name of each dimension's column, in the vector's order, if they have names.</summary>
    public IReadOnlyList<string>? DimensionNames { get; init; }

    /// <summary>Which of a file's arrays holds the vectors, where <see cref="NamedColumns"/> does not say.</summary>
    public string? ArrayName { get; init; }

    /// <summary>How many side columns come before the vector.</summary>
    public int VectorPosition { get; init; }

    /// <summary>Which side column names the rows.</summary>
    public int? IdColumn { get; init; }

    /// <summary>The vector's column names, as a recipe stores them.</summary>
    public IReadOnlyList<string>? NamedColumns => DimensionNames ?? (VectorName is null ? null : [VectorName]);

    /// <summary>One column of text before the vector, which names the rows.</summary>
    public static TableLayout OfIds(string name) => new([new(name, CellKind.Text)]) { IdColumn = 0, VectorPosition = 1 };
}
