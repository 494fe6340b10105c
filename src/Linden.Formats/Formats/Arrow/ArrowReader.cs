using System.Numerics;
using Apache.Arrow;

namespace Linden.Formats;

/// <summary>Reads the vectors and side columns of a Parquet or IPC file.</summary>
internal sealed class ArrowReader : VectorReader
{
    private const int MaxBatchNumbers = 1 << 24, ColumnsATile = 16;

    private readonly ArrowTable table;
    private readonly ArrowSelection selection;
    private readonly IListCursor? cursor;
    private readonly IEnumerator<ArrowChunk>? chunks;

    // A chunk's columns are the side columns at these positions, then the vector's unless a cursor reads it.
    private readonly int[] carried;
    private ArrowChunk? chunk;
    private int usedOfChunk;
    private long nextRow;

    private ArrowReader(Source source, string format, ArrowTable table, ReadOptions options)
        : base(source, format)
    {
        this.table = table;
        if (table.Rows == 0 || (table.Rows is null && !table.Read([], isLast: false).Any()))
        {
            throw source.Empty("it has no rows.");
        }

        selection = new ArrowSelection(table, options, source);
        bool needsAll = (options.Prescan & (Prescan.SideNames | Prescan.SideKinds)) != 0;
        ArrowColumn[] side = selection.Side, vector = selection.Vector;
        if (needsAll && side.FirstOrDefault(column => !column.Field.DataType.IsCarried()) is { } odd)
        {
            throw source.Invalid($"the column {Excerpt.Quote(odd.Name)} holds a union or run-end encoding, "
                + "which Linden cannot pass on. An output without other columns, such as .npy, works.");
        }

        carried = [.. Enumerable.Range(0, side.Length)
            .Where(each => side[each].Path is not [] && (needsAll || (each == Layout.IdColumn && side[each].Field.DataType.IsCarried())))];
        cursor = selection.Choice.InOneCell ? table.OpenLists(vector[0]) : null;
        List<ArrowColumn> wanted = [.. carried.Select(each => side[each])];
        wanted.AddRange(cursor is null ? vector : []);
        chunks = wanted.Count > 0 ? table.Read([.. wanted], isLast: true).GetEnumerator() : null;
        Precision = selection.Types.Max(type => type.Precision);
    }

    public override long? Rows => table.Rows;

    public override long InputDimension => selection.Width;

    public override Precision Precision { get; }

    internal override TableLayout Layout => selection.Layout;

    internal override bool IsKnownComplete => false;

    internal override string StoredType => string.Join(", ", selection.Types.Select(type => type.Name).Distinct());

    public override IEnumerable<string> Remarks => selection.Remarks.Concat(table.Remarks);

    internal override long StagedBytesPerRow => InputDimension * sizeof(double);

    public static VectorReader Open(Source source, string format, ReadOptions options, Func<ArrowTable> openTable)
    {
        ArrowTable? table = null;
        try
        {
            table = openTable();
            return new ArrowReader(source, format, table, options);
        }
        catch (Exception error)
        {
            table?.Dispose();
            if (IsDamage(source, error))
            {
                throw Damaged(source, "", error);
            }

            throw;
        }
    }

    private protected override bool ClaimRows<T>(Batch<T> batch, int maxRows)
    {
        try
        {
            if (chunks is not null && usedOfChunk == (chunk?.Rows ?? 0))
            {
                chunk = null;
                (chunk, usedOfChunk) = (chunks.MoveNext() ? chunks.Current : null, 0);
            }

            long left = chunks is null ? Rows!.Value - nextRow : (chunk?.Rows ?? 0) - usedOfChunk;
            int rows = (int)Math.Min(Math.Min(left, maxRows), MaxBatchNumbers / InputDimension);
            if (rows == 0 ? nextRow < Rows : nextRow + rows > Rows)
            {
                throw new InvalidDataException($"It does not hold the {Rows:N0} rows that it claims.");
            }

            if (rows == 0)
            {
                return false;
            }

            batch.Reset(nextRow, rows, InputDimension);
            Claimed claimed = batch.StateAs(() => new Claimed());
            (claimed.Chunk, claimed.First, claimed.FirstOfFile) = (chunk, usedOfChunk, nextRow);
            claimed.Shapes.Clear();
            Span<byte> staging = cursor is null ? [] : cursor.Type.Staging(batch);
            for (int row = 0, size = staging.Length / rows; cursor is not null && row < rows; row++)
            {
                claimed.Shapes.Add(cursor.Next(staging.Slice(row * size, size)));
            }

            nextRow += rows;
            usedOfChunk += chunks is null ? 0 : rows;
            return true;
        }
        catch (Exception error) when (IsDamage(Source, error))
        {
            throw Damaged(Source, $" at or after row {nextRow}", error);
        }
    }

