using System.CommandLine;
using System.Text;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden project: streams a file of vectors through a map, and keeps the map's recipe.</summary>
internal sealed class ProjectCommand : LindenCommand
{
    private readonly Argument<string> input = new("IN") { Description = "A file of vectors, a folder of shards, or - for a pipe." };

    private readonly Option<string?> recipePath =
        OptionTypes.Text("--recipe", "FILE", "Where to keep the map for --using. [default: OUT.linden.json]");

    private readonly OutputOptions outputOptions = new();
    private readonly MapOptions mapOptions = new();
    private readonly InputOptions inputOptions = new();

    public ProjectCommand()
        : base("project", "Make a file of vectors smaller, and keep their distances.")
    {
        Arguments.Add(input);
        AddOptions([.. outputOptions.All, .. mapOptions.All, recipePath, .. inputOptions.All]);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("Keep every squared distance within 30%", "linden project vectors.npy -o small.npy --eps 0.3"),
        ("Go to 256 dimensions, by the fastest method", "linden project vectors.npy -o small.npy --dim 256"),
        ("Give later queries the same map", "linden project queries.npy -o small-queries.npy --using small.npy.linden.json"),
        ("Work in a pipe", "cat vectors.npy | linden project - -o - --dim 256 --recipe map.json > small.npy"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal, int threads)
    {
        string inputPath = parsed.GetRequiredValue(input);
        string? usedPath = mapOptions.Validate(parsed);
        Destination destination =
            Destination.Settle(inputPath, usedPath, outputOptions.Path(parsed), parsed.GetValue(recipePath), terminal);
        terminal.OutputIsTaken = destination.TakesStandardOutput;

        // Reading a sparse file and making a map can take seconds, so whatever can be refused is refused first.
        Prescan prescan = outputOptions.PrescanOf(parsed, destination, inputPath, inputOptions.Read(parsed, threads));
        Recipe? used = usedPath is null ? null : RecipeFile.Load(usedPath, terminal, threads);
        ReadOptions reading = inputOptions.Read(parsed, threads, used) with { Prescan = prescan | mapOptions.PrescanOf(parsed) };
        using VectorReader reader = InputOptions.Open(inputPath, reading, terminal);
        MapChoice? choice = used is null ? mapOptions.Choose(parsed, reader, terminal) : null;
        Recipe recipe = used ?? Make(choice!, reader, terminal, threads);
        Projection map = recipe.Projection;
        RecipeFile.RequireWidth(reader, reading, map, usedPath);

        Precision? needed = map.Evidence is { CheckedInFloat64: true } ? Precision.Float64 : null;
        using VectorWriter writer = outputOptions.Create(parsed, destination, reader, map.OutputDimension, needed);
        using OutputFile? recipeFile = destination.Recipe is null ? null : new OutputFile(destination.Recipe);
        SpotCheck? spots = terminal is { Quiet: true, Json: false } ? null : new SpotCheck(reader, map.OutputDimension);
        long rows = new Transform(map, Spots: spots).Stream(reader, writer, terminal, threads);
        if (choice is { Plan: null, PlanFor: { } planFor } && rows > 1)
        {
            // Only now is the number of rows known.
            choice = choice with { Plan = planFor(rows) };
            recipe = new Recipe(map) { Input = recipe.Input, Plan = Promised(choice) };
        }

        recipeFile?.Write(0, Encoding.UTF8.GetBytes(recipe.ToJson()));
        writer.CommitWith(recipeFile);

        ReadingNotes.Report(reader, terminal, used);
        outputOptions.Report(parsed, destination, reader, writer, terminal);
        var result = new ProjectResult(reader, rows, writer, recipe, choice, destination, usedPath, spots?.Measure());
        result.Report(terminal);
        return ExitStatus.Done;
    }

    private static Recipe Make(MapChoice choice, VectorReader reader, Terminal terminal, int threads)
    {
        using var bar = new ProgressBar(terminal, "Making the map", total: null, "step");
        var options = new ProjectionOptions { Threads = threads, NonZeros = choice.NonZeros };
        return new Recipe(Projection.Create(choice.Method, reader.InputDimension, choice.Dimension, choice.Seed, options))
        {
            Input = reader.RecipeInput,
            Plan = Promised(choice),
        };
    }

    private static Plan? Promised(MapChoice choice) => choice.Plan is { Epsilon: not double.NaN } ? choice.Plan : null;
}
