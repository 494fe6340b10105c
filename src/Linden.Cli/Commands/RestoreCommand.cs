using System.CommandLine;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden restore: for each projected vector, the shortest vector that the map sends to it.</summary>
internal sealed class RestoreCommand : LindenCommand
{
    private const string Help =
        "Take projected vectors back to their first width. The originals are not recovered: each result is the shortest "
        + "vector with the same projection. From D dimensions to K, about K/D of a vector's squared length comes back, "
        + "and the rest is lost for good.";

    private readonly Argument<string> input = new("PROJECTED") { Description = "The projected vectors; - for standard input." };
    private readonly Option<string?> recipe = OptionTypes.Text("--using", "RECIPE", "The recipe of the map that made them.");
    private readonly OutputOptions outputOptions = new();
    private readonly InputOptions inputOptions = new();

    public RestoreCommand()
        : base("restore", Help)
    {
        Arguments.Add(input);
        recipe.Required = true;
        AddOptions([recipe, .. outputOptions.All, .. inputOptions.All]);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("Go back to the first width", "linden restore small.npy --using small.npy.linden.json -o restored.npy"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal)
    {
        string output = terminal.Output(outputOptions.Path(parsed));
        VectorJobOptions options = outputOptions.Read(parsed, terminal.Job(new VectorJobOptions { Input = inputOptions.Read(parsed) }));
        return terminal.Print(VectorFiles.Restore(parsed.GetRequiredValue(input), parsed.GetValue(recipe)!, output, options));
    }
}
