namespace Linden;

/// <summary>What <c>linden plan</c> prints about a plan. Its advice names the command's options.</summary>
/// <example>
/// <code>
/// var explanation = new PlanExplanation(Plan.ForEpsilon(1_000_000, 1536, 0.2), compare: true);
/// Console.WriteLine(explanation.Summary);
/// </code>
/// </example>
public sealed class PlanExplanation
{
    private readonly Plan _plan;

    /// <summary>Explains a plan.</summary>
    /// <param name="plan">The plan.</param>
    /// <param name="compare">Whether to fill <see cref="Comparison"/>, which plans again for every method.</param>
    public PlanExplanation(Plan plan, bool compare = false)
    {
        ArgumentNullException.ThrowIfNull(plan);
        using var culture = CultureScope.Invariant();
        _plan = plan;
        bool hasEpsilon = !double.IsNaN(plan.Epsilon);
        string? refusal = plan.Reduces ? plan.Method.Refusal(plan.InputDimension, plan.OutputDimension) : null;
        string[] problems =
        [
            .. plan.Reduces ? [] : new[] { plan.IsForEpsilon ? PlanAdvice.NoReduction(plan) : PlanAdvice.DimensionTooLarge(plan) },
            .. hasEpsilon ? [] : new[] { PlanAdvice.NoPromise(plan) },
            .. refusal is null ? [] : new[] { $"Linden cannot make this map. {refusal}" },
            .. plan.Reduces ? PlanAdvice.MoreNonZeros(plan).Select(remedy => $"{remedy}.") : [],
        ];
        Advice = problems is [] ? null : string.Join('\n', problems);
        Command = plan.Reduces && (hasEpsilon || double.IsFinite(plan.Distortion)) && refusal is null ? ProjectCommand(plan) : null;
        Comparison = compare ? PlanComparison.Rows(plan) : null;
    }

    /// <summary>Why the plan is not useful, or could be smaller, and what to change. Null if there is nothing to change.</summary>
    public string? Advice { get; }

    /// <summary>A command line that makes this map. Null if it saves nothing, promises nothing or is too large to make.</summary>
    public string? Command { get; }

    /// <summary>Every method, then every textbook bound, for the plan's arguments. Null unless it was asked for.</summary>
    public IReadOnlyList<PlanAlternative>? Comparison { get; }

    /// <summary>The comparison, the promise, the advice, the next command and the details, as lines of text.</summary>
    public string Summary => Wording.Lines(() =>
    [
        .. Comparison is null ? [] : PlanComparison.Table(_plan, Comparison).Append(""),
        .. HasPromise ? Promise(_plan) : [],
        .. Advice is null ? [] : new[] { Advice },
        .. Command is null ? [] : new[] { $"To do it:\n  {Command}" },
        .. PlanAdvice.ByRecall(_plan, "vectors.npy"),
        .. HasPromise ? Details(_plan) : [],
    ]);

    private bool HasPromise => _plan.Reduces && !double.IsNaN(_plan.Epsilon);

    /// <summary>The object that <c>linden plan --json</c> prints.</summary>
    public string ToJson() => JsonFields.Text(fields =>
    {
        _plan.AddFields(fields).Add("command", Command).Add("advice", Advice);
        if (Comparison is not null)
        {
            fields.AddList("compare", Comparison, PlanComparison.AddFields);
        }
    });

    // Repeats all the plan's arguments, so that project makes the same map and the same promise.
    private static string ProjectCommand(Plan plan) =>
        $"linden project vectors.npy -o small.npy --dim {plan.OutputDimension} --method {plan.Method.Name()}"
        + (plan.Rank is { } rank ? $" --rank {rank}" : $" --points {plan.Points}")
        + (plan.Failure == Plan.DefaultFailure ? "" : FormattableString.Invariant($" --failure {plan.Failure}"))
        + (plan.Preserve == Preserve.Distances ? "" : $" --preserve {plan.Preserve.Name()}")
        + (plan.AskedNonZeros is { } s ? $" --nonzeros {s}" : "");

    private static string[] Promise(Plan plan)
    {
        double bytesPerDimension = (double)plan.Points * sizeof(float);
        double saved = Math.Floor(1000.0 * (plan.InputDimension - plan.OutputDimension) / plan.InputDimension) / 10;
        string change = $"can go from {plan.InputDimension:N0} dimensions to {plan.OutputDimension:N0}, "
            + $"which saves {(saved > 0 ? $"{saved}" : "under 0.1")}%";
        return
        [
            plan.Rank is { } rank
                ? $"A subspace of rank {rank:N0} {change}."
                : $"{plan.Points:N0} points {change}: as float32, {Wording.Size(bytesPerDimension * plan.InputDimension)} becomes "
                    + $"{Wording.Size(bytesPerDimension * plan.OutputDimension)}.",
            PlanWording.Promise(plan),
            PlanWording.Chance(plan),
        ];
    }

    private static string[] Details(Plan plan)
    {
        string detail = plan.HasDefaultMethod ? $", {PlanWording.WhyDefault(plan)}"
            : plan.NonZeros is { } s ? $", with {Wording.Count(s, "non-zero")} in each column"
            : "";
        return ["", $"The method is {plan.Method.Name()}{detail}.", .. PlanWording.RoundingCondition(plan, inFloat32: true)];
    }
}
