using System.Text;
using Linden.Reports;

namespace Linden.Formats;

/// <content>Measuring what coding did.</content>
public static partial class VectorFiles
{
    /// <summary>Measures a .linden file against the rows that it was made from.</summary>
    /// <param name="originalPath">The vectors as they were.</param>
    /// <param name="codesPath">Their codes.</param>
    /// <param name="options">The tolerance, the report, and how to read the original.</param>
    public static JobResult<CodeVerification> VerifyCodes(string originalPath, string codesPath, VerifyFileOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(originalPath);
        ArgumentNullException.ThrowIfNull(codesPath);
        using var job = new Job(options ??= new());
        if (options.Using is not null || options.ProjectedColumns.Count > 0)
        {
            throw new ArgumentException($"--using and --projected-column are for a projected file, but {codesPath} holds codes.");
        }

        string? reportPath = options.ReportPath;
        using OutputFile? page =
            reportPath is null ? null : Destination.OpenText(reportPath, "report", [(originalPath, "original"), (codesPath, "codes")]);
        using CodeIndex codes = CodeIndex.Open(codesPath, job.Threads);
        using VectorReader reader =
            job.Open(originalPath, job.Reading() with { EarlierInput = codes.Origin.Input, ExpectedBy = codesPath });
        CodeVerification.RequireAlike(reader.Name, reader.Rows, reader.InputDimension, codesPath, codes, options.Metric);
        using RowIds ids = new(reader);
        using FileRows kept = FileRows.Of(reader, job, ids);

        // Compressing gave each skipped row a place, as a removed row.
        using var placed = new PlacedRows(kept, [.. reader.SkippedVectors]);
        bool isPlaced = placed.Rows > kept.Rows && placed.Rows == codes.Rows && reader.SkippedVectors.All(codes.IsRemoved);
        RowSource original = isPlaced ? placed : kept;
        ReadingNotes notes = ReadingNotes.Of(reader, job);
        CodeVerification.RequireAlike(reader.Name, original.Rows, original.Width, codesPath, codes, options.Metric);
        long Place(long row) => isPlaced ? placed.PlaceOf(row) : row;
        if (codes.HasIds && ids.Differing(row => codes.IdOf(Place(row)).ToString(), kept.Rows) is { } differing)
        {
            job.Notice($"Row {Place(differing)} has the id {Excerpt.Quote(ids.Of(differing)!)} in {reader.Name}, but "
                + $"{Excerpt.Quote(codes.IdOf(Place(differing)).ToString())} in {codesPath}. Rows are compared by position, not by id.");
        }

        CodeVerification result = CodeVerification.Of(original, codes, Measuring((double)original.Rows * original.Rows, options, job));
        page?.Write(0, Encoding.UTF8.GetBytes(result.ToHtml(reader.Name, codesPath)));
        page?.Commit();
        return new(
            job,
            result,
            fields => notes.AddSkipped(result.AddFields(fields).Add("report", reportPath)),
            () =>
            [
                .. result.Lines(),
                .. notes.NamedRemarks,
                .. page is null || IsStandardOutput(reportPath) ? [] : new[] { $"The report is in {reportPath}." },
            ])
        { Holds = result.Holds ?? true };
    }
}
