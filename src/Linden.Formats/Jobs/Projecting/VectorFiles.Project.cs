namespace Linden.Formats;

/// <content>Streaming a file through a map.</content>
public static partial class VectorFiles
{
    /// <summary>Projects a file of vectors, with its ids and other columns, and keeps the map's recipe.</summary>
    /// <param name="input">The vectors.</param>
    /// <param name="output">Where their images go.</param>
    /// <param name="options">The map, and how to read and write.</param>
    public static JobResult<Recipe> Project(string input, string output, ProjectFileOptions options)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(output);
        using var job = new Job(options);

        // Reading a sparse file and making a map can take seconds, so whatever can be refused is refused first.
        MapChoice.Validate(options);
        Destination destination = Destination.Settle(input, options.Using, output, options.RecipePath);
        var vectors = new VectorOutput(destination, input, options);
        Recipe? used = options.Using is null ? null : RecipeFile.Load(options.Using, job);
        OutputForm form = OutputChoice.Of(options, used, vectors, destination);
        bool counts = options is { Epsilon: not null, Points: null };
        ReadOptions reading = job.Reading(used) with { Prescan = vectors.Prescan | (counts ? Prescan.Rows : Prescan.None) };
        using var source = new RestartableInput(input, reading, job);
        VectorReader reader = source.Open(again: form.LacksScale);
        MapChoice? choice = used is null ? MapChoice.Of(options, input, reader, job) : null;
        Recipe recipe = used ?? Make(choice!, reader, job);
        Projection map = recipe.Projection;
        RecipeFile.RequireWidth(reader, reading, map, options.Using);

        Precision? needed = map.Evidence is { CheckedInFloat64: true } ? Precision.Float64 : null;
        if (form.LacksScale)
        {
            form = OutputChoice.WithScale(form, reader, map, vectors.PrecisionFor(reader, needed, form.NarrowType), job);
            reader = source.Open(again: false);
        }

        map = map.WithOutput(form);
        recipe = new Recipe(map) { Input = recipe.Input, Plan = recipe.Plan };
        using VectorWriter writer = vectors.Create(reader, map.OutputDimension, needed, narrow: form.NarrowType);
        using OutputFile? recipeFile = destination.Recipe is null ? null : new OutputFile(destination.Recipe);
        SpotCheck? spots = options.SpotCheck ? new SpotCheck(reader, map.OutputDimension) : null;
        var transform = new Transform(map, Spots: spots);
        long rows = transform.Stream(reader, writer, job);
        if (choice is { Plan: null, PlanFor: { } planFor } && rows > 1)
        {
            // Only now is the number of rows known.
            choice = choice with { Plan = planFor(rows) };
            recipe = new Recipe(map) { Input = recipe.Input, Plan = choice.Promise };
        }

        if (recipeFile is not null)
        {
            RecipeFile.Write(recipe, recipeFile);
        }

        writer.CommitWith(recipeFile);
        ReadingNotes notes = ReadingNotes.Of(reader, job, used);
        vectors.Report(reader, writer, job);
        OutputChoice.Warn(form, transform.Tally, job);
        return new ProjectWording(notes, rows, writer.Precision, recipe, choice, destination, options.Using, spots?.Measure())
        {
            Tally = transform.Tally,
            InputWords = NextCommand.Input(input, options.Input, "ORIGINAL"),
        }.Report(job);
    }

    private static Recipe Make(MapChoice choice, VectorReader reader, Job job)
    {
        job.Begin("Making the map", total: null, "step");
        var options = new ProjectionOptions { Threads = job.Threads, NonZeros = choice.NonZeros };
        return new Recipe(Projection.Create(choice.Method, reader.InputDimension, choice.Dimension, choice.Seed, options))
        {
            Input = reader.RecipeInput,
            Plan = choice.Promise,
        };
    }
}
