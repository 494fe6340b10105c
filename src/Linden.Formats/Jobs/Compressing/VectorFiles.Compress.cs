namespace Linden.Formats;

/// <content>Coding a file's rows.</content>
public static partial class VectorFiles
{
    /// <summary>Codes a file of vectors in a few bytes each, and writes them with their ids and their code book.</summary>
    /// <param name="input">The vectors.</param>
    /// <param name="output">The .linden file, which <see cref="CodeIndex.Open"/> opens.</param>
    /// <param name="options">The size or the promise, the metric, and how to read.</param>
    public static JobResult<Codec> Compress(string input, string output, CompressFileOptions options)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(output);
        using var job = new Job(options);
        if (options.Append)
        {
            return Append(input, output, options, job);
        }

        RequireOneFromPipe(input, options.Queries);
        var choice = new CodecChoice(options, job);
        CodeOutput.RequireUsable(output, [(input, "input"), (options.Using, "file in use"), (options.Queries, "queries")]);
        CodeFileHeader? seen = IsStandardOutput(output) ? null : WritersLock.Peek(output);
        using VectorReader reader = job.Open(input, choice.Reading(job));
        CodeInput.RequireWidth(reader, NextCommand.Input(input, options.Input));
        choice.RequireServed(reader);
        using var file = new CodeOutput(output, reader.Source);
        using CodeInput? source = choice.NeedsNoRows && CodingPass.Streams(reader) ? null : new(reader, choice.Metric, job);
        for (Codec codec = choice.Make(source?.Rows, reader, job); ; file.Restart())
        {
            var writer = new CodeFileWriter(file.Write, codec.Book, CodeIds.Origin(reader));
            var placed = new PlacedCodes(writer, codec, reader);
            (CodeEvidence evidence, double? meanShare) = (choice.Terms, null);
            void Measure(RecallSample sample) =>
                (evidence, meanShare) = (sample.Measure(evidence, job), codec.Codes == CodeKind.Random ? sample.MeanShare() : 0);

            if (source is null)
            {
                CodingPass.Stream(reader, codec, placed, Measure, job);
            }
            else
            {
                var sample = new RecallSample(source.Rows, codec);
                Garbage.Release();
                CodingPass.Run(source, codec, placed, sample, job);
                double? kept = (evidence with { Errors = placed.Errors }).Epsilon(codec.Book, writer.Rows);
                if (options.Epsilon is { } asked && !(kept <= asked))
                {
                    int tried = codec.Bytes;
                    codec = choice.Finer(codec, kept);
                    job.Notice(
                        $"At {tried:N0} bytes, a row was coded too coarsely for ε = {asked}, so all were coded again at {codec.Bytes:N0}.");
                    continue;
                }

                Measure(sample);
            }

            choice.NoticePoints(writer.Rows, job);
            evidence.Errors = placed.Errors;

            // A recall among all the kept rows is the whole file's, since no search returns a skipped one.
            writer.Finish(evidence.RecallRows == placed.Rows ? evidence with { RecallRows = (int)writer.Rows } : evidence);
            file.Commit(seen, job);
            return new CompressWording(codec, placed.Rows, evidence, options, output)
            {
                FileRows = writer.Rows,
                FileBytes = file.Length,
                UnusualRows = placed.Errors.UnusualRows,
                Trial = choice.Trial,
                KindWasOpen = choice.IsOpen,
                WasNotKept = meanShare is null && placed.Rows > 0,
                MeanShare = meanShare ?? 0,
            }.Report(reader, choice, job);
        }
    }
}
