namespace Linden.Formats;

/// <content>Taking images back to their first width.</content>
public static partial class VectorFiles
{
    /// <summary>Decodes a .linden file; or writes, for each projected vector, the shortest vector that the map sends to it.</summary>
    /// <param name="input">The .linden file, or the projected vectors.</param>
    /// <param name="output">Where the restored vectors go.</param>
    /// <param name="options">The recipe of projected vectors, and how to read and write.</param>
    public static JobResult Restore(string input, string output, RestoreFileOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(output);
        using var job = new Job(options ??= new());
        if (options.Using is not { } recipePath)
        {
            return RestoreCodes(input, output, options, job);
        }

        Destination destination = Destination.WithoutRecipe(input, recipePath, output);
        Projection map = RecipeFile.Load(recipePath, job).Projection;
        if (map.RestoreRefusal is { } refusal)
        {
            throw new ArgumentException($"{recipePath}: {refusal}");
        }

        if (map.InputDimension > VectorReader.MaxDenseDimension)
        {
            throw new ArgumentException($"{recipePath}: restored vectors are dense, and {map.InputDimension:N0} dimensions "
                + $"are past the limit of {VectorReader.MaxDenseDimension:N0}.");
        }

        // The recipe says how the originals were read, which has no bearing on their images.
        var vectors = new VectorOutput(destination, input, options);
        using VectorReader reader = job.Open(input, job.Reading() with
        {
            ExpectedWidth = map.OutputDimension,
            ExpectedNarrowType = map.Output.NarrowType,
            Prescan = vectors.Prescan,
        });
        if (reader.InputDimension != map.OutputDimension)
        {
            throw reader.Source.Invalid($"its vectors have {Wording.Count(reader.InputDimension, "dimension")}, "
                + $"but the map of {recipePath} gives {map.OutputDimension:N0}.");
        }

        var transform = new Transform(map, Restores: true);
        using VectorWriter writer = vectors.Create(reader, transform.OutputDimension);
        transform.Stream(reader, writer, job);
        long rows = writer.CommitWith(null);
        ReadingNotes notes = ReadingNotes.Of(reader, job);
        vectors.Report(reader, writer, job);
        return new(
            job,
            fields => notes.AddSkipped(fields
                .Add("rows", rows)
                .Add("input_dim", (long)map.OutputDimension)
                .Add("dim", map.InputDimension)
                .Add("method", map.Method.Name())
                .Add("dtype", Wording.Name(writer.Precision))
                .Add("output", destination.Output)),
            () =>
            [
                $"Restored {Wording.Count(rows, "vector")} from {Wording.Count(map.OutputDimension, "dimension")} "
                    + $"to {map.InputDimension:N0}: {VectorOutput.Describe(destination.Output, writer.Precision)}.",
                Loss(map),
                .. Undone(map.Output),
                NextCommand.Lines("see what their distances lost", $"verify ORIGINAL {NextCommand.Word(output, "RESTORED")}"),
                .. notes.Remarks,
            ]);
    }

    private static IEnumerable<string> Undone(OutputForm form)
    {
        if (OutputWording.TypeName(form) is { } type)
        {
            yield return (form.Scale is { } scale ? $"int8's scale of {scale:G6} was undone. " : "") + $"The rounding to {type} remains.";
        }

        if (form.Normalize)
        {
            yield return "The images were normalised, so the originals' lengths are lost too: only directions come back.";
        }
    }

    private static string Loss(Projection map) => map.OutputDimension < map.InputDimension
        ? map.Method == ProjectionMethod.Fitted
            ? "These have the same projections as the originals. What lay outside the map's directions is lost."
            : "These have the same projections as the originals, but only about "
                + $"{100.0 * map.OutputDimension / map.InputDimension:G3}% of their squared length. The rest is lost."
        : "The map dropped no dimension.";
}
