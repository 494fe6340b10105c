using System.Numerics;

namespace Linden.Formats;

/// <summary>A file's ids, kept as its batches go by so that any row can be named afterwards.</summary>
internal sealed class RowIds(VectorReader reader) : IDisposable
{
    private const int MostCompared = 1000;

    private readonly TextSpool texts = new(reader.Source);

    /// <summary>A row's id, or null if the file or the row has none.</summary>
    public string? Of(long row) => CellOf(row) is { Text: [_, ..] text } ? text : null;

    /// <summary>A row's id with its type; null in a file without ids.</summary>
    public Cell? CellOf(long row) =>
        reader.Layout.IdColumn is not null && texts[row] is var packed ? new Cell((CellKind)packed[0], packed[1..]) : null;

    /// <summary>The first of some evenly spaced rows to which the two files give different ids.</summary>
    public long? Differing(Func<long, string?> other, long rows)
    {
        for (long row = 0; row < rows; row += Sizes.DivideUp(rows, MostCompared))
        {
            if (Of(row) is { } id && other(row) is { } otherId && id != otherId)
            {
                return row;
            }
        }

        return null;
    }

    public void Add<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (reader.Layout.IdColumn is { } id)
        {
            IEnumerable<Cell> cells = Enumerable.Range(0, batch.Rows).Select(row => batch.Side![row, id]);
            texts.Write(batch.FirstRow, [.. cells.Select(cell => (char)cell.Kind + cell.Text)]);
        }
    }

    public void Dispose() => texts.Dispose();
}
