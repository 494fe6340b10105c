namespace Linden.Formats;

/// <content>Coding a file's rows onto the end of a .linden file.</content>
public static partial class VectorFiles
{
    private static JobResult<Codec> Append(string input, string output, CompressFileOptions options, Job job)
    {
        if (IsStandardOutput(output) || FileIdentity.IsSpecial(output) || !File.Exists(output))
        {
            throw new ArgumentException($"--append adds to a .linden file, and {output} is not one. Leave it out to make a new file.");
        }

        CodeOutput.RequireUsable(output, [(input, "input")]);
        using var file = new CodeAppender(output, () => job.Notice(CodeOutput.Waiting(output)), job.CancellationToken);
        var choice = new CodecChoice(options, job, (output, file));
        using VectorReader reader = job.Open(input, choice.Reading(job));
        choice.RequireServed(reader);
        RequireSameIds(reader, file, output, options);
        var placed = new PlacedCodes(file.Writer, file.Codec, reader);
        if (CodingPass.Streams(reader))
        {
            CodingPass.Stream(reader, file.Codec, placed, measure: null, job);
        }
        else
        {
            using var source = new CodeInput(reader, choice.Metric, job);
            CodingPass.Run(source, file.Codec, placed, sample: null, job);
        }

        choice.NoticePoints(file.Writer.Rows, job);
        CodeEvidence evidence = choice.Terms with { Errors = file.Header.Evidence.Errors.With(placed.Errors) };
        job.CancellationToken.ThrowIfCancellationRequested();
        file.Commit(evidence);
        return new CompressWording(file.Codec, placed.Rows, evidence, options, output)
        {
            FileRows = file.Writer.Rows,
            FileBytes = file.Writer.Length,
            FirstRow = file.Header.Rows,
            UnusualRows = placed.Errors.UnusualRows,
        }.Report(reader, choice, job);
    }

    private static void RequireSameIds(VectorReader reader, CodeAppender file, string output, CompressFileOptions options)
    {
        (CodeOrigin given, CodeOrigin stored) = (CodeIds.Origin(reader), file.Origin);
        bool hasIds = file.Header.Rows > 0 ? file.HasIds : given.IdColumn is not null;
        string? fault = (given.IdColumn, hasIds) switch
        {
            (null, true) => $"its rows have no ids, but those of {output} do. --id-column names their column.",
            ({ } name, false) => $"its rows have ids, in {Excerpt.Quote(name)}, but those of {output} have none.",
            ({ } name, _) when stored.IdColumn is { } other && name != other && options.Input.IdColumn is null =>
                $"its ids would come from {Excerpt.Quote(name)}, but those of {output} came from {Excerpt.Quote(other)}. "
                + "Name their column with --id-column.",
            (not null, _) when stored.IdType is { } type && given.IdType != type =>
                $"its ids have the type {given.IdType}, but those of {output} have the type {type}.",
            _ => null,
        };
        if (fault is not null)
        {
            throw reader.Source.Invalid($"{fault}");
        }
    }
}
