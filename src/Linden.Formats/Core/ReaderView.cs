namespace Linden.Formats;

/// <summary>A decorator: forwards every member to another reader, unless a subclass overrides it.</summary>
internal abstract class ReaderView(VectorReader inner, Source source, string format) : VectorReader(source, format)
{
    protected ReaderView(VectorReader inner)
        : this(inner, inner.Source, inner.Format)
    {
    }

    public override long? Rows => inner.Rows;

    public override long InputDimension => inner.InputDimension;

    public override Precision Precision => inner.Precision;

    public override bool IsSparse => inner.IsSparse;

    internal override int? IndexBase => inner.IndexBase;

    public override IReadOnlyList<long> SkippedRows => inner.SkippedRows;

    internal override IReadOnlyList<string> SkipCauses => inner.SkipCauses;

    public override long EmptyRows => inner.EmptyRows;

    internal override string? FirstEmptyRow => inner.FirstEmptyRow;

    internal override long? Entries => inner.Entries;

    internal override bool LeavesOutEntries => inner.LeavesOutEntries;

    internal override TableLayout Layout => inner.Layout;

    internal override long? HeaderLine => inner.HeaderLine;

    internal override string StoredType => inner.StoredType;

    public override IEnumerable<string> Remarks => inner.Remarks;

    internal override int EfficientRows => inner.EfficientRows;

    internal override long StagedBytesPerRow => inner.StagedBytesPerRow;

    internal override bool IsKnownComplete => false;

    protected VectorReader Inner => inner;

    private protected override void Close() => inner.Release();

    private protected override bool ClaimRows<T>(Batch<T> batch, int maxRows) => inner.Claim(batch, maxRows);

    private protected override bool ClaimSparseRows<T>(Batch<T> batch, int maxRows) => inner.ClaimAsStored(batch, maxRows);

    private protected override void DecodeRows<T>(Batch<T> batch) => inner.DecodeUnchecked(batch);

    private protected override string Locate(long row, long column) => inner.PlaceOf(row, column);
}
