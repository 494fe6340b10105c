namespace Linden.Formats;

/// <summary>What a finished search tells its user.</summary>
internal sealed record SearchWording(
    SearchIndex Index,
    SearchOptions Options,
    IReadOnlyList<ReadingNotes> Base,
    ReadingNotes Queries,
    int Top,
    string Output,
    SearchFileOptions Asked,
    AllowedRows? Only,
    long Rows)
{
    private string? Distances => Asked.DistancesPath;

    private string? Recipe => Asked.Using;

    private string? MapName => Index.MapName;

    public static string Found(int top, long rows, AllowedRows? only, long queries, Metric metric, string output, string? distances) =>
        $"Found the {top:N0} nearest of {Wording.Count(only?.Count ?? rows, "vector")}"
        + $"{(only is null ? "" : $" listed in {only.Name}")} for "
        + $"{(queries == 1 ? "1 query" : $"each of {queries:N0} queries")}, by {Wording.Name(metric)}: "
        + $"{(output == FileIdentity.Standard ? "standard output" : output)}{(distances is null ? "" : $" and {distances}")}.";

    public JobResult Report(Job job) => new(job, Fields, Summary);

    private void Fields(JsonFields fields) => Queries.AddSkipped(AddBase(Index.AddFields(fields)
        .Add("recall_against", Index.Recall is null ? null : Index.Plan.IsRelative ? "wider_search" : "exact_search")
        .Add("estimated_distances", false)
        .Add("allowed_rows", Only?.Count)
        .Add("queries", Options.ExpectedQueries)
        .Add("top", (long)Top)
        .Add("target_recall", Options.Exact ? 1 : Options.Recall)
        .Add("kernel", Projection.Kernel)
        .Add("output", Output)
        .Add("distances", Distances)
        .Add("recipe", Recipe)), "skipped_queries");

    private JsonFields AddBase(JsonFields fields) =>
        Asked.Rerank.Count == 0 ? Base[0].AddSkipped(fields) : fields.AddValues("rerank", Asked.Rerank, fields.Writer.WriteStringValue);

    private IEnumerable<string> Summary() =>
    [
        Found(Top, Rows, Only, Options.ExpectedQueries!.Value, Index.Metric, Output, Distances),
        .. Accuracy(),
        .. Base.SelectMany(file => file.NamedRemarks).Union(Queries.NamedRemarks),
    ];

    private IEnumerable<string> Accuracy()
    {
        if (Index.Exact)
        {
            yield return $"The search was exact, {Index.Plan.WhyExact}.";
            yield break;
        }

        if (Index.Recall is null)
        {
            yield return "Recall was not measured, since there are too few queries or rows to tune on. --exact misses none.";
            yield return $"It scanned codes of {Index.Bytes:N0} bytes a row, and re-ranked a wide shortlist by true distances.";
            yield break;
        }

        yield return $"Recall@{Index.Plan.Top} was {Index.Recall:0.###} on {Index.RecallQueries:N0} of the queries "
            + $"that it was not tuned on: that share of their true neighbours was found. The aim was {Options.Recall}.";
        if (Index.Plan.IsRelative)
        {
            yield return "That is against a far wider search of the codes, not an exact one, which would read every original.";
        }

        if (Only is not null)
        {
            yield return "Those figures are for a search of all rows, without --only.";
        }

        yield return "To miss fewer, search again with a higher --recall, or with --exact.";
        string map = Recipe is not null ? $"the map of {Recipe}" : MapName == "principal" ? "principal directions" : $"a {MapName} map";
        yield return (Index.Bytes is { } bytes
                ? $"It scanned codes of {bytes:N0} bytes a row, and re-ranked about "
                : $"It scanned {Index.OutputDimension:N0} of {Index.InputDimension:N0} dimensions ({map}), and re-ranked ")
            + $"{Index.Shortlist:N0} rows a query by their true distances.";
    }
}
