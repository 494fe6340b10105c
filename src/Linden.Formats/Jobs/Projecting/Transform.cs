using System.Numerics;

namespace Linden.Formats;

/// <summary>What is done to each row: a map, or its restoration. A spot check may look on.</summary>
internal sealed record Transform(Projection Map, bool Restores = false, SpotCheck? Spots = null)
{
    public int OutputDimension => Restores ? (int)Map.InputDimension : Map.OutputDimension;

    public string Verb => Restores ? "restore" : "project";

    public bool Claim<T>(VectorReader reader, Batch<T> batch, int maxRows)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Restores ? reader.Claim(batch, maxRows) : reader.ClaimAsStored(batch, maxRows);

    public void Apply<T>(Batch<T> input, Span<T> result, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Restores)
        {
            Map.Restore<T>(input.Values, result, threads);
        }
        else if (input.IsSparse)
        {
            Map.Project<T>(input.Sparse, result, threads);
        }
        else
        {
            Map.Project<T>(input.Values, result, threads);
        }
    }

    /// <summary>Streams every row from the reader to the writer, and returns their number.</summary>
    public long Stream(VectorReader reader, VectorWriter writer, Job job)
    {
        Stage stage = job.Begin(Restores ? "Restoring" : "Projecting", reader.Rows, "row");
        return writer.Precision == Precision.Float32
            ? new Pipeline<float>(reader, this, writer, job.Threads, stage).Run()
            : new Pipeline<double>(reader, this, writer, job.Threads, stage).Run();
    }
}
