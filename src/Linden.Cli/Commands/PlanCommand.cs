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

        var explanation = new PlanExplanation(plan, parsed.GetValue(compare));
        terminal.Print(explanation.ToJson, () => explanation.Summary);
        return ExitStatus.Done;
    }
}
