using Linden.Reports;

namespace Linden.Formats;

public static partial class VectorFiles
{
    /// <summary>Writes a recipe's map as a NumPy matrix or an ONNX model.</summary>
    /// <param name="recipe">The recipe's file.</param>
    /// <param name="output">The file to write.</param>
    /// <param name="options">The format and the number type.</param>
    /// <exception cref="NotSupportedException">The matrix is too large. Nothing has been written.</exception>
    public static JobResult Export(string recipe, string output, ExportFileOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(recipe);
        ArgumentNullException.ThrowIfNull(output);
        using var job = new Job(options ??= new());
        Destination.RequireSafe(output, "output", [(recipe, "recipe")]);
        ExportFormat format = options.OutputFormat ?? MatrixFile.FormatOf(output)
            ?? throw new ArgumentException($"-o {output} ends in neither .npy nor .onnx. Rename it, or give --output-format.");
        Destination.RequireNoBinaryOnTerminal(output, isText: false);

        Projection map = RecipeFile.Load(recipe, job).Projection;
        (long d, int k) = (map.InputDimension, map.OutputDimension);
        var matrix = new MatrixFile(map, format, options.Precision is { } asked ? asked == Precision.Float64 : null, $"{recipe}: its");
        using var file = new OutputFile(output, compress: FileNames.IsGzipName(output));
        long position = 0;
        void Append(ReadOnlySpan<byte> bytes)
        {
            file.Write(position, bytes);
            position += bytes.Length;
        }

        matrix.Write(Append, job.Threads, job.Begin("Exporting", d * k, "number").Advance);
        file.Commit();
        if (!matrix.IsFloat64 && map.Evidence is { CheckedInFloat64: true })
        {
            job.Notice("This map was checked in float64, and may not keep its ε in float32.");
        }

        if (format == ExportFormat.Npy && !map.Output.IsPlain)
        {
            job.Notice($"The recipe's images are {OutputWording.Steps(map.Output)}. A bare matrix cannot do that, so it is left to you. "
                + "An ONNX model does it.");
        }

        Precision type = matrix.IsFloat64 ? Precision.Float64 : Precision.Float32;
        return new JobResult(
            job,
            fields => OutputWording.Add(map.AddShape(fields), map.Output)
                .Add("format", Wording.Name(format))
                .Add("dtype", Wording.Name(type))
                .Add("output", output),
            () =>
            [
                $"Exported the {map.Method.Name()} map ({RecipeFile.Parameters(map)}) to {VectorOutput.Describe(output, type)}.",
                format == ExportFormat.Onnx
                    ? $"The model takes '{OnnxModel.Input}', rows of {d:N0}, and gives '{OnnxModel.Output}', rows of {k:N0}."
                    : $"The matrix is {k:N0} × {d:N0}. In NumPy, vectors @ matrix.T projects.",
                .. format == ExportFormat.Onnx ? ModelSteps(map.Output) : [],
                .. map.NeighbourEvidence is { } neighbours ? NeighbourWording.Lines(neighbours, map.Output) : [],
                NextCommand.Lines("see what is known of the map", $"info {NextCommand.Word(recipe, "RECIPE")}"),
            ]);
    }

    private static string[] ModelSteps(OutputForm form) => form.IsPlain ? [] :
    [
        $"Its images are {OutputWording.Steps(form)}." + form.NarrowType switch
        {
            NarrowType.Int8 => $" The output '{OnnxOutput.Clipped}' counts the values that were clipped.",
            NarrowType.Float16 when !form.Normalize => " A value beyond 65,504 becomes infinity.",
            _ => "",
        },
    ];
}
