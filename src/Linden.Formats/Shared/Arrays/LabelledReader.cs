using System.Numerics;

namespace Linden.Formats;

/// <summary>One array of a file, dense or sparse, with the lists that travel beside it, and its dimensions taken by name.</summary>
/// <param name="matrix">The array's own reader, which this takes over.</param>
/// <param name="file">The whole file.</param>
/// <param name="layout">The names of the side columns and of the dimensions.</param>
/// <param name="beside">A list for each side column.</param>
/// <param name="taken">Where each dimension is in the array; null for all, as they stand.</param>
/// <param name="remarks">What was chosen.</param>
internal sealed class LabelledReader(
    VectorReader matrix, Source file, TableLayout layout, StoredArray[] beside, int[]? taken, string[] remarks)
    : ReaderView(matrix, file, matrix.Format)
{
    private readonly IEnumerator<Cell>[] cells = Array.ConvertAll(beside, each => each.Cells().GetEnumerator());
    private readonly int[] places = Invert(taken, matrix.InputDimension);

    public override long InputDimension => taken?.Length ?? Inner.InputDimension;

    public override IEnumerable<string> Remarks => [.. remarks, .. Inner.Remarks];

    internal override TableLayout Layout => layout;

    internal override bool LeavesOutEntries => InputDimension < Inner.InputDimension;

    internal override long StagedBytesPerRow =>
        Inner.StagedBytesPerRow + (IsSparse ? 0 : (Inner.InputDimension - InputDimension) * sizeof(double));

    internal override bool IsKnownComplete => Inner.IsKnownComplete;

    internal override bool IsSurelyFinite => Inner.IsSurelyFinite;

    internal override bool ReadsByPosition => taken is null && Inner.ReadsByPosition;

    internal override void ReadAt<T>(long firstRow, Span<T> destination) => Inner.ReadAt(firstRow, destination);

    private protected override void Close()
    {
        Array.ForEach(cells, each => each.Dispose());
        Inner.Release();
        if (Inner.Source != Source)
        {
            Inner.Source.Dispose();
        }
    }

    private protected override bool ClaimRows<T>(Batch<T> batch, int maxRows) => Claim(batch, maxRows, Inner.Claim);

    private protected override bool ClaimSparseRows<T>(Batch<T> batch, int maxRows) => Claim(batch, maxRows, Inner.ClaimAsStored);

    private protected override void DecodeRows<T>(Batch<T> batch)
    {
        (SideRows? side, bool sparse) = (batch.Side, batch.IsSparse);
        Inner.DecodeUnchecked(batch);
        if (taken is not null)
        {
            if (sparse)
            {
                TakeEntries(batch);
            }
            else
            {
                TakeColumns(batch, taken);
            }

            batch.Reset(batch.FirstRow, batch.Rows, taken.Length);
        }

        (batch.Side, batch.IsSparse) = (side, sparse);
    }

    private protected override string Locate(long row, long column) => Inner.PlaceOf(row, taken?[column] ?? column);

    private static int[] Invert(int[]? taken, long width)
    {
        int[] places = new int[taken is null ? 0 : width];
        Array.Fill(places, -1);
        for (int i = 0; i < taken?.Length; i++)
        {
            places[taken[i]] = i;
        }

        return places;
    }

    private static void TakeColumns<T>(Batch<T> batch, int[] taken)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<T> values = batch.Values, line = batch.Scratch(taken.Length);
        for (int row = 0; row < batch.Rows; row++)
        {
            Span<T> stored = values[(int)(row * batch.InputDimension)..];
            for (int i = 0; i < taken.Length; i++)
            {
                line[i] = stored[taken[i]];
            }

            line.CopyTo(values[(row * taken.Length)..]);
        }
    }

    private void TakeEntries<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        batch.ReserveEntries(batch.Sparse.Columns.Length, out Span<long> starts, out Span<long> columns, out Span<T> values);
        int kept = 0;
        for (int row = 0, next = 0; row < batch.Rows; row++)
        {
            int first = kept;
            for (; next < starts[row + 1]; next++)
            {
                if (places[columns[next]] is >= 0 and int place)
                {
                    (columns[kept], values[kept]) = (place, values[next]);
                    kept++;
                }
            }

            columns[first..kept].Sort(values[first..kept]);
            starts[row] = first;
        }

        starts[batch.Rows] = kept;
        batch.ReserveEntries(kept, out _, out _, out _);
    }

    private bool Claim<T>(Batch<T> batch, int maxRows, Func<Batch<T>, int, bool> claim)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // The array's source is a part of this file, so the batch keeps its state.
        batch.StateOwner = Inner.Source;
        bool claimed = claim(batch, maxRows);
        batch.StateOwner = Source;
        if (claimed && cells.Length > 0)
        {
            var side = new PlainSideRows(batch.Rows, cells.Length);
            for (int column = 0; column < cells.Length; column++)
            {
                for (int row = 0; row < batch.Rows && cells[column].MoveNext(); row++)
                {
                    side.Set(row, column, cells[column].Current);
                }
            }

            batch.Side = side;
        }

        return claimed;
    }
}
