using System.Text.Json.Nodes;
using Linden.Reports;

namespace Linden.Native;

/// <summary>An index of codes: its rows, their ids, its search and its verification.</summary>
internal static unsafe class CodeIndexJobs
{
    public static string Create(Request request) => Reply.Empty.With(("handle", Handles.Keep(
        request.Has("path") ? CodeIndex.Open(request.Text("path"), request.Threads) : new CodeIndex(request.Object<Codec>("codec")))));

    public static string Describe(Request request) => Index(request).ToJson();

    public static string Save(Request request) => Reply.After(() => Index(request).Save(request.Text("path")));

    public static string Add(Request request, CallerRows rows, long* numbers) =>
        Reply.After(() => Index(request).Add(rows.Source("X"), Ids(request, numbers), request.Threads, request.CancellationToken));

    public static string Append(Request request, CallerRows rows, long* numbers) => Reply.Empty.With(("first",
        CodeIndex.Append(request.Text("path"), rows.Source("X"), Ids(request, numbers), request.Threads, request.CancellationToken)));

    public static string Remove(Request request, long* numbers) =>
        Reply.Empty.With(("removed", Index(request).Remove(Ids(request, numbers)!)));

    public static string RemoveFrom(Request request, long* numbers) =>
        Reply.Empty.With(("removed", CodeIndex.RemoveFrom(request.Text("path"), Ids(request, numbers)!, request.CancellationToken)));

    public static string Filter(Request request, void* values) => Reply.Empty.With(("handle", Handles.Keep(request.Has("mask")
        ? RowFilter.FromMask(new ReadOnlySpan<bool>(values, (int)request.Count("mask", 0, int.MaxValue)))
        : RowFilter.FromIds(Ids(request, (long*)values)!))));

    /// <summary>Fills the start of room for each query's top rows and distances, and says how many each query has.</summary>
    public static string Search(Request request, CallerRows queries, long* rows, double* distances)
    {
        CodeIndex index = Index(request);
        RowFilter? only = request.Has("only") ? request.Object<RowFilter>("only") : null;
        int top = (int)request.Count("top", most: int.MaxValue);
        Neighbours found = index.Search(queries.Source("the queries"), top, only, request.Threads, request.CancellationToken);
        JsonArray? ids = index.HasIds ? [] : null;
        for (int query = 0; query < found.Count; query++)
        {
            found.Indices(query).CopyTo(new Span<long>(rows + ((long)query * found.Top), found.Top));
            found.Distances(query).CopyTo(new Span<double>(distances + ((long)query * found.Top), found.Top));
            foreach (long row in ids is null ? [] : found.Indices(query))
            {
                ids!.Add(ToJson(index.IdOf(row)));
            }
        }

        return Reply.Empty.With(("top", found.Top), ("ids", ids));
    }

    public static string Decode(Request request, void* rows)
    {
        CodeIndex index = Index(request);
        (long start, int width) = (request.Count("first", least: 0), index.Codec.InputDimension);
        return CodecJobs.InSlices(request, request.Count("count", least: 0), index.Codec, (first, count) =>
        {
            if (request.Flag("float64"))
            {
                index.Decode(start + first, new Span<double>((double*)rows + (first * width), count * width), request.Threads);
            }
            else
            {
                index.Decode(start + first, new Span<float>((float*)rows + (first * width), count * width), request.Threads);
            }
        });
    }

    /// <summary>Also fills room for the κ of each row of the original.</summary>
    public static string Verify(Request request, CallerRows original, float* kappas)
    {
        var result = CodeVerification.Of(original.Source("the original"), Index(request), CheckJobs.Options(request));
        result.Kappas.Span.CopyTo(new Span<float>(kappas, (int)original.Count));
        return result.ToJson().With(("html", result.ToHtml()));
    }

    public static JsonNode ToJson(RowId id) => id.Number is { } number ? (JsonNode)number : (JsonNode)id.ToString();

    /// <summary>Ids come as a list of texts, or as a count of the caller's numbers.</summary>
    public static RowId[]? Ids(Request request, long* numbers) =>
        request.Has("texts") ? [.. request.Texts("texts").Select(text => new RowId(text))]
        : request.OptionalCount("numbers", 0, int.MaxValue) is { } count
            ? [.. Enumerable.Range(0, (int)count).Select(at => new RowId(numbers[at]))]
        : null;

    private static CodeIndex Index(Request request) => request.Object<CodeIndex>("index");
}
