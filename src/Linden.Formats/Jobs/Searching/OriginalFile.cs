namespace Linden.Formats;

/// <summary>One of the files that codes were made from, by the file's own row numbers. Its bad rows read as zeros.</summary>
internal sealed class OriginalFile : RowSource
{
    private readonly VectorReader reader;
    private readonly Func<long, bool> isRemoved;

    // Null if rows are fetched from the file as they are needed.
    private readonly FileRows? copy;
    private readonly long[] skipped;

    private OriginalFile(VectorReader reader, FileRows? copy, Func<long, bool> isRemoved)
        : base(copy is null ? reader.Rows!.Value : copy.Rows + reader.SkippedVectors.Count, reader.InputDimension, reader.IsSparse) =>
        (this.reader, this.copy, this.isRemoved, skipped) = (reader, copy, isRemoved, [.. reader.SkippedVectors]);

    public bool IsFetched => copy is null;

    internal override bool IsFloat32 => reader.Precision == Precision.Float32;

    /// <summary>Reads nothing yet. Only the rows that the codes have removed may turn out to be bad.</summary>
    public static OriginalFile Fetched(VectorReader reader, Func<long, bool> isRemoved) => new(reader, null, isRemoved);

    /// <summary>Reads the file through.</summary>
    public static OriginalFile Copied(VectorReader reader, RowIds? ids, long memoryBytes, Job job) =>
        new(reader, FileRows.Of(reader, job, ids, scattered: true, memoryBytes: memoryBytes), _ => false);

    /// <summary>A row's number among those that were not skipped; negative if it was.</summary>
    public long Kept(long row) => skipped.AsSpan().BinarySearch(row) is < 0 and int after ? row - ~after : -1;

    public override void Dispose()
    {
        copy?.Dispose();
        base.Dispose();
    }

    internal override ReadOnlySpan<byte> InMemory(long first, int count) =>
        copy is not null && KeptTogether(first, count) is >= 0 and long kept ? copy.InMemory(kept, count) : [];

    internal override void ReadDense<T>(long first, Span<T> destination)
    {
        int width = (int)Width, count = destination.Length / width;
        if (copy is null)
        {
            reader.ReadAt(first, destination);
            for (int i = 0; i < count; i++)
            {
                RequireFinite(first + i, destination.Slice(i * width, width));
            }
        }
        else if (KeptTogether(first, count) is >= 0 and long kept)
        {
            copy.ReadDense(kept, destination);
        }
        else if (count <= 1)
        {
            destination.Clear();
        }
        else
        {
            ReadDense(first, destination[..(count / 2 * width)]);
            ReadDense(first + (count / 2), destination[(count / 2 * width)..]);
        }
    }

    internal override void ReadSparse(long first, int count, RowBlock destination)
    {
        if (KeptTogether(first, count) is >= 0 and long kept)
        {
            copy!.ReadSparse(kept, count, destination);
        }
        else if (count == 1)
        {
            destination.AddSparse<double>([], []);
        }
        else if (count > 1)
        {
            ReadSparse(first, count / 2, destination);
            ReadSparse(first + (count / 2), count - (count / 2), destination);
        }
    }

    /// <summary>As <see cref="Kept"/> for the first of some rows; negative if any of them was skipped.</summary>
    private long KeptTogether(long first, int count) => skipped.Length == 0 ? first
        : Kept(first) is >= 0 and long kept && Kept(first + count - 1) == kept + count - 1 ? kept
        : -1;

    private void RequireFinite<T>(long row, Span<T> values)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        if (isRemoved(row))
        {
            values.Clear();
        }

        for (int column = 0; column < values.Length; column++)
        {
            if (!T.IsFinite(values[column]))
            {
                throw reader.Source.Invalid($"{reader.PlaceOf(row, column)} is {(T.IsNaN(values[column]) ? "NaN" : "infinite")}, "
                    + "so it is not the row that was coded.");
            }
        }
    }
}
