using System.Numerics;
using System.Runtime.CompilerServices;

namespace Linden.Formats;

/// <summary>
/// Streams a file through a map. Each worker takes a batch all the way from reading to writing, so the rows stay in
/// one core's cache, and only claiming a batch (and writing, to a pipe) is done in turns.
/// </summary>
internal sealed class Pipeline<T>(VectorReader reader, Transform transform, VectorWriter writer, int threads, Stage stage)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly BatchShape shape = BatchShape.For(
        reader, Unsafe.SizeOf<T>(), threads, transform.OutputDimension, transform.Restores, transform.Map.PrefersLargeBatches);

    public long Run()
    {
        var pass = new BatchPass<T>(reader, batch => transform.Claim(reader, batch, shape.Rows), stage.Advance);
        return pass.Run(shape.Workers, () =>
        {
            var output = new Batch<T>();
            return input => Process(pass, input, output);
        });
    }

    private void Process(BatchPass<T> pass, Batch<T> input, Batch<T> output)
    {
        transform.Apply(reader, input, output, shape.ThreadsEach);
        transform.Spots?.Offer(input, output);
        transform.Finish(reader, output);
        (output.Side, output.Origin) = (input.Side, input.Origin);
        pass.Write(output, writer);
    }
}