    private protected override void DecodeRows<T>(Batch<T> batch)
    {
        var claimed = (Claimed)batch.State!;
        ArrayData[] columns = claimed.Chunk?.Columns ?? [];
        try
        {
            if (!selection.Choice.InOneCell)
            {
                DecodeColumns(batch, columns.AsSpan(carried.Length), claimed.First);
            }
            else if (selection.Vector[0].Field.DataType.Element() is null)
            {
                DecodeCells(batch, columns[^1], claimed.First);
            }
            else
            {
                DecodeLists(batch, claimed, columns);
            }

            var side = new ArrayData?[selection.Side.Length];
            for (int i = 0; i < carried.Length; i++)
            {
                side[carried[i]] = ArrowCopy.Of(columns[i], [new(columns[i], claimed.First, batch.Rows)]);
            }

            if (selection.Index.Range is not null)
            {
                side[^1] = selection.Index.RangeValues(claimed.FirstOfFile, batch.Rows);
            }

            batch.Side = side.Length > 0 ? new ArrowSideRows(selection.Side, side) : null;
        }
        catch (Exception error) when (IsDamage(Source, error))
        {
            throw Damaged(Source, $" at or after row {batch.FirstRow}", error);
        }
    }

    private protected override string Locate(long row, long column) => selection.Choice.InOneCell
        ? $"element {column} of {Place(row, 0)}"
        : Place(row, (int)column);

    private protected override void Close()
    {
        cursor?.Dispose();
        chunks?.Dispose();
        table.Dispose();
    }

    public static bool IsDamage(Source source, Exception error) => Damage.Explains(error) && !Damage.IsRefusal(source, error);

    public static InvalidDataException Damaged(Source source, string place, Exception error) =>
        source.Invalid($"it is damaged or cut short{place}, or uses a feature that Linden cannot read. {Damage.Cause(error)}");

    private string Place(long row, int column) =>
        $"row {row} (counting from 0), column {Excerpt.Quote(selection.Vector[column].Name)}";

    private void DecodeLists<T>(Batch<T> batch, Claimed claimed, ArrayData[] columns)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        NumberType type = cursor?.Type ?? selection.Types[0];
        Span<byte> staging = type.Staging(batch);
        int size = staging.Length / batch.Rows;
        for (int row = 0; row < batch.Rows; row++)
        {
            int at = claimed.First + row;
            if ((cursor is null ? ListShape.Of(columns[^1], at) : claimed.Shapes[row]).Fault(InputDimension) is { } fault)
            {
                batch.Reject(row, Source.Invalid($"{Place(batch.FirstRow + row, 0)} {fault}."));
            }
            else if (cursor is null)
            {
                columns[^1].Children[0].Fixed(columns[^1].Extent(at).First, (int)InputDimension).CopyTo(staging[(row * size)..]);
            }
        }

        if (!type.Is<T>())
        {
            type.Convert(staging, batch.Values);
        }
    }

    private void DecodeCells<T>(Batch<T> batch, ArrayData cells, int first)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int row = 0, width = (int)InputDimension; row < batch.Rows; row++)
        {
            if (ArrowNumbers.Fill(cells, first + row, selection.Shape, batch.Values.Slice(row * width, width)) is { } fault)
            {
                batch.Reject(row, Source.Invalid($"{Place(batch.FirstRow + row, 0)} {fault}."));
            }
        }
    }

    // A few columns at a time, so that each row's cache line is written once.
    private void DecodeColumns<T>(Batch<T> batch, ReadOnlySpan<ArrayData> columns, int first)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int rows = batch.Rows;
        Span<T> values = batch.Values, tile = batch.Scratch(rows * ColumnsATile);
        for (int start = 0; start < columns.Length; start += ColumnsATile)
        {
            int count = Math.Min(ColumnsATile, columns.Length - start);
            for (int i = 0; i < count; i++)
            {
                ArrayData data = columns[start + i];
                bool isPlain = data.DataType.Number() is not null;
                if (isPlain)
                {
                    ReadOnlySpan<byte> numbers = data.Fixed(first, rows);
                    Span<byte> stored = batch.Bytes(numbers.Length);
                    numbers.CopyTo(stored);
                    selection.Types[start + i].Convert(stored, tile.Slice(i * rows, rows));
                }

                for (int row = 0, end = isPlain && !data.HasNulls() ? 0 : rows; row < end; row++)
                {
                    if (ArrowNumbers.At(data, first + row) is { } number)
                    {
                        tile[(i * rows) + row] = isPlain ? tile[(i * rows) + row] : T.CreateTruncating(number);
                    }
                    else if (batch.Rejected?.ContainsKey(row) != true)
                    {
                        batch.Reject(row, Source.Invalid($"{Place(batch.FirstRow + row, start + i)} is null."));
                    }
                }
            }

            for (int row = 0; row < rows; row++)
            {
                Span<T> part = values.Slice((row * columns.Length) + start, count);
                for (int i = 0; i < part.Length; i++)
                {
                    part[i] = tile[(i * rows) + row];
                }
            }
        }
    }

    private sealed class Claimed
    {
        public ArrowChunk? Chunk { get; set; }

        public int First { get; set; }

        public long FirstOfFile { get; set; }

        public List<ListShape> Shapes { get; } = [];
    }
}
