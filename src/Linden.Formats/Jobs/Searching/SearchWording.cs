namespace Linden.Formats;

/// <summary>What a finished search tells its user.</summary>
internal sealed record SearchWording(
    SearchIndex Index, SearchOptions Options, ReadingNotes Base, ReadingNotes Queries, int Top, string Output, SearchFileOptions Asked)
{
    private string? Distances => Asked.DistancesPath;

    private string? Recipe => Asked.Using;

    private string? MapName => Index.MapName;

    public static string Found(int top, long rows, long queries, Metric metric, string output, string? distances) =>
        $"Found the {top:N0} nearest of {Wording.Count(rows, "vector")} for "
        + $"{(queries == 1 ? "1 query" : $"each of {queries:N0} queries")}, by {Wording.Name(metric)}: "
        + $"{(output == FileIdentity.Standard ? "standard output" : output)}{(distances is null ? "" : $" and {distances}")}.";

    public JobResult Report(Job job) => new(job, Fields, Summary);

    private void Fields(JsonFields fields) => Queries.AddSkipped(Base.AddSkipped(Index.AddFields(fields)
        .Add("queries", Options.ExpectedQueries)
        .Add("top", (long)Top)
        .Add("target_recall", Options.Exact ? 1 : Options.Recall)
        .Add("kernel", Projection.Kernel)
        .Add("output", Output)
        .Add("distances", Distances)
        .Add("recipe", Recipe)), "skipped_queries");

    private IEnumerable<string> Summary()
    {
        yield return Found(Top, Index.Rows, Options.ExpectedQueries!.Value, Index.Metric, Output, Distances);
        foreach (string remark in Base.NamedRemarks.Union(Queries.NamedRemarks))
        {
            yield return remark;
        }

        if (Index.Exact)
        {
            yield return $"The search was exact, {Index.Plan.WhyExact}.";
            yield break;
        }

        string map = Recipe is not null ? $"the map of {Recipe}" : MapName == "principal" ? "principal directions" : $"a {MapName} map";
        yield return (Index.Bytes is { } bytes
                ? $"It scanned codes of {bytes:N0} bytes a row, and re-ranked about "
                : $"It scanned {Index.OutputDimension:N0} of {Index.InputDimension:N0} dimensions ({map}), and re-ranked ")
            + $"{Index.Shortlist:N0} rows a query by their true distances.";
        yield return $"Recall@{Index.Plan.Top} was {Index.Recall:0.###} on {Index.RecallQueries:N0} of the queries "
            + $"that it was not tuned on; the aim was {Options.Recall}.";
    }
}
