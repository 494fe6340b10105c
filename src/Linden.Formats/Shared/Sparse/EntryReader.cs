using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>What a format found out while it filled an <see cref="EntryStore"/>.</summary>
/// <param name="Rows">The file's rows, before any transposing.</param>
/// <param name="Columns">The file's columns.</param>
/// <param name="StoredType">The type of the numbers, in the format's own word.</param>
/// <param name="Remarks">How the content was taken.</param>
/// <param name="IndexBase">The number that the entries give the file's first column, where the format leaves that open.</param>
/// <param name="IsSparse">False if the file lists its zeros too.</param>
internal sealed record EntryLayout(
    long Rows, long Columns, string StoredType, string[] Remarks, int? IndexBase = null, bool IsSparse = true)
{
    public Precision Precision { get; init; } = Precision.Float64;

    public SvmLightLabels? Labels { get; init; }

    public IReadOnlyList<long> SkippedRows { get; init; } = [];

    public IReadOnlyList<string> SkipCauses { get; init; } = [];
}

/// <summary>Serves rows, sparse or dense, for every format that has to be read through before its first row is known.</summary>
internal sealed class EntryReader : VectorReader
{
    /// <summary>The most entries in one vector.</summary>
    public const int MaxRowLength = 1 << 26;

    private readonly EntryStore store;
    private readonly EntryLayout layout;
    private readonly bool transposed;
    private readonly long rows;
    private readonly long rowBase;
    private readonly long columnBase;
    private long nextRow;
    private long nextEntry;

    private EntryReader(Source source, string format, EntryStore store, EntryLayout layout, bool transposed)
        : base(source, format)
    {
        (this.store, this.layout, this.transposed) = (store, layout, transposed);
        long indexBase = layout.IndexBase ?? 0;
        (rows, InputDimension) = transposed ? (layout.Columns, layout.Rows) : (layout.Rows, layout.Columns);
        (rowBase, columnBase) = transposed ? (indexBase, 0L) : (0L, indexBase);
    }

    public override long? Rows => rows;

    public override long InputDimension { get; }

    public override Precision Precision => layout.Precision;

    public override bool IsSparse => layout.IsSparse;

    internal override bool IsKnownComplete => true;

    internal override int? IndexBase => layout.IndexBase;

    public override IReadOnlyList<long> SkippedRows => layout.SkippedRows;

    internal override IReadOnlyList<string> SkipCauses => layout.SkipCauses;

    internal override TableLayout Layout => field ??= layout.Labels?.Layout ?? TableLayout.Bare;

    internal override long? Entries => IsSparse ? store.Count : null;

    internal override string StoredType => layout.StoredType;

    public override IEnumerable<string> Remarks => transposed ? [.. layout.Remarks, TransposedRemark] : layout.Remarks;

    /// <summary>Reads a whole file by <paramref name="fill"/>, which makes its entries with <see cref="Entry.At"/>.</summary>
    public static VectorReader Open(Source source, string format, ReadOptions options, Func<EntryStore, EntryLayout> fill)
    {
        var store = new EntryStore(source);
        try
        {
            EntryLayout layout = fill(store);
            store.Seal();
            return new EntryReader(source, format, store, layout, options.Transpose);
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    private protected override void Close()
    {
        store.Dispose();
        layout.Labels?.Dispose();
    }

    private protected override bool ClaimRows<T>(Batch<T> batch, int maxRows) =>
        InputDimension <= VectorReader.MaxDenseDimension
            ? ClaimEntries(batch, Math.Min(maxRows, VectorReader.MaxDenseDimension / InputDimension), sparse: false)
            : throw Source.Invalid(
                $"its vectors have {InputDimension:N0} dimensions; "
                + $"as dense rows the limit is {VectorReader.MaxDenseDimension:N0}.");

    private protected override bool ClaimSparseRows<T>(Batch<T> batch, int maxRows) =>
        ClaimEntries(batch, Math.Min(maxRows, BatchEntries), sparse: true);

    private protected override void DecodeRows<T>(Batch<T> batch)
    {
        (long first, int count) = batch.Stretch;
        Span<Entry> entries = MemoryMarshal.Cast<byte, Entry>(batch.Bytes(count * Unsafe.SizeOf<Entry>()));
        store.Read(first, entries);
        entries = AddRepeats(entries, areBooleans: layout.StoredType == "bool");
        batch.Side = layout.Labels?.Read(batch.FirstRow, batch.Rows);
        long firstRow = batch.FirstRow + rowBase;
        if (!batch.IsSparse)
        {
            Span<T> dense = batch.Values;
            dense.Clear();
            foreach (Entry entry in entries)
            {
                dense[(int)(((entry.Row - firstRow) * InputDimension) + entry.Column - columnBase)] =
                    T.CreateTruncating(entry.Value);
            }

            return;
        }

        batch.ReserveEntries(entries.Length, out Span<long> starts, out Span<long> columns, out Span<T> values);
        int row = 0;
        for (int i = 0; i < entries.Length; i++)
        {
            for (; row <= entries[i].Row - firstRow; row++)
            {
                starts[row] = i;
            }

            (columns[i], values[i]) = (entries[i].Column - columnBase, T.CreateTruncating(entries[i].Value));
        }

        starts[row..].Fill(entries.Length);
    }

    /// <summary>Sorts the entries, and leaves one for each place. True and true make true, as in SciPy.</summary>
    private static Span<Entry> AddRepeats(Span<Entry> entries, bool areBooleans)
    {
        int ordered = 1;
        while (ordered < entries.Length && entries[ordered - 1].CompareTo(entries[ordered]) <= 0)
        {
            ordered++;
        }

        if (ordered < entries.Length)
        {
            entries.Sort();
        }

        int kept = 0;
        foreach (Entry entry in entries)
        {
            if (kept > 0 && entries[kept - 1] is var last && last.Column == entry.Column && last.Row == entry.Row)
            {
                entries[kept - 1] = last with { Value = areBooleans ? 1 : last.Value + entry.Value };
            }
            else
            {
                entries[kept++] = entry;
            }
        }

        return entries[..kept];
    }

    private protected override string Locate(long row, long column) => LocateInTable(row, column, transposed);

    private bool ClaimEntries<T>(Batch<T> batch, long maxRows, bool sparse)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long count = Math.Min(maxRows, rows - nextRow);
        if (count == 0)
        {
            return false;
        }

        long bound = Math.Min(nextEntry + BatchEntries, store.Count);
        if (bound < store.Count)
        {
            long fitting = store.RowOf(bound) - rowBase - nextRow;
            (count, bound) = fitting > 0 ? (Math.Min(count, fitting), bound) : (1, store.Count);
        }

        long end = store.StartOf(nextRow + count + rowBase, nextEntry, bound);
        if (end - nextEntry > MaxRowLength)
        {
            throw Source.Invalid($"vector {nextRow} (counting from 0) has more than the limit of {MaxRowLength:N0} entries.");
        }

        batch.Reset(nextRow, (int)count, InputDimension);
        (batch.IsSparse, batch.Stretch) = (sparse, (nextEntry, (int)(end - nextEntry)));
        (nextRow, nextEntry) = (nextRow + count, end);
        return true;
    }
}
