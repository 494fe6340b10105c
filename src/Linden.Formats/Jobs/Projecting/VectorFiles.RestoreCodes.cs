using System.Numerics;
using System.Runtime.CompilerServices;

namespace Linden.Formats;

/// <content>Decoding a .linden file.</content>
public static partial class VectorFiles
{
    private static JobResult RestoreCodes(string input, string output, VectorJobOptions options, Job job)
    {
        const string NeedsRecipe = "it is not a .linden file. To restore projected vectors, give their recipe with --using.";
        if (input != FileIdentity.Standard && Directory.Exists(input))
        {
            throw new InvalidDataException($"{input}: {NeedsRecipe}");
        }

        Destination destination = Destination.WithoutRecipe(input, null, output);
        var vectors = new VectorOutput(destination, input, options);
        using Source source = Source.Open(input);
        using CodeReader codes = CodeReader.Recognises(source)
            ? CodeReader.Of(source, job, vectors.Prescan)
            : throw source.Invalid(NeedsRecipe);
        codes.RequireNoInputOptions(options.Input);
        codes.RequireRows();
        (Codec codec, long removed) = (codes.Index.Codec, codes.Index.RemovedRows);
        using VectorWriter writer = vectors.Create(codes, codec.InputDimension, dimensionNames: codes.Layout.DimensionNames);
        _ = writer.Precision == Precision.Float32 ? Decode<float>(codes, writer, job) : Decode<double>(codes, writer, job);
        long rows = writer.CommitWith(null);
        vectors.Report(codes, writer, job);
        if (codes.Layout.DimensionNames is { } names && writer is not DelimitedWriter
            && !names.Index().All(each => each.Item == ColumnGuess.DimensionPrefix + each.Index))
        {
            job.Notice("The dimensions keep their order, but their names are left out. CSV and TSV hold them.");
        }

        return new(
            job,
            fields => fields
                .Add("rows", rows)
                .Add("removed_rows", removed)
                .Add("dim", (long)codec.InputDimension)
                .Add("bytes", (long)codec.Bytes)
                .Add("codes", Wording.Name(codec.Codes))
                .Add("metric", Wording.Name(codec.Metric))
                .Add("dtype", Wording.Name(writer.Precision))
                .Add("output", output),
            () =>
            [
                $"Restored {Wording.Count(rows, "vector")} of {Wording.Count(codec.InputDimension, "dimension")} "
                    + $"from codes of {codec.Bytes:N0} bytes: {VectorOutput.Describe(output, writer.Precision)}.",
                codec.Metric == Metric.Cosine
                    ? "They approximate the originals' directions. Codes for the cosine keep no lengths."
                    : "They approximate the originals: their inner products are the codes' estimates.",
                NextCommand.Lines("measure the error", $"verify ORIGINAL {NextCommand.Word(input)}"),
                .. removed > 0 ? [$"Left out {Wording.Count(removed, "removed row")}. Any later rows move up."] : Array.Empty<string>(),
            ]);
    }

    private static long Decode<T>(CodeReader codes, VectorWriter writer, Job job)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Stage stage = job.Begin("Restoring", codes.Rows, "row");
        BatchShape shape = BatchShape.For(codes, Unsafe.SizeOf<T>(), job.Threads);
        var pass = new BatchPass<T>(codes, batch => codes.Claim(batch, shape.Rows), stage.Advance);
        return pass.Run(shape.Workers, () => batch => pass.Write(batch, writer));
    }
}
