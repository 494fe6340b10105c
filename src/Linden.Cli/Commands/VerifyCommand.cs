using System.CommandLine;
using System.Text;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden verify: measures what a projection did to every pair of rows.</summary>
internal sealed class VerifyCommand : LindenCommand
{
    private readonly Argument<string> originalPath =
        new("ORIGINAL") { Description = "The vectors as they were; - for standard input. The input options are for this file." };

    private readonly Argument<string> projectedPath =
        new("PROJECTED") { Description = "The same rows, made smaller by Linden or by any other tool." };

    private readonly Setting<double> epsilon = OptionTypes.Fraction(
        "--eps", "E", "Count the pairs whose squared distance changed by more than this share; exit with 1 if there are any.");

    private readonly Setting<long> sample = OptionTypes.Count("--sample", "PAIRS", "Check only this many random pairs.");
    private readonly Setting<ulong> seed = OptionTypes.Seed("the sampled pairs, triangles and queries");
    private readonly Option<string?> report = OptionTypes.Text("--report", "FILE.html", "Also write a page with plots.");

    private readonly Option<string?> recipePath = OptionTypes.Text(
        "--using", "RECIPE", "Tells how the original was read, and what to expect. [default: PROJECTED.linden.json, if there]");

    private readonly Option<string[]> projectedColumns =
        new("--projected-column") { HelpName = "NAME", Description = "As --column, for the projected file." };

    private readonly InputOptions inputOptions = new();

    public VerifyCommand()
        : base("verify", "Measure how well a projection kept every distance.")
    {
        Arguments.Add(originalPath);
        Arguments.Add(projectedPath);
        AddOptions([epsilon, sample, seed, report, recipePath, projectedColumns, .. inputOptions.All]);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("Check that every squared distance stayed within 30%", "linden verify vectors.npy small.npy --eps 0.3"),
        ("Make a page to look at", "linden verify vectors.npy small.npy --report report.html"),
        ("Check a million pairs of a large file", "linden verify vectors.npy small.npy --sample 1e6"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal, int threads)
    {
        (string before, string after) = (parsed.GetRequiredValue(originalPath), parsed.GetRequiredValue(projectedPath));
        if (before == FileIdentity.Standard && after == FileIdentity.Standard)
        {
            throw new UsageException("Only one of the two files can come from standard input.");
        }

        var recipe = new VerifyRecipe(parsed.GetValue(recipePath), after, terminal);
        string? reportPath = parsed.GetValue(report);
        (string?, string)[] inputs = [(before, "original"), (after, "projected file"), (recipe.Path, "recipe")];
        using OutputFile? page = reportPath is null ? null : Destination.OpenText(reportPath, "report", inputs, terminal);

        recipe.Load(threads);
        var imageReading = new ReadOptions
        {
            Threads = threads,
            Columns = parsed.GetValue(projectedColumns) ?? [],
            ExpectedWidth = recipe.Recipe?.Projection.OutputDimension,
        };
        using VectorReader images = InputOptions.Open(after, imageReading, terminal);
        recipe.Match(images);
        using VectorReader reader = recipe.OpenOriginal(before, images.Rows, used => inputOptions.Read(parsed, threads, used));
        RequireSameRows(reader, reader.Rows, images, images.Rows);
        using RowIds ids = new(reader), imageIds = new(images);
        using FileRows original = FileRows.Of(reader, terminal, threads, ids);
        using FileRows projected = FileRows.Of(images, terminal, threads, imageIds);
        ReadingNotes.Report(reader, terminal, recipe.Recipe);
        RequireSameRows(reader, original.Rows, images, projected.Rows);
        recipe.Confirm(original, projected, images.Name);
        if (ids.Differing(imageIds, original.Rows) is { } differing)
        {
            terminal.Notice($"Row {differing} has the id {Excerpt.Quote(ids.Of(differing)!)} in {reader.Name}, but "
                + $"{Excerpt.Quote(imageIds.Of(differing)!)} in {images.Name}. Rows are compared by position, not by id.");
        }

        if (projected.Width > original.Width && recipe.Recipe is null)
        {
            terminal.Notice($"{images.Name} is wider than {reader.Name}. If it is the original, name it first.");
        }

        var options = new VerifyOptions
        {
            Epsilon = parsed.GetValue(epsilon),
            SamplePairs = parsed.GetValue(sample),
            Seed = parsed.GetValue(seed) ?? 0,
            Threads = threads,
        };
        Verification result = Measure(original, projected, options, terminal);
        var findings = new VerifyFindings(
            result, reader.Name, images.Name, original.Width, projected.Width, options.Epsilon, recipe.Recipe,
            row => ids.Of(row) ?? imageIds.Of(row));
        page?.Write(0, Encoding.UTF8.GetBytes(HtmlReport.Render(findings)));
        page?.Commit();

        terminal.Result(
            fields => VerifyFields.Add(fields, findings).Add("recipe", recipe.Path).Add("report", reportPath).AddSkipped(reader),
            () =>
            [
                .. TerminalReport.Lines(findings),
                .. reader.Remarks.Select(remark => $"{reader.Name}: {remark}"),
                .. images.Remarks.Select(remark => $"{images.Name}: {remark}"),
                .. page is null || terminal.OutputIsTaken ? [] : new[] { $"The report is in {reportPath}." },
            ]);
        return findings.Holds ? ExitStatus.Done : ExitStatus.Violated;
    }

    private static Verification Measure(RowSource original, RowSource projected, VerifyOptions options, Terminal terminal)
    {
        double all = original.Rows * (original.Rows - 1.0) / 2;
        bool samples = options.SamplePairs < all;
        using var bar = new ProgressBar(terminal, "Checking", samples ? options.SamplePairs : (long)all, "pair");
        Action<long> advance = samples ? bar.Advance : new Forecast(all, bar).Advance;
        return Verification.Of(original, projected, options with { Advance = advance });
    }

    private static void RequireSameRows(VectorReader original, long? rows, VectorReader projected, long? images)
    {
        if (rows is { } before && images is { } after && before != after)
        {
            throw new UsageException(
                $"{original.Name} has {Wording.Count(before, "vector")}, but {projected.Name} has {after:N0}. "
                + "They must be the same rows, in the same order."
                + (original.InputDimension == after ? " If the original is the other way round, --transpose settles that." : ""));
        }
    }
}
