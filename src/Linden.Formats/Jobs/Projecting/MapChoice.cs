namespace Linden.Formats;

/// <summary>A map that is settled but not yet made, with what it promises and the reason for its method.</summary>
internal sealed record MapChoice(ProjectionMethod Method, long Dimension, ulong Seed, int? NonZeros, Plan? Plan, string? Reason)
{
    /// <summary>For --dim, what that dimension promises so many points; some files tell their number only at the end.</summary>
    public Func<long, Plan>? PlanFor { get; init; }

    /// <summary>The plan, if it has an ε.</summary>
    public Plan? Promise => Plan is { Epsilon: not double.NaN } ? Plan : null;

    /// <summary>Refuses options that contradict each other.</summary>
    public static void Validate(ProjectFileOptions options)
    {
        string[] ways = Given.Names(options.Epsilon is not null, "--eps").And(options.OutputDimension is not null, "--dim")
            .And(options.Using is not null, "--using");
        if (ways.Length != 1)
        {
            throw new ArgumentException((ways.Length > 1 ? $"{ways[0]} cannot go with {ways[1]}. " : "")
                + "Give one of --eps (such as --eps 0.2), --dim (such as --dim 256) and --using (such as a recipe from linden fit).");
        }

        string[] details = Given.Names(options.Method is not null, "--method").And(options.NonZeros is not null, "--nonzeros")
            .And(options.Seed is not null, "--seed").And(options.Points is not null, "--points")
            .And(options.Failure is not null, "--failure").And(options.Preserve is not null, "--preserve")
            .And(options.Rank is not null, "--rank");
        if (options.Using is not null && details.Length > 0)
        {
            throw new ArgumentException($"{details[0]} cannot go with --using: the recipe settles the map.");
        }

        if (Kept(options) == Preserve.Subspace ? options.Points is not null : options.Rank is not null)
        {
            throw new ArgumentException("--preserve subspace takes --rank, and every other promise takes --points.");
        }
    }

    public static MapChoice Of(ProjectFileOptions options, string input, VectorReader reader, Job job)
    {
        long? count = options.Rank ?? options.Points ?? (reader.Rows > 1 ? reader.Rows : null);
        double chance = options.Failure ?? Plan.DefaultFailure;
        ProjectionMethod? asked = options.Method ?? (options.NonZeros is null ? null : ProjectionMethod.Sparse);
        (ulong chosenSeed, Preserve kept, int? perColumn) = (options.Seed ?? 0, Kept(options), options.NonZeros);
        if (options.OutputDimension is { } k)
        {
            (ProjectionMethod fastest, string why) = Fastest(reader, k);
            ProjectionMethod chosen = asked ?? fastest;
            RequireSparse(chosen, perColumn);
            RequireServed(chosen, reader.InputDimension, k);
            if (kept == Preserve.Subspace && SubspaceBound.Refusal(chosen, k, perColumn) is { } refusal)
            {
                throw new ArgumentException(refusal);
            }

            Plan PlanFor(long n) => Plan.ForDimension(n, reader.InputDimension, k, chance, chosen, kept, perColumn);
            Plan? bought = count is { } known ? PlanFor(known) : null;
            if (k >= reader.InputDimension)
            {
                job.Notice($"--dim {k} is not below the input's {Wording.Count(reader.InputDimension, "dimension")}.");
            }

            return new MapChoice(chosen, k, chosenSeed, perColumn, bought, asked is null ? why : null) { PlanFor = PlanFor };
        }

        RequireSparse(asked, perColumn);
        long covered = count ?? throw new ArgumentException(
            $"{reader.Name} holds only one vector. "
            + $"Give {(kept == Preserve.Subspace ? "--rank" : "--points")}, the number that --eps must cover, "
            + "or --using, to repeat an earlier map.");
        double share = options.Epsilon.GetValueOrDefault();
        Plan plan = Plan.ForEpsilon(covered, reader.InputDimension, share, chance, asked, kept, perColumn);
        if (!plan.Reduces)
        {
            string problem = $"{PlanAdvice.NoReduction(plan)}\n{ReadingNotes.TransposeHint(reader)}".TrimEnd();
            string[] advice = PlanAdvice.ByRecall(plan, NextCommand.Input(input, options.Input));
            throw new ArgumentException(string.Join('\n', [problem, .. advice]));
        }

        RequireServed(plan.Method, reader.InputDimension, plan.OutputDimension);
        string? reason = asked is null ? PlanWording.WhyDefault(plan) : null;
        return new MapChoice(plan.Method, plan.OutputDimension, chosenSeed, perColumn, plan, reason);
    }

    private static Preserve Kept(ProjectFileOptions options) =>
        options.Preserve ?? (options.Rank is null ? Preserve.Distances : Preserve.Subspace);

    private static (ProjectionMethod Method, string Reason) Fastest(VectorReader reader, long dimension) =>
        reader.IsSparse ? (ProjectionMethod.Sparse, "the fastest for sparse vectors")
        : dimension <= reader.InputDimension ? (ProjectionMethod.Hadamard, "the fastest for dense vectors")
        : (ProjectionMethod.Gaussian, "which can add dimensions");

    private static void RequireSparse(ProjectionMethod? chosen, int? perColumn)
    {
        if (perColumn is not null && chosen != ProjectionMethod.Sparse)
        {
            throw new ArgumentException("--nonzeros is only for --method sparse.");
        }
    }

    private static void RequireServed(ProjectionMethod chosen, long width, long dimension)
    {
        if (chosen.Refusal(width, dimension) is { } refusal)
        {
            throw new ArgumentException(refusal);
        }
    }
}
