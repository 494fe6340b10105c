using System.CommandLine;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>A map that is settled but not yet made, with what it promises and the reason for its method.</summary>
internal sealed record MapChoice(ProjectionMethod Method, long Dimension, ulong Seed, int? NonZeros, Plan? Plan, string? Reason)
{
    /// <summary>For --dim, what that dimension promises so many points; some files tell their number only at the end.</summary>
    public Func<long, Plan>? PlanFor { get; init; }
}

/// <summary>The options that choose a map: --eps or --dim with their details, or --using.</summary>
internal sealed class MapOptions
{
    private readonly Setting<double> epsilon = OptionTypes.Fraction(
        "--eps", "E", "Use the fewest dimensions that keep every squared distance within this share: 0.2 is 20%.");

    private readonly Setting<long> dimension = OptionTypes.Count("--dim", "K", "Use this many dimensions.");
    private readonly Option<string?> recipe = OptionTypes.Text("--using", "RECIPE", "Use the very map of an earlier run.");

    private readonly Setting<ProjectionMethod> method =
        OptionTypes.Method("The kind of map; by default the smallest with a proof for --eps, and the fastest for --dim.");

    private readonly Setting<ulong> seed = OptionTypes.Seed();

    private readonly Setting<long> points = OptionTypes.Count(
        "--points", "N", "How many vectors the promise must cover, later queries included. [default: the input's]", least: 2);

    private readonly Setting<double> failure = OptionTypes.Failure();
    private readonly Setting<Preserve> preserve = PlanOptions.Preserve();
    private readonly Setting<long> nonZeros = PlanOptions.NonZeros();

    public Option[] All => [epsilon, dimension, recipe, method, nonZeros, seed, points, failure, preserve];

    /// <summary>Refuses options that contradict each other, and returns the path after --using, if any.</summary>
    public string? Validate(ParseResult parsed)
    {
        Option[] given = Array.FindAll(All, option => parsed.GetResult(option) is not null);
        Option[] ways = Array.FindAll(given, each => each == epsilon.Option || each == dimension.Option || each == recipe);
        if (ways.Length != 1)
        {
            throw new UsageException((ways.Length > 1 ? $"{ways[0].Name} cannot go with {ways[1].Name}. " : "")
                + "Give one of --eps (such as --eps 0.2), --dim (such as --dim 256) and --using.");
        }

        string? path = parsed.GetValue(recipe);
        return path is not null && given.Length > 1
            ? throw new UsageException($"{given[1].Name} cannot go with --using: the recipe settles the map.")
            : path;
    }

    /// <summary>A plan needs the number of points.</summary>
    public Prescan PrescanOf(ParseResult parsed) =>
        parsed.GetValue(epsilon) is not null && parsed.GetValue(points) is null ? Prescan.Rows : Prescan.None;

    public MapChoice Choose(ParseResult parsed, VectorReader reader, Terminal terminal)
    {
        long? count = parsed.GetValue(points) ?? (reader.Rows > 1 ? reader.Rows : null);
        double chance = parsed.GetValue(failure) ?? Plan.DefaultFailure;
        ProjectionMethod? asked = parsed.GetValue(method) ?? (parsed.GetValue(nonZeros) is null ? null : ProjectionMethod.Sparse);
        ulong chosenSeed = parsed.GetValue(seed) ?? 0;
        Preserve kept = parsed.GetValue(preserve) ?? Preserve.Distances;
        int? perColumn = (int?)parsed.GetValue(nonZeros);
        if (parsed.GetValue(dimension) is { } k)
        {
            (ProjectionMethod fastest, string why) = Fastest(reader, k);
            ProjectionMethod chosen = asked ?? fastest;
            RequireSparse(chosen, perColumn);
            RequireServed(chosen, reader.InputDimension, k);
            Plan PlanFor(long n) => Plan.ForDimension(n, reader.InputDimension, k, chance, chosen, kept, perColumn);
            Plan? bought = count is { } known ? PlanFor(known) : null;
            if (k >= reader.InputDimension)
            {
                terminal.Notice($"--dim {k} is not below the input's {Wording.Count(reader.InputDimension, "dimension")}.");
            }

            return new MapChoice(chosen, k, chosenSeed, perColumn, bought, asked is null ? why : null) { PlanFor = PlanFor };
        }

        RequireSparse(asked, perColumn);
        long covered = count ?? throw new UsageException(
            $"{reader.Name} holds only one vector. "
            + "Give --points, the number that --eps must cover, or --using, to repeat an earlier map.");
        double share = parsed.GetValue(epsilon).GetValueOrDefault();
        Plan plan = Plan.ForEpsilon(covered, reader.InputDimension, share, chance, asked, kept, perColumn);
        if (!plan.Reduces)
        {
            throw new UsageException($"{PlanAdvice.NoReduction(plan)}\n{ReadingNotes.TransposeHint(reader)}".TrimEnd());
        }

        RequireServed(plan.Method, reader.InputDimension, plan.OutputDimension);
        string? reason = asked is null ? PlanWording.WhyDefault(plan) : null;
        return new MapChoice(plan.Method, plan.OutputDimension, chosenSeed, perColumn, plan, reason);
    }

    private static (ProjectionMethod Method, string Reason) Fastest(VectorReader reader, long dimension) =>
        reader.IsSparse ? (ProjectionMethod.Sparse, "the fastest for sparse vectors")
        : dimension <= reader.InputDimension ? (ProjectionMethod.Hadamard, "the fastest for dense vectors")
        : (ProjectionMethod.Gaussian, "which can add dimensions");

    private static void RequireSparse(ProjectionMethod? chosen, int? perColumn)
    {
        if (perColumn is not null && chosen != ProjectionMethod.Sparse)
        {
            throw new UsageException("--nonzeros is only for --method sparse.");
        }
    }

    private static void RequireServed(ProjectionMethod chosen, long width, long dimension)
    {
        if (chosen.Refusal(width, dimension) is { } refusal)
        {
            throw new UsageException(refusal);
        }
    }
}
