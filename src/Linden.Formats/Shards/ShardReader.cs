using System.Numerics;

namespace Linden.Formats;

/// <summary>The files of a folder as one run of rows. No batch spans two files.</summary>
internal sealed class ShardReader(string folder, ShardSurvey survey) : VectorReader(Source.OfFolder(folder), survey.First.Format)
{
    private readonly HashSet<OpenShard> open = [];
    private readonly List<long> skipped = [];
    private readonly List<string> causes = [];
    private OpenShard? current;
    private int nextShard;
    private long nextRow;
    private long emptyRows;
    private string? firstEmptyRow;

    public override long? Rows { get; } = survey.Shards.Aggregate((long?)0, (sum, shard) => sum + shard.Rows);

    public override long InputDimension => survey.Dimension;

    public override Precision Precision => survey.Precision;

    public override bool IsSparse => survey.First.IsSparse;

    internal override int? IndexBase => survey.IndexBase;

    public override IReadOnlyList<long> SkippedRows => skipped;

    public override long EmptyRows => emptyRows;

    internal override string? FirstEmptyRow => firstEmptyRow;

    public string Folder => folder;

    public IReadOnlyList<Shard> Shards => survey.Shards;

    internal override IReadOnlyList<string> SkipCauses => causes;

    internal override long? Entries => survey.Entries;

    internal override bool LeavesOutEntries => survey.LeavesOutEntries;

    internal override TableLayout Layout => survey.Layout;

    internal override long? HeaderLine => survey.First.HeaderLine;

    internal override string StoredType => survey.First.StoredType;

    public override IEnumerable<string> Remarks => survey.Remarks;

    internal override int EfficientRows => survey.First.EfficientRows;

    internal override long StagedBytesPerRow => survey.First.StagedBytesPerRow;

    internal override bool IsKnownComplete => survey.IsKnownComplete;

    private protected override bool OwnsBatchState => false;

    private protected override void Close()
    {
        foreach (OpenShard shard in open)
        {
            shard.Reader.Dispose();
        }
    }

    private protected override bool ClaimRows<T>(Batch<T> batch, int maxRows) =>
        ClaimFrom(batch, reader => reader.Claim(batch, maxRows));

    private protected override bool ClaimSparseRows<T>(Batch<T> batch, int maxRows) =>
        ClaimFrom(batch, reader => reader.ClaimAsStored(batch, maxRows));

    private protected override void DecodeRows<T>(Batch<T> batch)
    {
        OpenShard shard = batch.Origin!;
        batch.FirstRow -= shard.RowsBefore;
        try
        {
            shard.Reader.Decode(batch);
        }
        finally
        {
            batch.FirstRow += shard.RowsBefore;
        }

        batch.Side = shard.SidePlaces is { } places ? new RearrangedSideRows(batch.Side, places, shard.Constants) : batch.Side;
    }

    private bool ClaimFrom<T>(Batch<T> batch, Func<VectorReader, bool> claim)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        LetGo(batch.Origin);
        batch.Origin = null;
        while (current is not null || nextShard < Shards.Count)
        {
            current ??= OpenNext();
            if (ClaimUnlessAllAreBad(claim, current.Reader))
            {
                (batch.Origin, batch.FirstRow) = (current, nextRow);
                current.Holders++;
                nextRow += batch.Rows;
                return true;
            }

            long before = current.RowsBefore + skipped.Count;
            skipped.AddRange(current.Reader.SkippedRows.Select(row => before + row));
            causes.AddRange(current.Reader.SkipCauses.Take(SkippingReader.MaxCauses - causes.Count));
            emptyRows += current.Reader.EmptyRows;
            firstEmptyRow ??= current.Reader.FirstEmptyRow;
            LetGo(current);
            current = null;
        }

        return nextRow > 0 ? false : throw Source.Invalid($"every row is bad. The first: {causes.FirstOrDefault()}");
    }

    private static bool ClaimUnlessAllAreBad(Func<VectorReader, bool> claim, VectorReader reader)
    {
        try
        {
            return claim(reader);
        }
        catch (InvalidDataException fault) when (Source.IsEmpty(fault))
        {
            return false;
        }
    }

    private OpenShard OpenNext()
    {
        Shard shard = Shards[nextShard++];
        VectorReader reader = Open(Path.Join(folder, shard.Name), survey.Options);
        IReadOnlyList<SideColumn> side = reader.Layout.Side;
        var opened = new OpenShard(shard, shard.Rows is { } rows ? new CountedReader(reader, rows) : reader, nextRow)
        {
            SidePlaces = side.SequenceEqual(Layout.Side)
                ? null
                : ColumnNames.Match([.. Layout.Side.Select(column => column.Name)], [.. side.Select(column => column.Name)]),
            Constants = [.. Layout.Side.Select(column =>
                Array.FindLast(shard.Partitions, each => each.Key == column.Name)?.Cell ?? Cell.Null)],
        };
        open.Add(opened);
        return reader.InputDimension == InputDimension ? opened : throw reader.Source.Invalid("it changed while being read.");
    }

    private void LetGo(OpenShard? shard)
    {
        if (shard is not null && open.Contains(shard) && --shard.Holders == 0)
        {
            open.Remove(shard);
            shard.Reader.Dispose();
        }
    }

    private sealed class RearrangedSideRows(SideRows? cells, int[] places, Cell[] constants) : SideRows
    {
        public override Cell this[int row, int column] => places[column] < 0 ? constants[column] : cells![row, places[column]];

        public override object? Native(int column) => cells?.Native(places[column]);

        public override SideRows Keep(ReadOnlySpan<int> rows) => new RearrangedSideRows(cells?.Keep(rows), places, constants);
    }
}
