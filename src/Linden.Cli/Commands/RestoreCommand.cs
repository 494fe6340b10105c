using System.CommandLine;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden restore: decodes codes; or gives, for each projected vector, the shortest vector that the map sends to it.</summary>
internal sealed class RestoreCommand : LindenCommand
{
    private readonly Argument<string> input = new("IN") { Description = "A .linden file, or projected vectors; - for standard input." };

    private readonly Option<string?> recipe = OptionTypes.Text(
        "--using",
        "RECIPE",
        "For projected vectors, the recipe of their map. Each gives the shortest vector with the same projection: "
        + "from D dimensions to K, about K/D of its squared length comes back.");

    private readonly OutputOptions outputOptions = new();
    private readonly InputOptions inputOptions = new();

    public RestoreCommand()
        : base("restore", "Decode a .linden file, or widen projected vectors again. The originals are not recovered.")
    {
        Arguments.Add(input);
        AddOptions([recipe, .. outputOptions.All, .. inputOptions.All]);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("Decode codes, with their ids", "linden restore vectors.linden -o restored.csv"),
        ("Go back to the first width", "linden restore small.npy --using small.npy.linden.json -o restored.npy"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal)
    {
        string output = terminal.Output(outputOptions.Path(parsed));
        RestoreFileOptions options = terminal.Job(new RestoreFileOptions
        {
            Using = parsed.GetValue(recipe),
            Input = inputOptions.Read(parsed),
        });
        return terminal.Print(VectorFiles.Restore(parsed.GetRequiredValue(input), output, outputOptions.Read(parsed, options)));
    }
}
