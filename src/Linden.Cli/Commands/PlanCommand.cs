using System.CommandLine;
using System.Globalization;

namespace Linden.Cli;

/// <summary>linden plan: the dimensions or bytes that an ε needs, or the ε that they buy.</summary>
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
        OptionTypes.Method("The kind of map; by default orthogonal, or where that would be too large, gaussian (hadamard for --codes).");

    private readonly Setting<Preserve> preserve = PlanOptions.Preserve();
    private readonly Setting<long> rank = PlanOptions.Rank();
    private readonly Setting<long> nonZeros = PlanOptions.NonZeros();

    private readonly Option<bool> compare = new("--compare")
    {
        Description = "Add a table of every method's plan, beside the bounds that textbooks give.",
    };

    private readonly Option<bool> codes = new("--codes")
    {
        Description = "Plan the bytes of random codes for linden compress. --eps is then the error of inner products, over ‖x‖·‖q‖.",
    };

    private readonly Setting<long> bytes =
        OptionTypes.Count("--bytes", "N", "With --codes, in place of --eps: find what this many bytes a row promise.", most: int.MaxValue);

    private readonly Setting<double> bits = new(OptionTypes.Checked<object?>(
        "--bits",
        "B",
        "As --bytes, in bits a coordinate; the factors come on top.",
        () => "a number above 0 and at most 8",
        text => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) && x is > 0 and <= 8 ? x : null));

    public PlanCommand()
        : base("plan", "Find how few dimensions keep every distance, or bytes every inner product. Needs no data.")
    {
        inputDimension.Option.Required = true;
        AddOptions(points, inputDimension, epsilon, dimension, failure, method, preserve, rank, nonZeros, compare, codes, bytes, bits);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("How small can a million embeddings go?", "linden plan --points 1e6 --input-dim 1536 --eps 0.2"),
        ("What do 512 dimensions promise?", "linden plan --points 1e6 --input-dim 1536 --dim 512"),
        ("Allow one chance in a million of failure", "linden plan --points 60000 --input-dim 784 --eps 0.3 --failure 1e-6"),
        ("Keep inner products", "linden plan --points 1e6 --input-dim 1536 --eps 0.2 --preserve inner-products"),
        ("Keep every vector of a subspace", "linden plan --preserve subspace --rank 20 --input-dim 1e6 --eps 0.2"),
        ("Compare all methods and bounds", "linden plan --points 1e6 --input-dim 1536 --eps 0.2 --compare"),
        ("How few bytes keep every inner product?", "linden plan --codes --points 1e6 --input-dim 1536 --eps 0.1"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal)
    {
        long d = parsed.GetValue(inputDimension).GetValueOrDefault();
        double chance = parsed.GetValue(failure) ?? Plan.DefaultFailure;
        ProjectionMethod? asked = parsed.GetValue(method);
        if (parsed.GetValue(codes))
        {
            CodePlan planned = PlanCodes(parsed, d, chance, asked);
            terminal.Print(planned.ToJson, () => planned.Summary);
            return ExitStatus.Done;
        }

        if (FirstGiven(parsed, bytes, bits) is { } size)
        {
            throw new ArgumentException($"{size} is the size of a code, so it needs --codes.");
        }

        Preserve kept = parsed.GetValue(preserve) ?? (parsed.GetValue(rank) is null ? Preserve.Distances : Preserve.Subspace);
        long n = Covered(parsed, kept);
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

    private static string? FirstGiven(ParseResult parsed, params Option[] options) =>
        Array.Find(options, option => parsed.GetResult(option) is { Implicit: false })?.Name;

    private long Covered(ParseResult parsed, Preserve kept) =>
        (kept == Preserve.Subspace, parsed.GetValue(points), parsed.GetValue(rank)) switch
        {
            (false, long n, null) => n,
            (true, null, long r) => r,
            (true, _, _) => throw new ArgumentException("A subspace takes --rank, its dimension (such as --rank 20), and no --points."),
            (false, _, long) => throw new ArgumentException("--rank is only for --preserve subspace."),
            _ => throw new ArgumentException("Give --points, the number of vectors (such as --points 1e6)."),
        };

    private CodePlan PlanCodes(ParseResult parsed, long d, double chance, ProjectionMethod? rotation) =>
        FirstGiven(parsed, dimension, preserve, rank, nonZeros, compare) is { } other
            ? throw new ArgumentException($"{other} is for projections, so it cannot go with --codes.")
            : (Covered(parsed, Preserve.InnerProducts), parsed.GetValue(epsilon), parsed.GetValue(bytes), parsed.GetValue(bits)) switch
            {
                (long n, double tolerance, null, null) => CodePlan.ForEpsilon(n, d, tolerance, chance, rotation),
                (long n, null, long size, null) => CodePlan.ForBytes(n, d, (int)size, chance, rotation),
                (long n, null, null, double each) => CodePlan.ForBytes(n, d, Codec.BytesFor(d, each), chance, rotation),
                _ => throw new ArgumentException("With --codes, give one of --eps (such as --eps 0.1), --bytes and --bits."),
            };
}
