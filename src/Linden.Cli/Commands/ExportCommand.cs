using System.CommandLine;
using Linden.Formats;
using Linden.Reports;

namespace Linden.Cli;

/// <summary>linden export: a recipe's map as a matrix, for programs that do not have Linden.</summary>
internal sealed class ExportCommand : LindenCommand
{
    private readonly Argument<string> recipe = new("RECIPE") { Description = "The recipe that project or fit wrote." };

    private readonly Option<string?> output =
        OptionTypes.Text("--output", "OUT", "MATRIX.npy, which has K rows of D, or MODEL.onnx; - for standard output.");

    private readonly Setting<Precision> precision =
        OptionTypes.Choice<Precision>("--dtype", "The type of the numbers; by default float32, unless a fitted map needs more.");

    private readonly Setting<ExportFormat> format =
        OptionTypes.Choice<ExportFormat>("--output-format", "The output's format, if its name does not tell.");

    public ExportCommand()
        : base("export", "Write a map as a NumPy matrix or an ONNX model.")
    {
        Arguments.Add(recipe);
        output.Aliases.Add("-o");
        output.Required = true;
        AddOptions(output, precision, format);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("Make a model for ONNX Runtime or ML.NET", "linden export small.npy.linden.json -o model.onnx"),
        ("Make a matrix for NumPy", "linden export small.npy.linden.json -o matrix.npy"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal) => terminal.Print(VectorFiles.Export(
        parsed.GetRequiredValue(recipe),
        terminal.Output(parsed.GetValue(output))!,
        terminal.Job(new ExportFileOptions { OutputFormat = parsed.GetValue(format), Precision = parsed.GetValue(precision) })));
}
