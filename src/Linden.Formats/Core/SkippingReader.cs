using System.Numerics;
using System.Numerics.Tensors;

namespace Linden.Formats;

/// <summary>
/// Passes over the rows that hold no usable vector. A batch's place depends on the rows skipped before it, so all decoding
/// is done while claiming. It is done in float64, so that which rows are bad does not depend on the type asked for.
/// </summary>
internal sealed class SkippingReader(VectorReader inner) : ReaderView(inner)
{
    public const int MaxCauses = 10;

    private readonly Batch<double> whole = new();

    // Some formats skip rows themselves, when they are opened.
    private readonly long[] skippedEarlier = [.. inner.SkippedRows];
    private readonly List<long> skipped = [.. inner.SkippedRows];
    private readonly List<string> causes = [.. inner.SkipCauses];
    private readonly List<int> kept = [];
    private int passedEarlier;
    private long nextRow;

    public override long? Rows => null;

    public override IReadOnlyList<long> SkippedRows => skipped;

    /// <summary>The reader of every row, for a caller that fetches rows by position instead.</summary>
    public VectorReader Unskipped => Inner;

    internal override IReadOnlyList<string> SkipCauses => causes;

    /// <summary>A bad row's fault, with the option that passes over it. A number beyond float32 makes no bad row.</summary>
    public static InvalidDataException Suggest(InvalidDataException fault) =>
        fault.Message.Contains("--dtype float64", StringComparison.Ordinal)
            ? fault
            : new InvalidDataException($"{fault.Message} --skip-bad-rows passes over such rows.");

    private protected override bool ClaimRows<T>(Batch<T> batch, int maxRows)
    {
        if (!Advance(batch, () => Inner.Claim(whole, maxRows)))
        {
            return false;
        }

        int width = (int)InputDimension;
        for (int i = 0; i < kept.Count; i++)
        {
            TensorPrimitives.ConvertTruncating<double, T>(
                whole.Values.Slice(kept[i] * width, width), batch.Values[(i * width)..]);
        }

        return true;
    }

    private protected override bool ClaimSparseRows<T>(Batch<T> batch, int maxRows)
    {
        if (!Advance(batch, () => Inner.ClaimAsStored(whole, maxRows)))
        {
            return false;
        }

        batch.IsSparse = true;
        int entries = kept.Sum(row => (int)(whole.Sparse.Starts[row + 1] - whole.Sparse.Starts[row]));
        batch.ReserveEntries(entries, out Span<long> starts, out Span<long> columns, out Span<T> values);
        SparseRows<double> rows = whole.Sparse;
        starts[0] = 0;
        for (int i = 0; i < kept.Count; i++)
        {
            Range from = (int)rows.Starts[kept[i]]..(int)rows.Starts[kept[i] + 1];
            rows.Columns[from].CopyTo(columns[(int)starts[i]..]);
            TensorPrimitives.ConvertTruncating<double, T>(rows.Values[from], values[(int)starts[i]..]);
            starts[i + 1] = starts[i] + rows.Values[from].Length;
        }

        return true;
    }

    private protected override void DecodeRows<T>(Batch<T> batch)
    {
    }

    private protected override string Locate(long row, long column) =>
        $"dimension {column} of kept vector {row} (counting from 0)";

    /// <summary>Reads on until some rows are good, and shapes the batch for them.</summary>
    private bool Advance<T>(Batch<T> batch, Func<bool> claim)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (kept.Clear(); kept.Count == 0; Sort())
        {
            if (!claim())
            {
                skipped.Sort();
                return nextRow > 0 ? false : throw Source.Empty($"every row is bad. The first: {causes.FirstOrDefault()}");
            }

            Inner.DecodeUnchecked(whole);
        }

        batch.Reset(nextRow, kept.Count, InputDimension);
        batch.Side = kept.Count == whole.Rows ? whole.Side : whole.Side?.Keep([.. kept]);
        nextRow += kept.Count;
        return true;
    }

    private void Sort()
    {
        for (int row = 0; row < whole.Rows; row++)
        {
            InvalidDataException? fault = whole.Rejected?.GetValueOrDefault(row) ?? Inner.NonFinite(whole, row, 1);
            if (fault is null)
            {
                kept.Add(row);
                continue;
            }

            while (passedEarlier < skippedEarlier.Length && skippedEarlier[passedEarlier] <= whole.FirstRow + row + passedEarlier)
            {
                passedEarlier++;
            }

            skipped.Add(whole.FirstRow + row + passedEarlier);
            if (causes.Count < MaxCauses)
            {
                causes.Add(fault.Message);
            }
        }
    }
}
