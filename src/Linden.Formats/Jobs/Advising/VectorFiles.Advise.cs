using System.Text;
using Linden.Reports;

namespace Linden.Formats;

/// <content>Finding how small a file's rows can go.</content>
public static partial class VectorFiles
{
    /// <summary>Measures recall against size on a file's own rows, and gives the commands that reach a recall.</summary>
    /// <param name="input">The vectors.</param>
    /// <param name="options">The recall, the metric, the queries, the report, and how to read.</param>
    public static JobResult<Advice> Advise(string input, AdviseFileOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(input);
        using var job = new Job(options ??= new());
        RequireOneFromPipe(input, options.Queries);
        string? reportPath = options.ReportPath;
        using OutputFile? page =
            reportPath is null ? null : Destination.OpenText(reportPath, "report", [(input, "input"), (options.Queries, "queries")]);
        using VectorReader reader = job.Open(input, job.Reading());
        using VectorReader? queryReader =
            options.Queries is null ? null : SearchInputs.OpenQueries(options.Queries, reader, job.Reading(), [], job);
        using FileRows? queries = queryReader is null ? null : FileRows.Of(queryReader, job);
        using FileRows rows = FileRows.Of(reader, job);
        ReadingNotes notes = ReadingNotes.Of(reader, job);
        ReadingNotes? queryNotes = queryReader is null ? null : ReadingNotes.Of(queryReader, job);
        if (queries is { Rows: 0 })
        {
            throw queryReader!.Source.Invalid("it holds no queries.");
        }

        Advice advice = WithNameInErrors(reader, () => Advice.Of(rows, Advising(input, reader, options, job), queries));

        // A table with a gene in each row is far taller than wide, and leaves little to reduce.
        if (advice.FewestDimensions is null && ReadingNotes.TransposeHint(reader) is { } hint)
        {
            job.Notice(hint);
        }

        page?.Write(0, Encoding.UTF8.GetBytes(advice.ToHtml(reader.Name)));
        page?.Commit();
        return new(
            job,
            advice,
            fields => notes.AddSkipped(advice.AddFields(fields).Add("report", reportPath)),
            () => advice.Lines(
            [
                .. queryNotes is null ? notes.Remarks : notes.NamedRemarks.Concat(queryNotes.NamedRemarks),
                .. page is null || IsStandardOutput(reportPath) ? [] : new[] { $"The report is in {reportPath}." },
            ]));
    }

    private static AdviceOptions Advising(string input, VectorReader reader, AdviseFileOptions options, Job job)
    {
        var usual = new AdviceOptions();
        (Stage? stage, int counted) = (null, 0);
        return new AdviceOptions
        {
            Metric = options.Metric ?? usual.Metric,
            Top = options.Top ?? usual.Top,
            Recall = options.Recall ?? usual.Recall,
            Seed = options.Seed,
            Threads = job.Threads,
            CancellationToken = job.CancellationToken,
            Files = new(input)
            {
                Queries = options.Queries,
                Reading = ReadArguments.Of(options.Input),
                HasOtherColumns = reader.Layout.Side.Any(),
            },
            OnStep = (done, total, next) =>
            {
                stage ??= job.Begin("Measuring", total, "step");
                stage.Status = next;
                stage.Advance(done - counted);
                counted = done;
            },
        };
    }
}
