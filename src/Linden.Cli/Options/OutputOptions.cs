using System.CommandLine;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>The options of every command that writes vectors.</summary>
/// <param name="narrow">Whether --dtype takes the narrow types too.</param>
internal sealed class OutputOptions(bool narrow = false)
{
    private readonly Option<string?> path =
        OptionTypes.Output("OUT", "The file to write, in the format of its extension; - for standard output.");

    private readonly Option<object?> type = narrow
        ? OptionTypes.Choice(
            "--dtype",
            "The type to write; by default the smaller of float32 and float64 that holds the input.",
            [Precision.Float32, Precision.Float64, NarrowType.Float16, NarrowType.Int8])
        : OptionTypes.Choice<Precision>("--dtype", "The type to work and write in; by default the smaller that holds the input.").Option;

    private readonly Option<string?> format = OptionTypes.Text(
        "--output-format",
        "NAME",
        $"The output's format, if its name does not tell. One of: {string.Join(", ", VectorFiles.WritableFormats)}.");

    private readonly Option<bool> keepFormulas = KeepFormulas();

    public Option[] All => [path, type, format, keepFormulas];

    public static Option<bool> KeepFormulas() =>
        new("--keep-formulas") { Description = "In CSV, put no apostrophe before text that a spreadsheet would run as a formula." };

    public string Path(ParseResult parsed) => parsed.GetValue(path)!;

    public NarrowType Narrow(ParseResult parsed) => parsed.GetValue(type) is NarrowType chosen ? chosen : NarrowType.None;

    public T Read<T>(ParseResult parsed, T options)
        where T : VectorJobOptions => (T)((VectorJobOptions)options with
        {
            Precision = parsed.GetValue(type) is Precision precision ? precision : null,
            OutputFormat = parsed.GetValue(format),
            KeepFormulas = parsed.GetValue(keepFormulas),
        });
}
