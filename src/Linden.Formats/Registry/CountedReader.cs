namespace Linden.Formats;

/// <summary>A reader whose rows were counted by an earlier pass.</summary>
internal sealed class CountedReader(VectorReader inner, long rows) : ReaderView(inner)
{
    private long claimed;

    public override long? Rows => rows;

    private protected override bool ClaimRows<T>(Batch<T> batch, int maxRows) =>
        Count(base.ClaimRows(batch, maxRows), batch.Rows);

    private protected override bool ClaimSparseRows<T>(Batch<T> batch, int maxRows) =>
        Count(base.ClaimSparseRows(batch, maxRows), batch.Rows);

    private bool Count(bool more, int count) => (more ? (claimed += count) <= rows : claimed == rows)
        ? more
        : throw Source.Invalid($"it changed while being read: it had {rows:N0} rows at first.");
}
