using Linden.Reports;

namespace Linden.Native;

/// <summary>How small the caller's rows can go.</summary>
internal static unsafe class AdviceJobs
{
    public static string Advise(Request request, CallerRows rows, CallerRows* queries)
    {
        var options = new AdviceOptions
        {
            Metric = request.Metric,
            Top = (int)request.Count("top", most: int.MaxValue),
            Recall = request.Number("recall"),
            Seed = request.Seed,
            Threads = request.Threads,
            CancellationToken = request.CancellationToken,
        };
        var advice = Advice.Of(rows.Source("X"), options, queries is null ? null : queries->Source("the queries"));
        return advice.ToJson().With(("summary", advice.Summary), ("html", advice.ToHtml("X")));
    }
}
