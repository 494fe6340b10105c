namespace Linden.Formats;

/// <content>Making a map from a file.</content>
public static partial class VectorFiles
{
    /// <summary>Finds a small map that holds every pair of a file's rows, or their nearest neighbours, and keeps its recipe.</summary>
    /// <param name="input">The vectors.</param>
    /// <param name="recipePath">Where to keep the map.</param>
    /// <param name="options">The tolerance, width or recall, the kind of map, and how to read.</param>
    public static JobResult<Recipe> Fit(string input, string recipePath, FitFileOptions options)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(recipePath);
        using var job = new Job(options);
        if (new object?[] { options.Epsilon, options.OutputDimension, options.Recall }.Count(goal => goal is not null) != 1)
        {
            throw new ArgumentException("Give one of --eps (such as 0.2), --dim (such as 256) and --recall (such as 0.95).");
        }

        if (options.Epsilon is not { } epsilon)
        {
            return FitNeighbours(input, recipePath, options, job);
        }

        if (options.Metric is not null || options.Queries is not null || options.Top is not null)
        {
            throw new ArgumentException("--metric, --queries and --top go with --dim or --recall, not with --eps.");
        }

        if (options.Refine && options.Method is not null)
        {
            throw new ArgumentException("--refine cannot go with --method, whose map is settled by its seed.");
        }

        using OutputFile file = Destination.OpenText(recipePath, "recipe", [(input, "input")]);
        using VectorReader reader = job.Open(input, job.Reading());
        Projection map = FitMap(reader, epsilon, options, job);
        var recipe = new Recipe(map) { Input = reader.RecipeInput };
        RecipeFile.Write(recipe, file);
        file.Commit();

        ReadingNotes notes = ReadingNotes.Of(reader, job);
        FitEvidence evidence = map.Evidence!;
        bool reduces = map.OutputDimension < map.InputDimension;
        if (!reduces)
        {
            job.Notice($"The map's {Wording.Count(map.OutputDimension, "dimension")} are not below the input's "
                + $"{map.InputDimension:N0}, so projecting would save nothing. A larger --eps may help."
                + $" {ReadingNotes.TransposeHint(reader)}".TrimEnd());
        }

        return new(
            job,
            recipe,
            fields => notes.AddSkipped(FitWording.AddEvidence(map.AddShape(fields), map)
                .Add("reduces", reduces)
                .Add("recipe", recipePath)),
            () =>
            [
                $"Fitted a map from {Wording.Count(map.InputDimension, "dimension")} to {map.OutputDimension:N0}, "
                    + $"after trying {Wording.Count(evidence.Draws, "map")}.",
                .. notes.Remarks,
                $"The method is {map.Method.Name()} ({RecipeFile.Parameters(map)}).",
                .. FitWording.Lines(map),
                .. IsStandardOutput(recipePath) ? [] : new[] { NextCommand.UseMap("use it", recipePath) },
            ]);
    }

    private static Projection FitMap(VectorReader reader, double epsilon, FitFileOptions options, Job job)
    {
        using FileRows rows = FileRows.Of(reader, job);
        Stage stage = job.Begin("Fitting", total: null, "map");
        var fitting = new FitOptions
        {
            Method = options.Method,
            Refine = options.Refine,
            Seed = options.Seed,
            MaxRows = options.MaxRows ?? FitOptions.DefaultMaxRows,
            Threads = job.Threads,
            CancellationToken = job.CancellationToken,
            Tried = best =>
            {
                stage.Status = best > 0 ? $"{Wording.Count(best, "dimension")} will do" : null;
                stage.Advance(1);
            },
        };
        bool float64 = (options.Precision ?? reader.Precision) == Precision.Float64;
        return WithNameInErrors(reader, () => Projection.Fit(rows, epsilon, float64, fitting));
    }
}
