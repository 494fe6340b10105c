using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>
/// Any file's rows by position: straight from the file where that is cheap, and otherwise from a copy in the reader's own
/// precision. Making one reads the file through, so every row is known to be finite. The reader must outlive it.
/// </summary>
internal abstract class FileRows(VectorReader reader, long rows)
    : RowSource(rows, reader.InputDimension, reader.IsSparse)
{
    private const long MostResidentBytes = 256 << 20;

    /// <summary>The memory for one file's copy. What does not fit goes to the temporary folder.</summary>
    public static long ResidentBytes => Math.Min(MostResidentBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 8);

    internal override bool IsFloat32 { get; } = reader.Precision == Precision.Float32;

    public bool OwnsReader { get; set; }

    protected VectorReader Reader { get; } = reader;

    /// <summary>
    /// Takes a reader that has given no rows yet, and keeps its ids if given a place for them. Rows that will be read
    /// <paramref name="scattered"/>, one at a time, are kept in memory whenever they fit.
    /// </summary>
    public static FileRows Of(
        VectorReader reader, Job job, RowIds? ids = null, bool scattered = false, IBatchCheck? check = null, long? memoryBytes = null)
    {
        Stage stage = job.Begin("Reading", reader.Rows, "row");
        return reader.Precision == Precision.Float32
            ? Of<float>(reader, stage, job.Threads, ids, scattered, check, memoryBytes ?? ResidentBytes)
            : Of<double>(reader, stage, job.Threads, ids, scattered, check, memoryBytes ?? ResidentBytes);
    }

    internal override void ReadDense<T>(long first, Span<T> destination) =>
        throw new InvalidOperationException("The rows are sparse.");

    internal override void ReadSparse(long first, int count, RowBlock destination) =>
        throw new InvalidOperationException("The rows are dense.");

    public override void Dispose()
    {
        if (OwnsReader)
        {
            Reader.Dispose();
        }

        base.Dispose();
    }

    private static FileRows Of<T>(
        VectorReader reader, Stage stage, int threads, RowIds? ids, bool scattered, IBatchCheck? check, long memoryBytes)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        BatchShape shape = BatchShape.For(reader, Unsafe.SizeOf<T>(), threads);
        var pass = new BatchPass<T>(reader, batch => reader.ClaimAsStored(batch, shape.Rows), stage.Advance);
        bool fits = (double?)reader.Rows * reader.InputDimension * Unsafe.SizeOf<T>() <= memoryBytes;
        void Note(Batch<T> batch)
        {
            check?.Check(batch);
            ids?.Add(batch);
        }

        if (reader.ReadsByPosition && !(scattered && fits))
        {
            bool needsNoPass = reader.IsSurelyFinite && (ids is null || reader.Layout.IdColumn is null);
            return new InPlace(
                reader, needsNoPass ? reader.Rows!.Value : pass.Run(shape.Workers, () => Note));
        }

        RowCopy<T> copy = new(reader, memoryBytes);
        try
        {
            long rows = pass.Run(shape.Workers, () => batch =>
            {
                copy.Add(batch);
                Note(batch);
            });
            return new Copied<T>(reader, rows, copy);
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    private sealed class InPlace(VectorReader reader, long rows) : FileRows(reader, rows)
    {
        internal override void ReadDense<T>(long first, Span<T> destination) => Reader.ReadAt(first, destination);
    }

    private sealed class Copied<TStored>(VectorReader reader, long rows, RowCopy<TStored> copy) : FileRows(reader, rows)
        where TStored : unmanaged, IFloatingPointIeee754<TStored>
    {
        internal override ReadOnlySpan<byte> InMemory(long first, int count) => MemoryMarshal.AsBytes(copy.InMemory(first, count).Span);

        internal override void ReadDense<T>(long first, Span<T> destination) => copy.ReadDense(first, destination);

        internal override void ReadSparse(long first, int count, RowBlock destination) =>
            copy.ReadSparse(first, count, destination);

        public override void Dispose()
        {
            copy.Dispose();
            base.Dispose();
        }
    }
}
