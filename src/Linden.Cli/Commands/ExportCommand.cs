using System.CommandLine;
using System.Numerics;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden export: a recipe's map as a matrix, for programs that do not have Linden.</summary>
internal sealed class ExportCommand : LindenCommand
{
    private readonly Argument<string> recipe = new("RECIPE") { Description = "The recipe that project or fit wrote." };

    private readonly Option<string?> output =
        OptionTypes.Text("--output", "OUT", "MATRIX.npy, which has K rows of D, or MODEL.onnx; - for standard output.");

    private readonly Setting<Precision> precision =
        OptionTypes.Choice<Precision>("--dtype", "The type of the numbers; by default float32, unless a fitted map needs more.");

    private readonly Setting<Format> format =
        OptionTypes.Choice<Format>("--output-format", "The output's format, if its name does not tell.");

    public ExportCommand()
        : base("export", "Write a map as a NumPy matrix or an ONNX model.")
    {
        Arguments.Add(recipe);
        output.Aliases.Add("-o");
        output.Required = true;
        AddOptions(output, precision, format);
    }

    private enum Format
    {
        Npy,
        Onnx,
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("Make a model for ONNX Runtime or ML.NET", "linden export small.npy.linden.json -o model.onnx"),
        ("Make a matrix for NumPy", "linden export small.npy.linden.json -o matrix.npy"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal)
    {
        var job = new Job(terminal.Job(new JobOptions()));
        (string recipePath, string path) = (parsed.GetRequiredValue(recipe), terminal.Output(parsed.GetValue(output))!);
        Destination.RequireSafe(path, "output", [(recipePath, "recipe")]);
        Format kind = parsed.GetValue(format) ?? FormatOf(path);
        Destination.RequireNoBinaryOnTerminal(path, isText: false);

        Projection map = RecipeFile.Load(recipePath, job).Projection;
        bool checkedInFloat64 = map.Evidence is { CheckedInFloat64: true };
        Precision type = parsed.GetValue(precision) ?? (checkedInFloat64 ? Precision.Float64 : Precision.Float32);
        if (Refusal(map, kind, type) is { } refusal)
        {
            throw new ArgumentException($"{recipePath}: {refusal}");
        }

        if (type == Precision.Float64)
        {
            Write<double>(path, map, kind, type, job);
        }
        else
        {
            Write<float>(path, map, kind, type, job);
            if (checkedInFloat64)
            {
                job.Notice("This map was checked in float64, and may not keep its ε in float32.");
            }
        }

        (long d, int k) = (map.InputDimension, map.OutputDimension);
        return terminal.Print(new JobResult(
            job,
            fields => RecipeFile.AddShape(fields, map)
                .Add("format", Wording.Name(kind))
                .Add("dtype", Wording.Name(type))
                .Add("output", path),
            () =>
            [
                $"Exported the {map.Method.Name()} map ({RecipeFile.Parameters(map)}) to {VectorOutput.Describe(path, type)}.",
                kind == Format.Onnx
                    ? $"The model takes '{OnnxModel.Input}', rows of {d:N0}, and gives '{OnnxModel.Output}', rows of {k:N0}."
                    : $"The matrix is {k:N0} × {d:N0}. In NumPy, vectors @ matrix.T projects.",
            ]));
    }

    private static Format FormatOf(string path) =>
        Path.GetExtension(FileNames.IsGzipName(path) ? Path.ChangeExtension(path, null) : path).ToLowerInvariant() switch
        {
            ".npy" => Format.Npy,
            ".onnx" => Format.Onnx,
            _ => throw new ArgumentException($"-o {path} ends in neither .npy nor .onnx. Rename it, or give --output-format."),
        };

    private static string? Refusal(Projection map, Format kind, Precision type)
    {
        const string Remedy = "'linden project --using' applies the map without a matrix.";
        string matrix = $"its matrix of {map.OutputDimension:N0} × {map.InputDimension:N0}";
        if (map.InputDimension > VectorReader.MaxDenseDimension)
        {
            return $"{matrix} is past the limit of {VectorReader.MaxDenseDimension:N0} columns. {Remedy}";
        }

        if (kind == Format.Onnx && OnnxModel.Length(map, type) is > OnnxModel.MostBytes and long bytes)
        {
            return $"{matrix} makes a model of {bytes:N0} bytes, past ONNX's limit of 2 GB ({OnnxModel.MostBytes:N0}). {Remedy}";
        }

        return map.InputDimension * map.OutputDimension > MatrixBands.MostEntries
            ? $"{matrix} is past the limit of {MatrixBands.MostEntries:N0} entries. {Remedy}"
            : null;
    }

    private static void Write<T>(string path, Projection map, Format kind, Precision type, Job job)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (kind == Format.Onnx)
        {
            OnnxModel.Write<T>(path, map, type, job);
            return;
        }

        var options = new WriteOptions { Format = "npy", Rows = map.OutputDimension, Precision = type };
        using VectorWriter writer = VectorWriter.Create(path, (int)map.InputDimension, options);
        MatrixBands.Write<T>(map, writer.Write, job);
        writer.Commit();
    }
}
