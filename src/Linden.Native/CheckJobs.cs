namespace Linden.Native;

/// <summary>What a map promises beforehand, and what it did.</summary>
internal static class CheckJobs
{
    public static Action<JsonFields> MakePlan(Request request)
    {
        (long points, long width) = (request.Count("points", least: 2), request.Count("input_dim"));
        (double failure, ProjectionMethod? method) = (request.Number("failure"), request.OptionalMethod);
        Preserve kept = request.Choice("preserve", Enum.GetValues<Preserve>(), each => each.Name());
        int? nonZeros = request.NonZeros;
        Plan plan = (request.Has("eps"), request.Has("dim")) switch
        {
            (true, false) => Plan.ForEpsilon(points, width, request.Number("eps"), failure, method, kept, nonZeros),
            (false, true) => Plan.ForDimension(points, width, request.Count("dim"), failure, method, kept, nonZeros),
            _ => throw new ArgumentException("Give one of eps (such as eps=0.2) and dim (such as dim=256)."),
        };
        return fields => PlanJson.Add(fields, plan);
    }

    public static Action<JsonFields> Verify(Request request, CallerRows original, CallerRows projected)
    {
        var options = new VerifyOptions
        {
            Epsilon = request.Has("eps") ? request.Number("eps") : null,
            SamplePairs = request.OptionalCount("sample"),
            Seed = request.Seed,
            Threads = request.Threads,
            CancellationToken = request.CancellationToken,
        };
        if (options.Epsilon is { } epsilon)
        {
            Require.Fraction(epsilon, "Epsilon");
        }

        const string Original = "the original", Projected = "the projection";
        Verification result =
            Verification.Of(original.Source(Original, options.Threads), projected.Source(Projected, options.Threads), options);
        var findings =
            new VerifyFindings(result, Original, Projected, original.Width, projected.Width, options.Epsilon, null, _ => null);
        return fields => VerifyFields.Add(fields, findings).Add("holds", options.Epsilon is not null && findings.Holds);
    }
}
