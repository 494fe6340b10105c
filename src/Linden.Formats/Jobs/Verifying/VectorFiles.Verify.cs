using System.Text;
using Linden.Reports;

namespace Linden.Formats;

/// <content>Measuring what a projection did.</content>
public static partial class VectorFiles
{
    /// <summary>Measures what a projection did to every pair of rows.</summary>
    /// <param name="originalPath">The vectors as they were.</param>
    /// <param name="projectedPath">The same rows, made smaller by Linden or by any other tool.</param>
    /// <param name="options">The tolerance, the report, and how to read.</param>
    public static JobResult<Verification> Verify(string originalPath, string projectedPath, VerifyFileOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(originalPath);
        ArgumentNullException.ThrowIfNull(projectedPath);
        using var job = new Job(options ??= new());
        RequireOneFromPipe(originalPath, projectedPath);
        var recipe = new VerifyRecipe(options.Using, projectedPath, job);
        string? reportPath = options.ReportPath;
        (string?, string)[] inputs = [(originalPath, "original"), (projectedPath, "projected file"), (recipe.Path, "recipe")];
        using OutputFile? page = reportPath is null ? null : Destination.OpenText(reportPath, "report", inputs);

        recipe.Load();
        var imageReading = new ReadOptions
        {
            Threads = job.Threads,
            Columns = options.ProjectedColumns,
            ExpectedWidth = recipe.Recipe?.Projection.OutputDimension,
            ExpectedNarrowType = recipe.Form.NarrowType,
        };
        using VectorReader images = job.Open(projectedPath, imageReading);
        recipe.Match(images);
        using VectorReader reader = recipe.OpenOriginal(originalPath, images.Rows);
        RequireSameRows(reader, reader.Rows, images, images.Rows);
        using RowIds ids = new(reader), imageIds = new(images);
        using FileRows original = FileRows.Of(reader, job, ids);
        using FileRows projected = FileRows.Of(images, job, imageIds);
        ReadingNotes notes = ReadingNotes.Of(reader, job, recipe.Recipe);
        RequireSameRows(reader, original.Rows, images, projected.Rows);
        recipe.Confirm(original, projected, images.Name);
        if (ids.Differing(imageIds.Of, original.Rows) is { } differing)
        {
            job.Notice($"Row {differing} has the id {Excerpt.Quote(ids.Of(differing)!)} in {reader.Name}, but "
                + $"{Excerpt.Quote(imageIds.Of(differing)!)} in {images.Name}. Rows are compared by position, not by id.");
        }

        if (projected.Width > original.Width && recipe.Recipe is null)
        {
            job.Notice($"{images.Name} is wider than {reader.Name}. If it is the original, name it first.");
        }

        options = options with { Metric = options.Metric ?? recipe.Recipe?.Projection.NeighbourEvidence?.Metric };
        OutputForm form = recipe.Form;
        Verification result = Verification.Of(
            ScaledRows.Originals(original, form), ScaledRows.Images(projected, form), Measuring(
                original.Rows * (original.Rows - 1.0) / 2, options, job));
        var named = new Dictionary<long, string?>();
        foreach (PairRatio pair in result.NamedPairs)
        {
            named[pair.First] = ids.Of(pair.First) ?? imageIds.Of(pair.First);
            named[pair.Second] = ids.Of(pair.Second) ?? imageIds.Of(pair.Second);
        }

        var findings = new VerifyFindings(
            result, reader.Name, images.Name, original.Width, projected.Width, options.Epsilon, recipe.Recipe, row => named[row]);
        page?.Write(0, Encoding.UTF8.GetBytes(HtmlReport.Render(findings)));
        page?.Commit();

        string[] next = page is null ? ["For a page with plots, verify again with --report report.html."]
            : IsStandardOutput(reportPath) ? []
            : [$"The report is in {reportPath}."];
        var imageNotes = new ReadingNotes(images);
        return new(
            job,
            result,
            fields => notes.AddSkipped(
                OutputWording.Add(VerifyFields.Add(fields, findings), form).Add("recipe", recipe.Path).Add("report", reportPath)),
            () =>
            [
                .. TerminalReport.Lines(findings, next),
                .. notes.NamedRemarks,
                .. imageNotes.NamedRemarks,
            ])
        { Holds = findings.Holds };
    }

    private static VerifyOptions Measuring(double all, VerifyFileOptions options, Job job)
    {
        bool samples = options.SamplePairs < all;
        Stage stage = job.Begin("Checking", samples ? options.SamplePairs : (long)all, "pair");
        return new VerifyOptions
        {
            Epsilon = options.Epsilon,
            SamplePairs = options.SamplePairs,
            Metric = options.Metric,
            Seed = options.Seed,
            Threads = job.Threads,
            CancellationToken = job.CancellationToken,
            Advance = samples ? stage.Advance : new Forecast(all, stage, job).Advance,
        };
    }

    private static void RequireSameRows(VectorReader original, long? rows, VectorReader projected, long? images)
    {
        if (rows is { } before && images is { } after && before != after)
        {
            throw new ArgumentException(
                $"{original.Name} has {Wording.Count(before, "vector")}, but {projected.Name} has {after:N0}. "
                + "They must be the same rows, in the same order."
                + (original.InputDimension == after ? " If the original is the other way round, --transpose settles that." : ""));
        }
    }
}
