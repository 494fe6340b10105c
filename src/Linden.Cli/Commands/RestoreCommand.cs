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

    protected override int Run(ParseResult parsed, Terminal terminal, int threads)
    {
        (string inputPath, string recipePath) = (parsed.GetRequiredValue(input), parsed.GetValue(recipe)!);
        Destination destination = Destination.WithoutRecipe(inputPath, recipePath, outputOptions.Path(parsed), terminal);
        terminal.OutputIsTaken = destination.TakesStandardOutput;

        Projection map = RecipeFile.Load(recipePath, terminal, threads).Projection;
        if (map.RestoreRefusal is { } refusal)
        {
            throw new UsageException($"{recipePath}: {refusal}");
        }

        if (map.InputDimension > VectorReader.MaxDenseDimension)
        {
            throw new UsageException($"{recipePath}: restored vectors are dense, and {map.InputDimension:N0} dimensions "
                + $"are past the limit of {VectorReader.MaxDenseDimension:N0}.");
        }

        // The recipe says how the originals were read, which has no bearing on their images.
        ReadOptions reading = inputOptions.Read(parsed, threads) with { ExpectedWidth = map.OutputDimension };
        reading = reading with { Prescan = outputOptions.PrescanOf(parsed, destination, inputPath, reading) };
        using VectorReader reader = InputOptions.Open(inputPath, reading, terminal);
        if (reader.InputDimension != map.OutputDimension)
        {
            throw reader.Source.Invalid($"its vectors have {Wording.Count(reader.InputDimension, "dimension")}, "
                + $"but the map of {recipePath} gives {map.OutputDimension:N0}.");
        }

        var transform = new Transform(map, Restores: true);
        using VectorWriter writer = outputOptions.Create(parsed, destination, reader, transform.OutputDimension);
        transform.Stream(reader, writer, terminal, threads);
        long rows = writer.CommitWith(null);
        ReadingNotes.Report(reader, terminal);
        outputOptions.Report(parsed, destination, reader, writer, terminal);
        terminal.Result(
            fields => fields
                .Add("rows", rows)
                .Add("input_dim", reader.InputDimension)
                .Add("dim", map.InputDimension)
                .Add("method", map.Method.Name())
                .Add("dtype", Wording.Name(writer.Precision))
                .Add("output", destination.Output)
                .AddSkipped(reader),
            () =>
            [
                $"Restored {Wording.Count(rows, "vector")} from {Wording.Count(reader.InputDimension, "dimension")} "
                    + $"to {map.InputDimension:N0}: {OutputOptions.Describe(destination.Output, writer.Precision)}.",
                .. reader.Remarks,
                Loss(map),
            ]);
        return ExitStatus.Done;
    }

    private static string Loss(Projection map) => map.OutputDimension < map.InputDimension
        ? "These have the same projections as the originals, but only about "
            + $"{100.0 * map.OutputDimension / map.InputDimension:G3}% of their squared length. The rest is lost."
        : "The map dropped no dimension.";
}
