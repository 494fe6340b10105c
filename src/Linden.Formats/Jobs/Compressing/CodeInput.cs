using System.Numerics;
using System.Numerics.Tensors;

namespace Linden.Formats;

/// <summary>A file's rows and ids by position, every row known to be one that a code can hold. The reader must outlive it.</summary>
internal sealed class CodeInput : IBatchCheck, IDisposable
{
    // Learning needs most of a job's memory, so little is left for a copy of the rows.
    private const long CopyBytes = 16 << 20;

    private readonly Metric metric;
    private readonly RowIds ids;

    public CodeInput(VectorReader reader, Metric metric, Job job)
    {
        (Reader, this.metric, ids) = (reader, metric, new RowIds(reader));
        try
        {
            Rows = FileRows.Of(reader, job, ids, check: this, memoryBytes: CopyBytes);
        }
        catch
        {
            ids.Dispose();
            throw;
        }
    }

    public VectorReader Reader { get; }

    public FileRows Rows { get; }

    /// <summary><paramref name="inputWords"/> names the input in the command that the refusal suggests.</summary>
    public static void RequireWidth(VectorReader reader, string inputWords)
    {
        int most = reader.IsSparse ? CodeSizes.MaxSparseInputDimension : CodeSizes.MaxInputDimension;
        if (reader.InputDimension > most)
        {
            throw reader.Source.Invalid($"its {(reader.IsSparse ? "sparse " : "")}vectors have {reader.InputDimension:N0} dimensions, "
                + $"and codes serve at most {most:N0}. Project them first, and compress the result: "
                + $"linden project {inputWords} -o projected.{(reader.IdColumn is null ? "npy" : "parquet")} --dim 4096");
        }
    }

    /// <summary>The ids of consecutive rows, or none if the file has none.</summary>
    public RowId[] Ids(long first, int count) =>
        Reader.IdColumn is null ? [] : [.. Enumerable.Range(0, count).Select(row => CodeIds.Of(ids.CellOf(first + row)!.Value))];

    public void Check<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T> => Check(batch, Reader, metric);

    /// <summary>Refuses a row that no code can hold.</summary>
    public static void Check<T>(Batch<T> batch, VectorReader reader, Metric metric)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int row = 0; row < batch.Rows; row++)
        {
            ReadOnlySpan<T> values = batch.IsSparse
                ? batch.Sparse.Values[(int)batch.Sparse.Starts[row]..(int)batch.Sparse.Starts[row + 1]]
                : batch.Values.Slice(row * (int)batch.InputDimension, (int)batch.InputDimension);

            // A square in this range has neither overflowed nor vanished, even as a float.
            if (double.CreateTruncating(TensorPrimitives.SumOfSquares(values)) is > 1e-30 and < 1e30)
            {
                continue;
            }

            double[] wide = new double[values.Length];
            TensorPrimitives.ConvertTruncating<T, double>(values, wide);
            double length = RowBlock.Length(wide);
            if (length != 0 && !RowPlacement.Holds(length, metric))
            {
                (VectorReader file, long before) = batch.Origin is { } shard ? (shard.Reader, shard.RowsBefore) : (reader, 0);
                throw file.Source.Invalid($"vector {batch.FirstRow + row - before} (counting from 0) has length {length:0.##e0}, "
                    + $"but codes hold lengths from {RowPlacement.MinLength:0e0} to {RowPlacement.MaxLength:0e0}, and 0. Scale the rows.");
            }
        }
    }

    public void Dispose()
    {
        Rows.Dispose();
        ids.Dispose();
    }
}
