namespace Linden.Formats;

/// <content>Learning a map for nearest neighbours from a file.</content>
public static partial class VectorFiles
{
    private static JobResult<Recipe> FitNeighbours(string input, string recipePath, FitFileOptions options, Job job)
    {
        if (options.Method is not null || options.Refine || options.MaxRows is not null || options.Precision is not null)
        {
            throw new ArgumentException("--method, --refine, --max-rows and --dtype go with --eps, not with --dim or --recall.");
        }

        RequireOneFromPipe(input, options.Queries);
        using OutputFile file = Destination.OpenText(recipePath, "recipe", [(input, "input"), (options.Queries, "queries")]);
        ReadOptions reading = job.Reading();
        using VectorReader reader = job.Open(input, reading);
        using VectorReader? queryReader = options.Queries is { } path ? SearchInputs.OpenQueries(path, reader, reading, [], job) : null;
        Projection map = LearnMap(reader, queryReader, options, job);
        var recipe = new Recipe(map) { Input = reader.RecipeInput };
        RecipeFile.Write(recipe, file);
        file.Commit();

        ReadingNotes notes = ReadingNotes.Of(reader, job);
        ReadingNotes? queryNotes = queryReader is null ? null : ReadingNotes.Of(queryReader, job);
        NeighbourEvidence evidence = map.NeighbourEvidence!;
        bool reduces = map.OutputDimension < map.InputDimension;
        if (!reduces)
        {
            job.Notice("The map is as wide as the input, so projecting would save nothing. linden compress may.");
        }

        return new(
            job,
            recipe,
            fields => notes.AddSkipped(NeighbourWording.AddEvidence(map.AddShape(fields), evidence)
                .Add("reduces", reduces)
                .Add("recipe", recipePath)),
            () =>
            [
                $"Learnt a map from {Wording.Count(map.InputDimension, "dimension")} to {map.OutputDimension:N0}"
                    + (options.Recall is { } recall ? $", the narrowest found for a recall of {recall}." : "."),
                .. NeighbourWording.Lines(evidence, map.Output),
                .. notes.Remarks,
                .. queryNotes?.Remarks ?? [],
                .. IsStandardOutput(recipePath) ? [] : new[] { NextCommand.UseMap("use it, on rows and queries", recipePath) },
            ]);
    }

    private static Projection LearnMap(VectorReader reader, VectorReader? queryReader, FitFileOptions options, Job job)
    {
        using FileRows? queries = queryReader is null ? null : FileRows.Of(queryReader, job);
        using FileRows rows = FileRows.Of(reader, job, scattered: true);
        Stage stage = job.Begin("Fitting", total: null, "map");
        var fitting = new NeighbourFitOptions
        {
            OutputDimension = options.OutputDimension,
            Recall = options.Recall,
            Metric = options.Metric ?? Metric.L2,
            Top = options.Top ?? SearchOptions.DefaultTop,
            Seed = options.Seed,
            Threads = job.Threads,
            CancellationToken = job.CancellationToken,
            Tried = _ => stage.Advance(1),
        };
        return WithNameInErrors(reader, () => Projection.FitNeighbours(rows, fitting, queries));
    }
}
