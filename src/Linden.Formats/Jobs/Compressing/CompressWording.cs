namespace Linden.Formats;

/// <summary>What a finished compression tells its user.</summary>
internal sealed record CompressWording(
    Codec Codec, long Rows, CodeEvidence Evidence, CompressFileOptions Asked, string Output)
{
    // About 0.3% of rows like the sample's are counted as unusual.
    private const double ManyUnusual = 0.02, FarMeanShare = 0.5, LargeBookShare = 0.1;
    private const int MinUnusualRows = 3;

    public long FileBytes { get; init; }

    /// <summary>All the file's rows, earlier and removed ones included.</summary>
    public long FileRows { get; init; }

    /// <summary>The number of the first row that this job wrote.</summary>
    public long FirstRow { get; init; }

    /// <summary>Among the rows that this job coded.</summary>
    public long UnusualRows { get; init; }

    /// <summary>Whether the rows were read once, and were too many to keep for measuring recall.</summary>
    public bool WasNotKept { get; init; }

    /// <summary>Whether no option chose the kind of codes.</summary>
    public bool KindWasOpen { get; init; }

    /// <summary>For random codes, the share of the rows' squared length that lies in their mean.</summary>
    public double MeanShare { get; init; }

    /// <summary>What was measured to choose the size, if a recall chose it.</summary>
    public RecallEstimate? Trial { get; init; }

    private int Top => Asked.Top ?? SearchOptions.DefaultTop;

    private bool IsRandom => Codec.Codes == CodeKind.Random;

    private double? Epsilon => Evidence.Epsilon(Codec.Book, FileRows);

    private long Points => Math.Max(Evidence.Points, FileRows);

    private bool HasRecall => !double.IsNaN(Evidence.Recall);

    public JobResult<Codec> Report(VectorReader reader, CodecChoice choice, Job job)
    {
        ReadingNotes notes = ReadingNotes.Of(reader, job);
        TableLayout layout = reader.Layout;
        if (choice.UsedInput?.Columns is { Count: > 1 } named && layout.DimensionNames?.SequenceEqual(named) != true)
        {
            job.Notice($"{choice.UsedPath} names its dimensions, but those of {reader.Name} were taken by position.");
        }

        string[] left = [.. layout.Side.Where((_, place) => place != layout.IdColumn)
            .Select(column => column.Name.Length > 0 ? Excerpt.Quote(column.Name) : "the unnamed column")];
        if (left.Length > 0)
        {
            job.Notice($"Left out, since a .linden file keeps only the vectors and their ids: {Excerpt.List(left)}. "
                + (layout.IdColumn is null
                    ? "The rows keep their order, and --id-column keeps one column."
                    : "The rows keep their order."));
        }

        if (choice.EarlierEpsilon < (Epsilon ?? 1))
        {
            job.Notice($"{Asked.Using} was made for ε = {choice.EarlierEpsilon}, which these rows do not keep with its code book.");
        }

        return new(job, Codec, fields => notes.AddColumns(Fields(fields)), () => Summary(notes));
    }

    private JsonFields Fields(JsonFields fields) => Codec.AddFields(fields.Add("rows", Rows))
        .Add("eps", Epsilon)
        .Add("target_eps", double.IsNaN(Evidence.TargetEpsilon) ? null : Evidence.TargetEpsilon)
        .Add("points", Epsilon is null ? null : Points)
        .Add("failure", Epsilon is null ? null : Evidence.Failure)
        .Add("guarantee", Epsilon is null ? null : Wording.Name(Codec.Method!.Value.Guarantee()))
        .Add("recall", HasRecall ? Evidence.Recall : null)
        .Add("recall_queries", HasRecall ? (long)Evidence.RecallQueries : null)
        .Add("searched_rows", HasRecall ? (long)Evidence.RecallRows : null)
        .Add("target_recall", Asked.Recall)
        .Add("trial_recall", Trial?.Recall)
        .Add("trial_standard_error", Trial?.StandardError)
        .Add("trial_queries", (long?)Trial?.Queries)
        .Add("trial_top", Trial is null ? null : (long?)Top)
        .Add("unusual_rows", UnusualRows)
        .Add("first_row", FirstRow)
        .Add("file_rows", FileRows)
        .Add("file_bytes", FileBytes)
        .Add("output", Output)
        .Add("using", Asked.Using);

    private IEnumerable<string> Summary(ReadingNotes notes)
    {
        bool piped = VectorFiles.IsStandardOutput(Output);
        double ratio = (double)sizeof(float) * Codec.InputDimension / Codec.Bytes;
        yield return $"{(Asked.Append ? "Appended" : "Compressed")} {Wording.Count(Rows, "vector")} of "
            + $"{Wording.Count(Codec.InputDimension, "dimension")} {(Asked.Append ? "at" : "to")} "
            + $"{Codec.Bytes:N0} bytes each{(ratio >= 1.1 ? $", {ratio:0.#} times smaller than float32" : "")}: "
            + $"{(piped ? "standard output" : Output)}, {Wording.Size(FileBytes)}.";
        foreach (string line in (string[])[.. BookShare(), .. Recall(), .. Promise(), Kind(), .. Cautions(), .. notes.Remarks])
        {
            yield return line;
        }

        yield return $"To search it: linden search {NextCommand.Word(Output, "FILE.linden")} QUERIES -o neighbours.csv";
    }

    /// <summary>With few rows the file is far larger than their codes, which would otherwise look like a fault.</summary>
    private IEnumerable<string> BookShare()
    {
        long book = IsRandom ? 0 : (long)sizeof(float) * Codec.InputDimension * Codec.Book.Layout.Coordinates;
        if (book > LargeBookShare * FileBytes)
        {
            yield return $"The code book is about {Wording.Size(book)} of that, and does not grow with the rows.";
        }
    }

    private IEnumerable<string> Recall()
    {
        if (Trial is { } trial)
        {
            yield return $"That is the size for a recall of {Asked.Recall}: the codes alone find {100 * trial.Recall:0.0#}% "
                + $"± {200 * trial.StandardError:0.0#} of the top {Top:N0} by {Wording.Name(Codec.Metric)} among all the rows, "
                + $"measured with {trial.Queries:N0} of the "
                + (Asked.Queries is null ? "rows, held out as queries." : $"queries in {Asked.Queries}.");
        }
        else if (HasRecall)
        {
            double percent = Math.Floor((Evidence.Recall * 1000) + 1e-9) / 10;
            yield return $"The codes alone find {percent}% of the 10 nearest neighbours by {Wording.Name(Codec.Metric)}, "
                + $"measured with {Evidence.RecallQueries:N0} of the rows as queries"
                + (Evidence.RecallRows < Rows ? $" among only {Evidence.RecallRows:N0} rows; among all, expect less." : ".");
        }
        else if (Asked.Append)
        {
            yield return $"The file now has {Wording.Count(FileRows, "row")}, of which the new ones are numbered from {FirstRow:N0}. "
                + "Its recall has not been measured with them; linden verify does that, given all the rows in one file or folder.";
        }
        else if (WasNotKept)
        {
            yield return "Recall was not measured, since the rows were read once and not kept; linden verify measures it.";
        }
        else if (!IsRandom)
        {
            yield return "Recall was not measured, since too few rows could serve as queries.";
        }
    }

    private IEnumerable<string> Promise()
    {
        if (!IsRandom)
        {
            yield break;
        }

        if (Epsilon is not { } epsilon)
        {
            yield return "At this size nothing is promised of inner products. Give more bytes, or --eps.";
            yield break;
        }

        yield return CodeWording.Promise(epsilon, Points);
        yield return CodeWording.Chance(Codec.Method!.Value, Evidence.Failure);
        yield return CodeWording.NotPromised;
    }

    private string Kind() => $"The codes are {Wording.Name(Codec.Codes)} "
        + $"({(Codec.Method is { } method ? $"{method.Name()}, " : "")}seed {Codec.Seed}, metric {Wording.Name(Codec.Metric)})"
        + (Asked.Using is not null ? $", with the code book of {Asked.Using}."
            : !KindWasOpen ? "."
            : !IsRandom ? ", which did better than random ones in a trial."
            : Rows < CodeLearner.MinRows ? ", since the rows are too few to learn from."
            : !CodeLearner.Repays(Rows, Codec.InputDimension, Codec.Bytes) ? ", since a learnt book would be too large."
            : ", since learnt ones did no better in a trial.");

    private IEnumerable<string> Cautions()
    {
        long unusual = UnusualRows;
        if (!IsRandom && unusual >= MinUnusualRows && unusual > ManyUnusual * Rows)
        {
            yield return $"{unusual:N0} rows ({100.0 * unusual / Rows:0.#}%) are unlike the sample that the codes were learnt from, "
                + "and are coded less well. "
                + (Asked.Append ? "Compressing all the rows together learns the codes anew."
                    : Asked.Using is null ? "--codes random treats all rows alike."
                    : "Without --using, codes are learnt anew.");
        }

        if (MeanShare > FarMeanShare)
        {
            yield return $"These rows lie far from the origin: {100 * MeanShare:0}% of their squared length is in their mean. "
                + "The error of random codes follows that length, not the distances"
                + (KindWasOpen ? "." : ", so --codes learnt may find more neighbours.");
        }
    }
}
