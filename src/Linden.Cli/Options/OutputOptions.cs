using System.CommandLine;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>The options of every command that writes vectors.</summary>
internal sealed class OutputOptions
{
    private readonly Option<string?> path =
        OptionTypes.Output("OUT", "The file to write, in the format of its extension; - for standard output.");

    private readonly Setting<Precision> precision =
        OptionTypes.Choice<Precision>("--dtype", "The type to work and write in; by default the smaller that holds the input.");

    private readonly Option<string?> format = OptionTypes.Text(
        "--output-format",
        "NAME",
        $"The output's format, if its name does not tell. One of: {string.Join(", ", VectorFiles.WritableFormats)}.");

    private readonly Option<bool> keepFormulas = KeepFormulas();

    public Option[] All => [path, precision, format, keepFormulas];

    public static Option<bool> KeepFormulas() =>
        new("--keep-formulas") { Description = "In CSV, put no apostrophe before text that a spreadsheet would run as a formula." };

    public string Path(ParseResult parsed) => parsed.GetValue(path)!;

    public T Read<T>(ParseResult parsed, T options)
        where T : VectorJobOptions => (T)((VectorJobOptions)options with
        {
            Precision = parsed.GetValue(precision),
            OutputFormat = parsed.GetValue(format),
            KeepFormulas = parsed.GetValue(keepFormulas),
        });
}
