using System.Numerics;

namespace Linden.Formats;

/// <summary>What is done to each row: a map, or its restoration. A spot check may look on.</summary>
internal sealed record Transform(Projection Map, bool Restores = false, SpotCheck? Spots = null)
{
    private readonly Lock counting = new();

    /// <summary>What the map's output form has done to the rows so far.</summary>
    public OutputTally Tally { get; private set; }

    public int OutputDimension => Restores ? (int)Map.InputDimension : Map.OutputDimension;

    private string Verb => Restores ? "restore" : "project";

    public bool Claim<T>(VectorReader reader, Batch<T> batch, int maxRows)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Restores ? reader.Claim(batch, maxRows) : reader.ClaimAsStored(batch, maxRows);

    /// <summary>Fills a batch with the linear map's images, or the restored rows, all finite.</summary>
    public void Apply<T>(VectorReader reader, Batch<T> input, Batch<T> output, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        output.Reset(input.FirstRow, input.Rows, OutputDimension);
        Span<T> result = output.Values;
        if (Restores)
        {
            Map.Output.Unscale(Map.Restore<T>(input.Values, result, threads));
        }
        else if (input.IsSparse)
        {
            Map.Project<T>(input.Sparse, result, threads);
        }
        else
        {
            Map.Project<T>(input.Values, result, threads);
        }

        if (output.FindNonFinite(0, output.Rows) is var (row, _, _))
        {
            string remedy = typeof(T) == typeof(double) ? "float64. Scale them down"
                : Restores || Map.Output.NarrowType == NarrowType.None ? "float32. Give --dtype float64"
                : "float32. Scale them down";
            throw reader.Source.Invalid($"the values of vector {row} (counting from 0) are too large to {Verb} in {remedy}.");
        }
    }

    /// <summary>Gives images the map's output form, on any thread.</summary>
    public void Finish<T>(VectorReader reader, Batch<T> images)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Restores || Map.Output.IsPlain)
        {
            return;
        }

        OutputTally own = Map.Output.Apply(images.Values, OutputDimension);
        if (own.OverflowRow is { } row)
        {
            throw reader.Source.Invalid($"the image of vector {images.FirstRow + row} (counting from 0) is too large for float16, "
                + "which ends at 65,504. Give --normalize, or use int8 or float32.");
        }

        lock (counting)
        {
            Tally = Tally.Add(own);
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
