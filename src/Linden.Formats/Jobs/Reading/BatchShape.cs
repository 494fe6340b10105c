namespace Linden.Formats;

/// <summary>How a file's rows are shared among threads, within a fixed amount of memory.</summary>
/// <param name="Rows">The rows in a batch.</param>
/// <param name="Workers">The threads that each take whole batches.</param>
/// <param name="ThreadsEach">The threads that a worker spreads one batch over.</param>
internal readonly record struct BatchShape(int Rows, int Workers, int ThreadsEach)
{
    private const long MemoryBytes = 48 << 20;

    // A batch of about this size is still in the core's cache when it is projected.
    private const long CacheBytes = 512 << 10;

    // Enough rows to repay a dense method's pass over its matrix, and a whole number of its tiles.
    private const int RowsStep = 96;

    // A sparse batch's entries, as read and as decoded, with room for their buffers to grow.
    private const long SparseBatchBytes = VectorReader.BatchEntries * 64L;

    /// <summary>For rows that each give so many outputs, are taken as dense even if sparse, or want one large batch at a time.</summary>
    public static BatchShape For(
        VectorReader reader, int numberSize, int threads, int outputs = 0, bool asDense = false, bool largeBatches = false)
    {
        // The reader bounds a sparse batch's entries, so its width costs nothing here.
        bool sparse = reader.IsSparse && !asDense;
        long numbers = Math.Max(1, (sparse ? 0 : reader.InputDimension) + outputs);
        long rowBytes = (numbers * numberSize) + reader.StagedBytesPerRow;
        long rowsInMemory = Math.Max(1, MemoryBytes / rowBytes);
        if (largeBatches && !sparse)
        {
            return new BatchShape((int)rowsInMemory, 1, threads);
        }

        long wanted = Math.Max(Math.Max(1, CacheBytes / rowBytes / RowsStep) * RowsStep, reader.EfficientRows);
        long rows = Math.Clamp(rowsInMemory / threads, 1, wanted);
        long batchesByEntries = (reader.Entries ?? 0) / VectorReader.BatchEntries;
        long batches = Math.Max((((reader.Rows ?? long.MaxValue) - 1) / rows) + 1, batchesByEntries);
        long batchesInMemory = MemoryBytes / ((rows * rowBytes) + (reader.Entries is null ? 0 : SparseBatchBytes));
        int workers = (int)Math.Clamp(Math.Min(batches, batchesInMemory), 1, threads);
        return new BatchShape((int)rows, workers, threads / workers);
    }
}
