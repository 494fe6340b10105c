namespace Linden.Formats;

/// <content>Coding a file's rows.</content>
public static partial class VectorFiles
{
    private const int CodeBytesAtOnce = 1 << 20, NumbersCodedAtOnce = 1 << 24;

    /// <summary>Codes a file of vectors in a few bytes each, and writes them with their ids and their code book.</summary>
    /// <param name="input">The vectors.</param>
    /// <param name="output">The .linden file, which <see cref="CodeIndex.Open"/> opens.</param>
    /// <param name="options">The size or the promise, the metric, and how to read.</param>
    public static JobResult<Codec> Compress(string input, string output, CompressFileOptions options)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(output);
        using var job = new Job(options);
        var choice = new CodecChoice(options, job);
        CodeOutput.RequireUsable(output, [(input, "input"), (options.Using, "file in use")]);
        using VectorReader reader = job.Open(input, choice.Reading(job));
        CodeInput.RequireWidth(reader, input);
        choice.RequireServed(reader);
        using var file = new CodeOutput(output, reader.Source);
        using var source = new CodeInput(reader, choice.Metric, job);
        long rows = source.Rows.Rows;
        if (reader.SkippedVectors.Count > 0)
        {
            job.Notice("The .linden file numbers its rows without the skipped ones, so a search's row numbers will not be the input's.");
        }

        for (Codec codec = choice.Make(source.Rows, job); ; file.Restart())
        {
            var writer = new CodeFileWriter(file.Write, codec.Book, CodeIds.Origin(reader));
            var sample = new RecallSample(source.Rows, codec);
            Garbage.Release();
            CodeEvidence evidence = choice.Terms with { Errors = Encode(source, codec, writer, sample, job) };
            double? kept = evidence.Epsilon(codec.Book, rows);
            if (options.Epsilon is { } asked && !(kept <= asked))
            {
                int tried = codec.Bytes;
                codec = choice.Finer(codec, kept);
                job.Notice(
                    $"At {tried:N0} bytes, a row was coded too coarsely for ε = {asked}, so all were coded again at {codec.Bytes:N0}.");
                continue;
            }

            writer.Finish(evidence = sample.Measure(evidence, job));
            var wording = new CompressWording(codec, rows, evidence, options, output)
            {
                FileBytes = file.Length,
                KindWasOpen = choice.IsOpen,
                MeanShare = codec.Codes == CodeKind.Random ? sample.MeanShare() : 0,
            };
            file.Commit(job.CancellationToken);
            return wording.Report(reader, choice, job);
        }
    }

    private static CodeErrors Encode(CodeInput source, Codec codec, CodeFileWriter writer, RecallSample sample, Job job)
    {
        long rows = source.Rows.Rows;
        Stage stage = job.Begin("Coding", rows, "row");
        int piece = Sizes.RoundUp(
            Math.Clamp(CodeBytesAtOnce / codec.Bytes, 1, NumbersCodedAtOnce / codec.InputDimension),
            RowEncoder.PieceRows(codec.Book) * job.Threads);
        byte[] room = new byte[Math.Min(piece, rows) * codec.Bytes];
        CodeErrors errors = default;
        for (long first = 0; first < rows; first += piece)
        {
            int count = (int)Math.Min(piece, rows - first);
            Span<byte> codes = room.AsSpan(0, count * codec.Bytes);
            errors = errors.With(codec.Encode(source.Rows, first, codes, job.Threads));
            writer.Add(codes, source.Ids(first, count));
            sample.Offer(first, codes);
            stage.Advance(count);
        }

        return errors;
    }
}
