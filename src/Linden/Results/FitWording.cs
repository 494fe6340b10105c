namespace Linden;

/// <summary>A fitted map's evidence, keeping apart what was checked, what was tried, and what is guaranteed.</summary>
internal static class FitWording
{
    // On unseen rows a good fit exceeds its ε by about a fifth. Beyond a half, it has learnt these rows and not their kind.
    private const double FarMiss = 1.5;

    public static IEnumerable<string> Lines(Projection map)
    {
        FitEvidence evidence = map.Evidence!;
        string found = $"{Range(evidence.Checked)}; {evidence.TargetEpsilon} was asked for.";
        yield return evidence.CheckedRows == evidence.Rows
            ? $"Checked: every pair of the {evidence.Rows:N0} rows that it was fitted to. Their {found}"
            : $"Checked: every pair within a random sample of {evidence.CheckedRows:N0} of the {evidence.Rows:N0} rows "
                + $"that it was fitted to. Their {found} No other pair was checked; linden verify does that.";
        if (evidence.CheckedInFloat64)
        {
            yield return "The check holds in float64, which project therefore uses with this map.";
        }

        yield return evidence.Trial is { } trial
            ? $"Trial: a fit of the same shape was tested on {evidence.TrialRows:N0} rows that it never saw. "
                + $"Their {Range(trial)}." + (MissedFar(evidence) ? $" That misses {evidence.TargetEpsilon} by far." : "")
            : "Trial: none was made on unseen rows.";
        yield return evidence.Guaranteed is { } range
            ? $"Guaranteed: for any {evidence.Rows:N0} new points, squared distances stay {Between(range)} times what they were, "
                + "with 99% probability. "
                + (evidence.Guarantee == Guarantee.Modelled ? "That is modelled, not proven." : "That is proven.")
            : "Guaranteed: nothing for new points. Their distances may change by any amount.";
        if (evidence.Guaranteed is null || MissedFar(evidence))
        {
            yield return $"Do not rely on this map for new points. {Alternative(map)}";
        }
    }

    /// <summary>"squared distances became between 0.8 and 1.2 times what they were (ε = 0.2)", rounded outwards.</summary>
    public static string Range(RatioRange range) => double.IsFinite(range.Epsilon)
        ? $"squared distances became {Between(range)} times what they were (ε = {RoundUp(range.Epsilon)})"
        : "squared distances gave no finite range of ratios";

    public static JsonFields AddEvidence(JsonFields fields, Projection map)
    {
        FitEvidence evidence = map.Evidence!;
        return AddRange(fields, evidence.Checked)
            .Add("target_eps", evidence.TargetEpsilon)
            .Add("rows", evidence.Rows)
            .Add("checked_rows", evidence.CheckedRows)
            .Add("exhaustive", evidence.CheckedRows == evidence.Rows)
            .Add("checked_in_float64", evidence.CheckedInFloat64)
            .Add("learnt_dim", (long)evidence.LearntDimension)
            .Add("draws", (long)evidence.Draws)
            .AddObject("trial", evidence.Trial, (inner, range) => AddRange(inner, range!.Value)
                .Add("rows", evidence.TrialRows)
                .Add("missed_by_far", MissedFar(evidence)))
            .AddObject("guaranteed", evidence.Guaranteed, (inner, range) => AddRange(inner, range!.Value)
                .Add("points", evidence.Rows)
                .Add("failure", Plan.DefaultFailure)
                .Add("guarantee", evidence.Guarantee is { } kind ? Wording.Name(kind) : null))
            .AddObject("planned", Planned(map), (inner, plan) => inner
                .Add("method", plan!.Method.Name())
                .Add("dim", plan.OutputDimension)
                .Add("reduces", plan.Reduces));
    }

    public static JsonFields AddRange(JsonFields fields, RatioRange range) =>
        fields.Add("eps", range.Epsilon).Add("min_ratio", range.Min).Add("max_ratio", range.Max);

    private static bool MissedFar(FitEvidence evidence) => evidence.Trial?.Epsilon > FarMiss * evidence.TargetEpsilon;

    private static string Between(RatioRange range)
    {
        if (range.Epsilon is not (> 0 and < 0.01))
        {
            return $"between {(range.Min > 0 ? PlanWording.RoundDown(range.Min) : 0)} and {RoundUp(range.Max)}";
        }

        // So near 1, three digits would overstate the range many times over.
        double scale = Math.Pow(10, Math.Min(12, 1 - Math.Floor(Math.Log10(range.Epsilon))));
        return $"between {Math.Floor(range.Min * scale) / scale} and {Math.Ceiling(range.Max * scale) / scale}";
    }

    private static double RoundUp(double value) => value > 0 && double.IsFinite(value) ? PlanWording.RoundUp(value) : value;

    private static string Alternative(Projection map) => Planned(map) switch
    {
        { Reduces: true } plan => $"The planned {plan.Method.Name()} map of {Wording.Count(plan.OutputDimension, "dimension")} does "
            + $"guarantee ε = {plan.Epsilon} for any {plan.Points:N0} points: "
            + $"linden project IN -o OUT --eps {plan.Epsilon} --points {plan.Points}",
        _ => $"No planned map below {Wording.Count(map.InputDimension, "dimension")} guarantees this ε either; "
            + "linden plan says what one can.",
    };

    private static Plan? Planned(Projection map)
    {
        FitEvidence evidence = map.Evidence!;
        try
        {
            return Plan.ForEpsilon(Math.Max(2, evidence.Rows), map.InputDimension, evidence.TargetEpsilon);
        }
        catch (ArgumentException)
        {
            // An exact fit can hold an ε for which a plan's dimension would not fit 64 bits.
            return null;
        }
    }
}
