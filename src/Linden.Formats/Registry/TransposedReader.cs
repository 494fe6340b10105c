using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>
/// A table whose columns are the vectors, read from a temporary copy of its numbers. The header's names become the ids, and
/// the rows' ids become the names of the dimensions.
/// </summary>
internal sealed class TransposedReader : ReaderView
{
    private const int NumbersPerBatch = 1 << 16;

    private readonly VectorReader table;
    private readonly string[] dimensionRemarks;

    private TransposedReader(VectorReader table, VectorReader copy, IReadOnlyList<string>? dimensions, string[] dimensionRemarks)
        : base(copy, table.Source, table.Format)
    {
        (this.table, this.dimensionRemarks) = (table, dimensionRemarks);
        Layout = (table.Layout.DimensionNames is null ? TableLayout.Bare : TableLayout.OfIds("id")) with
        {
            DimensionNames = dimensions,
        };
    }

    public override Precision Precision => table.Precision;

    public override IReadOnlyList<long> SkippedRows => table.SkippedRows;

    public override long EmptyRows => table.EmptyRows;

    internal override string? FirstEmptyRow => table.FirstEmptyRow;

    internal override IReadOnlyList<long> SkippedVectors => [];

    internal override IReadOnlyList<string> SkipCauses => table.SkipCauses;

    internal override TableLayout Layout { get; }

    internal override long? HeaderLine => table.HeaderLine;

    internal override string StoredType => table.StoredType;

    internal override bool IsKnownComplete => true;

    public override IEnumerable<string> Remarks => [.. table.Remarks, TransposedRemark, .. dimensionRemarks];

    /// <summary>What is said of the vectors does not hold for the table's rows.</summary>
    public static ReadOptions OptionsForTable(ReadOptions options) => options with
    {
        Transpose = false,
        ColumnsAreVectors = true,
        InputDimension = null,
        Recipe = null,
        EarlierInput = null,
        ExpectedColumns = null,
        ExpectedWidth = null,
        Prescan = Prescan.None,
    };

    public static VectorReader Of(VectorReader table, ReadOptions options)
    {
        FileStream spool = TemporaryFiles.CreateSpool();
        try
        {
            List<string> names = [];
            long rows = Copy(table, spool, names, options.Threads);
            IReadOnlyList<string>? dimensions = table.Layout.IdColumn is null ? null : names;
            string[] remarks = [];
            if (dimensions is not null && options.ExpectedColumns is { } expected && expected.Count == options.ExpectedWidth
                && !expected.SequenceEqual(names))
            {
                spool = Rearrange(table, spool, expected, names, options.ExpectedBy);
                remarks = [$"The dimensions are {expected.Count:N0} of the {rows:N0} rows, taken by their ids."];
                (dimensions, rows) = (expected, expected.Count);
            }

            var type = new NumberType(NumberKind.Float, sizeof(double), !BitConverter.IsLittleEndian);
            var layout = new ArrayLayout(type, [rows, table.InputDimension], false);
            var copy = new ArrayReader(Source.OverSpool(table.Name, spool), table.Format, layout, new() { Transpose = true });
            return new TransposedReader(table, copy, dimensions, remarks);
        }
        catch
        {
            spool.Dispose();
            table.Release();
            throw;
        }
    }

    private protected override void Close()
    {
        Inner.Dispose();
        table.Release();
    }

    private protected override void DecodeRows<T>(Batch<T> batch)
    {
        base.DecodeRows(batch);
        if (table.Layout.DimensionNames is { } ids)
        {
            batch.Side = PlainSideRows.OfTexts([.. ids.Skip((int)batch.FirstRow).Take(batch.Rows)]);
        }
    }

    private static long Copy(VectorReader table, FileStream spool, List<string> names, int threads)
    {
        long width = table.InputDimension;
        var pass = new BatchPass<double>(table, batch => table.Claim(batch, (int)Math.Max(1, NumbersPerBatch / width)));
        return pass.Run(threads > 0 ? threads : Environment.ProcessorCount, () => batch =>
        {
            if (batch.FirstRow + batch.Rows > VectorReader.MaxDenseDimension)
            {
                throw table.Source.Invalid($"transposed, it is wider than the limit of {VectorReader.MaxDenseDimension:N0}.");
            }

            table.Source.WriteSpool(spool, MemoryMarshal.AsBytes(batch.Values), batch.FirstRow * width * sizeof(double));
            if (table.Layout.IdColumn is { } id)
            {
                pass.InOrder(batch, _ =>
                    names.AddRange(Enumerable.Range(0, batch.Rows).Select(row => batch.Side![row, id].Text)));
            }
        });
    }

    /// <summary>A new copy with only the expected rows, in their order. The old one is closed.</summary>
    private static FileStream Rearrange(
        VectorReader table, FileStream spool, IReadOnlyList<string> expected, List<string> names, string expectedBy)
    {
        string remedy = table.Layout.DimensionNames?.Contains(expected[0]) == true
            ? " They seem to be in its header; '--transpose false' takes its rows as the vectors."
            : table.SkippedRows.Count > 0 ? " A bad row that the map needs cannot be skipped: fill in its numbers."
            : "";
        int[] found = new ColumnNames([], table.Source, "row")
            .Require(expected, names, ColumnNames.Match(expected, names), expectedBy, remedy);

        using FileStream old = spool;
        FileStream arranged = TemporaryFiles.CreateSpool();
        byte[] row = new byte[table.InputDimension * sizeof(double)];
        for (long i = 0; i < found.Length; i++)
        {
            table.Source.ReadAt(old.SafeFileHandle, found[i] * (long)row.Length, row);
            table.Source.WriteSpool(arranged, row, i * row.Length);
        }

        return arranged;
    }
}
