namespace Linden.Native;

/// <summary>What a map promises beforehand, and what it did.</summary>
internal static class CheckJobs
{
    public static string MakePlan(Request request)
    {
        (double failure, ProjectionMethod? method) = (request.Number("failure"), request.OptionalMethod);
        Preserve kept = request.Choice("preserve", Enum.GetValues<Preserve>());
        kept = kept == Preserve.Distances && request.Has("rank") ? Preserve.Subspace : kept;
        if (request.Has(kept == Preserve.Subspace ? "points" : "rank"))
        {
            throw new ArgumentException("preserve=\"subspace\" takes rank, and every other promise takes points.");
        }

        long points = kept == Preserve.Subspace ? request.Count("rank") : request.Count("points", least: 2);
        long width = request.Count("input_dim");
        int? nonZeros = request.NonZeros;
        Plan plan = (request.Has("eps"), request.Has("dim")) switch
        {
            (true, false) => Plan.ForEpsilon(points, width, request.Number("eps"), failure, method, kept, nonZeros),
            (false, true) => Plan.ForDimension(points, width, request.Count("dim"), failure, method, kept, nonZeros),
            _ => throw new ArgumentException("Give one of eps (such as eps=0.2) and dim (such as dim=256)."),
        };
        var explanation = new PlanExplanation(plan, request.Flag("compare"));
        return explanation.ToJson().With(("summary", explanation.Summary));
    }

    public static string Verify(Request request, CallerRows original, CallerRows projected)
    {
        var result = Verification.Of(original.Source("the original"), projected.Source("the projection"), Options(request));
        return result.ToJson().With(("handle", Handles.Keep(result)));
    }

    public static VerifyOptions Options(Request request)
    {
        var options = new VerifyOptions
        {
            Epsilon = request.Has("eps") ? request.Number("eps") : null,
            SamplePairs = request.OptionalCount("sample"),
            Metric = request.Has("metric") ? request.Metric : null,
            Seed = request.Seed,
            Threads = request.Threads,
            CancellationToken = request.CancellationToken,
        };
        return options.Epsilon is <= 0 or >= 1
            ? throw new ArgumentException(FormattableString.Invariant($"Epsilon must be above 0 and below 1, not {options.Epsilon}."))
            : options;
    }
}
