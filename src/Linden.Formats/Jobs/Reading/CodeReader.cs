namespace Linden.Formats;

/// <summary>A .linden file as the jobs see it: its checked index, and its rows decoded in batches, less the removed ones.</summary>
internal sealed class CodeReader : VectorReader
{
    private const string FormatName = "linden";

    private int nextRow;
    private long rowsGiven;

    private CodeReader(Source source, CodeIndex index, Prescan prescan)
        : base(source, FormatName)
    {
        Index = index;
        IReadOnlyList<string>? names = index.Origin.Input.Columns;
        TableLayout ids = !index.HasIds ? TableLayout.Bare
            : prescan.HasFlag(Prescan.SideKinds) ? new([CodeIds.Column(index)]) { IdColumn = 0, VectorPosition = 1 }
            : TableLayout.OfIds(index.Origin.IdColumn ?? "id");
        Layout = names?.Count == InputDimension
            ? ids with { DimensionNames = names }
            : ids with { VectorName = names is [string one] ? one : null };
    }

    public CodeIndex Index { get; }

    public override long? Rows => Index.Rows - Index.RemovedRows;

    public override long InputDimension => Index.Codec.InputDimension;

    public override Precision Precision => Precision.Float32;

    public override IEnumerable<string> Remarks => [];

    internal override TableLayout Layout { get; }

    internal override int? IndexBase => Index.Origin.Input.IndexBase;

    internal override string StoredType => "codes";

    public static bool Recognises(Source source) =>
        source.Head.StartsWith(CodeFileHeader.Signature) || FileNames.HasEnding(source.ContentName, [FileNames.CodesEnding]);

    /// <summary>Checks the whole file. A pipe or a compressed file is first copied, since codes are mapped into memory.</summary>
    public static CodeReader Of(Source source, Job job, Prescan prescan = Prescan.None)
    {
        source.MakeSeekable();
        return new CodeReader(source, new CodeIndex(new CodeFile(source.Handle, source.Name), job.Threads), prescan);
    }

    /// <summary>Opens codes or plain vectors, whichever the path holds. It is opened once, since it may be a pipe.</summary>
    public static VectorReader OpenCodesOrVectors(string path, ReadOptions reading, Job job)
    {
        if (path != FileIdentity.Standard && Directory.Exists(path))
        {
            return job.Open(path, reading);
        }

        job.Begin("Reading", total: null, "step");
        Source source = Source.Open(path);
        try
        {
            return Recognises(source) ? Of(source, job, reading.Prescan) : Opener.Open(source, reading);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    /// <summary>A row's id with its type, by its number among all rows; null in a file without ids.</summary>
    public Cell? IdOf(long row) => Index.HasIds ? CodeIds.CellOf(Index.IdOf(row)) : null;

    public void RequireRows()
    {
        if (Rows == 0)
        {
            throw Source.Empty(Index.Rows == 0 ? "no row has been added to it." : "all its rows have been removed.");
        }
    }

    /// <summary>For a job whose only input this is.</summary>
    public void RequireNoInputOptions(ReadOptions input)
    {
        string[] given = Given.Names(input.Format is not null, "--format").And(input.Transpose, "--transpose")
            .And(input.InputDimension is { } width && width != InputDimension, "--input-dim")
            .And(input.IndexBase is not null, "--index-base").And(input.Columns.Count > 0, "--column")
            .And(input.IdColumn is not null, "--id-column").And(input.OtherColumns.Count > 0, "--other-column")
            .And(input.Sheet is not null, "--sheet").And(input.HeaderLine is not null, "--header")
            .And(input.Delimiter is not null, "--delimiter").And(input.DecimalMark is not null, "--decimal")
            .And(input.Encoding is not null, "--encoding").And(input.Base64Type is not null, "--base64");
        if (given is [string first, ..])
        {
            throw new ArgumentException($"{Name} is a .linden file, which says all about its own rows. Leave out {first}.");
        }
    }

    private protected override void Close() => Index.Dispose();

    private protected override bool ClaimRows<T>(Batch<T> batch, int maxRows)
    {
        (CodeStore store, int first, int kept) = (Index.Store, nextRow, 0);
        for (; nextRow < store.Rows && kept < maxRows; nextRow++)
        {
            kept += CodeStore.IsSet(store.Removed, nextRow) ? 0 : 1;
        }

        batch.Reset(rowsGiven, kept, InputDimension);
        batch.Stretch = (first, nextRow - first);
        rowsGiven += kept;
        return kept > 0;
    }

    private protected override void DecodeRows<T>(Batch<T> batch)
    {
        using CodeIndex.Lease lease = Index.Hold();
        (CodeStore store, int bytes) = (Index.Store, Index.Codec.Bytes);
        Span<byte> codes = batch.Bytes(batch.Rows * bytes);
        RowId[]? ids = store.HasIds ? new RowId[batch.Rows] : null;
        for (int row = (int)batch.Stretch.First, kept = 0; kept < batch.Rows; row++)
        {
            if (!CodeStore.IsSet(store.Removed, row))
            {
                store.CopyCodes(row, codes.Slice(kept * bytes, bytes));
                ids?[kept] = store.IdOf(row);
                kept++;
            }
        }

        Index.Codec.Decode(codes, batch.Values, threads: 1);
        batch.Side = ids is null ? null : CodeIds.Side(Source, Layout.Side[0], ids);
    }
}
