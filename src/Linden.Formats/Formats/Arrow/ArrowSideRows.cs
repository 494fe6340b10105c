using Apache.Arrow;

namespace Linden.Formats;

/// <summary>A side column's <see cref="SideColumn.Native"/>. Two are equal if their types are.</summary>
internal sealed class ArrowField(Field original, IReadOnlyDictionary<string, string>? tableMetadata)
{
    private readonly string signature = ArrowTypes.Signature(original);

    public Field Field => original;

    public IReadOnlyDictionary<string, string>? TableMetadata => tableMetadata;

    /// <summary>The file's name for a type that Arrow's schema does not carry.</summary>
    public string? LostType { get; init; }

    public string? Loss(string name) => LostType is null
        ? null
        : $"The column {Excerpt.Quote(name)} loses its type, {LostType}: its stored values are passed on as {Field.DataType.Name}.";

    public override bool Equals(object? obj) => obj is ArrowField other && other.signature == signature;

    public override int GetHashCode() => signature.GetHashCode(StringComparison.Ordinal);
}

/// <summary>Side columns as checked copies of Arrow arrays. A column that the reader was not asked for is all null.</summary>
internal sealed class ArrowSideRows(ArrowColumn[] described, ArrayData?[] columns) : SideRows
{
    public override Cell this[int row, int column] =>
        columns[column] is { } data ? ArrowCells.At(described[column].Field, data, row) : Cell.Null;

    public override object? Native(int column) => columns[column];

    public override SideRows Keep(ReadOnlySpan<int> rows)
    {
        List<int> kept = [.. rows];
        return new ArrowSideRows(described, [.. columns.Select(data =>
            data is null ? null : ArrowCopy.Of(data, kept.ConvertAll(row => new ArrowRun(data, row, 1))))]);
    }
}
