using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Linden.Native;

/// <summary>Nearest neighbours among rows that the caller keeps, unchanged, for as long as their index.</summary>
internal static unsafe class SearchJobs
{
    private const int NeighboursAtOnce = 1 << 24;

    /// <summary>Builds an index, or makes one over given codes, whose saved tuning then supplies the defaults.</summary>
    public static string Build(Request request, CallerRows rows, CallerRows* queries)
    {
        CodeIndex? codes = request.Has("codes") ? request.Object<CodeIndex>("codes") : null;
        SearchOptions? saved = codes is null ? null : codes.TunedFor ?? new();
        var options = new SearchOptions
        {
            Metric = codes?.Codec.Metric ?? request.Metric,
            Top = saved is null || request.Has("top") ? (int)request.Count("top", most: int.MaxValue) : saved.Top,
            Recall = saved is null || request.Has("recall") ? request.Number("recall") : saved.Recall,
            Exact = request.Flag("exact"),
            OutputDimension = (int?)request.OptionalCount("dim", most: int.MaxValue),
            Projection = request.Has("map") ? request.Object<Recipe>("map").Projection : null,
            ExpectedQueries = request.OptionalCount("expected_queries", least: 0),
            Seed = request.Seed,
            Threads = request.Threads,
            CancellationToken = request.CancellationToken,
        };
        RowSource? samples = queries is null ? null : queries->Source("the queries");
        SearchIndex index = codes is null
            ? SearchIndex.Build(rows.Source("the base"), options, samples)
            : SearchIndex.Over(codes, rows.Source("the originals"), options, samples);
        return Describe(index).With(("handle", Handles.Keep(index)), ("top", options.Top), ("target_recall", options.Recall));
    }

    public static string Add(Request request, CallerRows rows, long* numbers)
    {
        Index(request).Add(rows.Source("X"), CodeIndexJobs.Ids(request, numbers), request.CancellationToken);
        return Describe(Index(request));
    }

    public static string Remove(Request request, long* numbers)
    {
        Index(request).Remove(CodeIndexJobs.Ids(request, numbers)!);
        return Describe(Index(request));
    }

    public static string Save(Request request) => Reply.After(() => Index(request).Save(request.Text("path")));

    /// <summary>Fills the start of room for each query's top rows and distances, and says how many each query has.</summary>
    public static string Search(Request request, CallerRows queries, long* rows, double* distances)
    {
        SearchIndex index = Index(request);
        RowFilter? only = request.Has("only") ? request.Object<RowFilter>("only") : null;
        int top = (int)request.Count("top", most: int.MaxValue), block = Math.Max(1, NeighboursAtOnce / top);
        long first = 0;
        do
        {
            Neighbours found = index.Search(
                queries.Slice(first, block).Source("the queries"), top, only, request.Threads, request.CancellationToken);

            // If rows were removed since the earlier blocks, those are now too wide.
            bool fits = first == 0 || found.Top == top;
            top = found.Top;
            for (int query = 0; fits && query < found.Count; query++)
            {
                found.Indices(query).CopyTo(new Span<long>(rows + ((first + query) * top), top));
                found.Distances(query).CopyTo(new Span<double>(distances + ((first + query) * top), top));
            }

            first = fits ? first + block : 0;
        }
        while (first < queries.Count && top > 0);

        string reply = Invariant($"{{\"top\":{top}}}");
        return index.HasIds ? reply.With(("ids", IdsOf(index, rows, queries.Count * top))) : reply;
    }

    private static SearchIndex Index(Request request) => request.Object<SearchIndex>("index");

    private static string Describe(SearchIndex index) =>
        index.ToJson().With(("removed_rows", index.RemovedRows), ("has_ids", index.HasIds));

    private static JsonArray IdsOf(SearchIndex index, long* rows, long count)
    {
        JsonArray ids = [];
        for (long i = 0; i < count; i++)
        {
            ids.Add(CodeIndexJobs.ToJson(index.IdOf(rows[i])));
        }

        return ids;
    }
}
