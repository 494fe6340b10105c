using System.Globalization;

namespace Linden.Formats;

/// <summary>A column that has one value in all of a shard's rows, and is stored in its path or a manifest.</summary>
/// <param name="Key">The column's name.</param>
/// <param name="Value">Null for a null.</param>
/// <param name="IsText">Whether a manifest says that it is text, even if it looks like a number.</param>
internal sealed record Partition(string Key, string? Value, bool IsText = false)
{
    /// <summary>The <see cref="SideColumn.Native"/> of a partition that the shards' paths spell out.</summary>
    public static readonly object InPaths = new();

    public bool IsInPath { get; init; } = true;

    public Cell Cell => Value is null ? Cell.Null : new Cell(!IsText && IsWhole ? CellKind.Integer : CellKind.Text, Value);

    private bool IsWhole =>
        long.TryParse(Value, CultureInfo.InvariantCulture, out long number) && number.ToString(CultureInfo.InvariantCulture) == Value;

    /// <summary>The partition that a folder named key=value stands for, as in Hive.</summary>
    public static Partition[] OfFolder(string name) => name.Split('=', 2) is [[_, ..] key, string value]
        ? [new(Uri.UnescapeDataString(key), value == "__HIVE_DEFAULT_PARTITION__" ? null : Uri.UnescapeDataString(value))]
        : [];

    /// <summary>What the files of an output folder hold. Their paths keep the partitions, which are the last columns.</summary>
    public static TableLayout LeftInFiles(TableLayout layout)
    {
        SideColumn[] side = [.. layout.Side.Reverse().SkipWhile(column => column.Native == InPaths).Reverse()];
        return layout with { Side = side, IdColumn = layout.IdColumn < side.Length ? layout.IdColumn : null };
    }
}
