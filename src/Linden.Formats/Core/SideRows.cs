namespace Linden.Formats;

/// <summary>A batch's cells in the columns that travel beside the vectors: ids, text, labels.</summary>
internal abstract class SideRows
{
    /// <summary>The cell of a row of the batch, in a column of <see cref="TableLayout.Side"/>.</summary>
    public abstract Cell this[int row, int column] { get; }

    /// <summary>The format's own array for a column that has a <see cref="SideColumn.Native"/>.</summary>
    public virtual object? Native(int column) => null;

    /// <summary>Only these rows, which rise.</summary>
    public abstract SideRows Keep(ReadOnlySpan<int> rows);
}

/// <summary>Cells held as text. All start as null.</summary>
internal sealed class PlainSideRows(int rows, int columns) : SideRows
{
    private readonly Cell[] cells = new Cell[rows * columns];

    public override Cell this[int row, int column] =>
        cells[(row * columns) + column] is { Text: not null } cell ? cell : Cell.Null;

    /// <summary>One column of text.</summary>
    public static PlainSideRows OfTexts(ReadOnlySpan<string?> texts)
    {
        var side = new PlainSideRows(texts.Length, 1);
        for (int row = 0; row < texts.Length; row++)
        {
            side.Set(row, 0, texts[row] is { } text ? new Cell(CellKind.Text, text) : Cell.Null);
        }

        return side;
    }

    public void Set(int row, int column, Cell cell) => cells[(row * columns) + column] = cell;

    public override SideRows Keep(ReadOnlySpan<int> rows)
    {
        var kept = new PlainSideRows(rows.Length, columns);
        for (int i = 0; i < rows.Length; i++)
        {
            Array.Copy(cells, rows[i] * columns, kept.cells, i * columns, columns);
        }

        return kept;
    }
}
