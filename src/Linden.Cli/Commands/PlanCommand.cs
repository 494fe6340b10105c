using System.CommandLine;

namespace Linden.Cli;

/// <summary>linden plan: the dimension that an ε needs, or the ε that a dimension buys.</summary>
internal sealed class PlanCommand : LindenCommand
{
    private readonly Setting<long> points =
        OptionTypes.Count("--points", "N", "How many vectors there are, later queries included.", least: 2);

    private readonly Setting<long> inputDimension = OptionTypes.Count("--input-dim", "D", "How many numbers each one has.");

    private readonly Setting<double> epsilon = OptionTypes.Fraction(
        "--eps", "E", "How far squared distances may change: 0.2 is 20%, and about 10% for plain distances.");

    private readonly Setting<long> dimension =
        OptionTypes.Count("--dim", "K", "In place of --eps: find what this many dimensions can promise.");

    private readonly Setting<double> failure = OptionTypes.Failure();

    private readonly Setting<ProjectionMethod> method =
        OptionTypes.Method("The kind of map; by default orthogonal, or gaussian where that map would be too large.");

    private readonly Setting<Preserve> preserve = PlanOptions.Preserve();
    private readonly Setting<long> nonZeros = PlanOptions.NonZeros();

    private readonly Option<bool> compare = new("--compare")
    {
        Description = "Add a table of every method's plan, beside the bounds that textbooks give.",
    };

    public PlanCommand()
        : base("plan", "Find how few dimensions keep every distance. Needs no data.")
    {
        points.Option.Required = true;
        inputDimension.Option.Required = true;
        AddOptions(points, inputDimension, epsilon, dimension, failure, method, preserve, nonZeros, compare);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("How small can a million embeddings go?", "linden plan --points 1e6 --input-dim 1536 --eps 0.2"),
        ("What do 512 dimensions promise?", "linden plan --points 1e6 --input-dim 1536 --dim 512"),
        ("Allow one chance in a million of failure", "linden plan --points 60000 --input-dim 784 --eps 0.3 --failure 1e-6"),
        ("Keep inner products", "linden plan --points 1e6 --input-dim 1536 --eps 0.2 --preserve inner-products"),
        ("Compare all methods and bounds", "linden plan --points 1e6 --input-dim 1536 --eps 0.2 --compare"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal)
    {
        long n = parsed.GetValue(points).GetValueOrDefault();
        long d = parsed.GetValue(inputDimension).GetValueOrDefault();
        double chance = parsed.GetValue(failure) ?? Plan.DefaultFailure;
        ProjectionMethod? asked = parsed.GetValue(method);
        Preserve kept = parsed.GetValue(preserve) ?? Preserve.Distances;
        var s = (int?)parsed.GetValue(nonZeros);
        Plan plan = (parsed.GetValue(epsilon), parsed.GetValue(dimension)) switch
        {
            (double tolerance, null) => Plan.ForEpsilon(n, d, tolerance, chance, asked, kept, s),
            (null, long k) => Plan.ForDimension(n, d, k, chance, asked, kept, s),
            _ => throw new ArgumentException("Give one of --eps (such as --eps 0.2) and --dim (such as --dim 256)."),
        };

        bool fromEpsilon = parsed.GetValue(epsilon) is not null, hasEpsilon = !double.IsNaN(plan.Epsilon);
        string? refusal = plan.Reduces ? plan.Method.Refusal(d, plan.OutputDimension) : null;
        bool promises = hasEpsilon || double.IsFinite(plan.Distortion);
        string? command = plan.Reduces && promises && refusal is null ? ProjectLine(plan) : null;
        string[] problems =
        [
            .. plan.Reduces ? [] : new[] { fromEpsilon ? PlanAdvice.NoReduction(plan) : PlanAdvice.DimensionTooLarge(plan) },
            .. hasEpsilon ? [] : new[] { PlanAdvice.NoPromise(plan) },
            .. refusal is null ? [] : new[] { $"Linden cannot make this map. {refusal}" },
            .. plan.Reduces ? PlanAdvice.MoreNonZeros(plan).Select(remedy => $"{remedy}.") : [],
        ];
        PlanComparison? comparison = parsed.GetValue(compare) ? new PlanComparison(plan, fromEpsilon) : null;

        terminal.Print(
            () => JsonFields.Text(fields =>
            {
                PlanFields.Add(fields, plan).Add("command", command).Add("advice", problems is [] ? null : string.Join('\n', problems));
                comparison?.Write(fields);
            }),
            () => string.Join('\n',
            [
                .. comparison?.Table().Append("") ?? [],
                .. plan.Reduces && hasEpsilon ? Summary(plan, byDefault: asked is null && s is null) : [],
                .. problems,
                .. command is null ? [] : new[] { $"To do it:\n  {command}" },
            ]));
        return ExitStatus.Done;
    }

    // Everything that the plan was made from, so that project makes the same map and the same promise.
    private static string ProjectLine(Plan plan) =>
        $"linden project vectors.npy -o small.npy --dim {plan.OutputDimension} --method {plan.Method.Name()} --points {plan.Points}"
        + (plan.Failure == Plan.DefaultFailure ? "" : $" --failure {plan.Failure}")
        + (plan.Preserve == Preserve.Distances ? "" : $" --preserve {plan.Preserve.Name()}")
        + (plan.AskedNonZeros is { } s ? $" --nonzeros {s}" : "");

    private static IEnumerable<string> Summary(Plan plan, bool byDefault)
    {
        double bytesPerDimension = (double)plan.Points * sizeof(float);
        double saved = Math.Floor(1000.0 * (plan.InputDimension - plan.OutputDimension) / plan.InputDimension) / 10;
        yield return $"{plan.Points:N0} points can go from {plan.InputDimension:N0} dimensions to {plan.OutputDimension:N0}.";
        yield return PlanWording.Promise(plan);
        yield return PlanWording.Chance(plan);
        foreach (string condition in PlanWording.RoundingCondition(plan, inFloat32: true))
        {
            yield return condition;
        }

        yield return $"That saves {(saved > 0 ? $"{saved}" : "under 0.1")}% of the space: as float32, "
            + $"{Wording.Size(bytesPerDimension * plan.InputDimension)} becomes "
            + $"{Wording.Size(bytesPerDimension * plan.OutputDimension)}.";
        string detail = byDefault ? $", {PlanWording.WhyDefault(plan)}"
            : plan.NonZeros is { } s ? $", with {Wording.Count(s, "non-zero")} in each column"
            : "";
        yield return $"The method is {plan.Method.Name()}{detail}.";
    }
}
