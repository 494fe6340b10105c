namespace Linden;

/// <summary>Says why a plan is of no use as it stands, and which options would give one that is.</summary>
internal static class PlanAdvice
{
    private const double LooseEpsilon = 0.5;

    /// <summary>For a plan made from an ε, whose dimension is not below the input's.</summary>
    public static string NoReduction(Plan plan)
    {
        string problem = $"At --eps {plan.Epsilon}, {PlanWording.Scope(plan)} {(plan.Rank is null ? "need" : "needs")} "
            + $"{Wording.Count(plan.OutputDimension, "dimension")} by the {plan.Method.Name()} method. "
            + $"{(plan.Rank is null ? "They" : "Its vectors")} have {plan.InputDimension:N0}, so projecting would save nothing.";
        string[] remedies = [.. MoreNonZeros(plan), .. OtherMethods(plan), .. LargerEpsilon(plan)];
        return remedies.Length == 0
            ? $"{problem} No larger --eps would help."
            : $"{problem} Instead:\n  {string.Join("\n  ", remedies)}";
    }

    /// <summary>For a plan made from a dimension that is not below the input's.</summary>
    public static string DimensionTooLarge(Plan plan) =>
        $"--dim {plan.OutputDimension} is not below the input's {Wording.Count(plan.InputDimension, "dimension")}, "
        + "so projecting would save nothing. Give a smaller --dim, or let --eps choose it.";

    /// <summary>For a plan made from a dimension so small that no ε below 1 holds.</summary>
    public static string NoPromise(Plan plan)
    {
        string problem = $"With {Wording.Count(plan.OutputDimension, "dimension")}, no --eps below 1 can be promised for "
            + $"{(plan.Rank is null ? "every pair of " : "")}{PlanWording.Scope(plan)}.";
        string[] range = double.IsNaN(plan.MaxRatio) ? [] : [PlanWording.Range(plan), PlanWording.Chance(plan)];
        string[] remedy = plan.ForEpsilonBy(plan.Method, LooseEpsilon) is { Reduces: true } loose
            ? [$"For --eps {LooseEpsilon}, {plan.Method.Name()} needs --dim {loose.OutputDimension}."]
            : [];
        return string.Join('\n', [problem, .. range, .. remedy]);
    }

    /// <summary>Where a plan saves less than half or promises no ε, the commands that go by recall. They keep no subspace.</summary>
    /// <param name="plan">The plan.</param>
    /// <param name="input">The file of vectors, as a shell takes it.</param>
    public static string[] ByRecall(Plan plan, string input) =>
        plan.Rank is not null || (plan.OutputDimension <= plan.InputDimension / 2 && !double.IsNaN(plan.Epsilon)) ? [] :
        [
            "If it is enough that search finds the same neighbours, real data can usually go smaller:",
            $"  linden advise {input}",
            $"  linden compress {input} -o small.linden --recall 0.95",
        ];

    /// <summary>Where the user's --nonzeros is what makes a plan large, the dimension that it would have without.</summary>
    public static IEnumerable<string> MoreNonZeros(Plan plan)
    {
        if (plan.AskedNonZeros is null || plan.Epsilon is not > 0)
        {
            yield break;
        }

        Plan free = Plan.ForEpsilon(plan.Points, plan.InputDimension, plan.Epsilon, plan.Failure, plan.Method, plan.Preserve);
        if (free.Reduces && free.OutputDimension < plan.OutputDimension)
        {
            yield return $"--nonzeros {free.NonZeros} keeps the same promise with {Wording.Count(free.OutputDimension, "dimension")}";
        }
    }

    private static IEnumerable<string> OtherMethods(Plan plan)
    {
        Plan rotation = plan.ForEpsilonBy(ProjectionMethod.Orthogonal, plan.Epsilon)!;
        string size = Wording.Count(rotation.OutputDimension, "dimension");
        bool Serves(ProjectionMethod method) =>
            rotation.Reduces && method.Refusal(plan.InputDimension, rotation.OutputDimension) is null;

        if (Serves(ProjectionMethod.Orthogonal))
        {
            yield return $"--method orthogonal keeps the same promise with {size}";
        }

        if (Serves(ProjectionMethod.Hadamard) && rotation.OutputDimension > Plan.MaxDefaultOrthogonalEntries / plan.InputDimension)
        {
            yield return $"--method hadamard needs {size} and is quick at this size, but its promise is only modelled";
        }
    }

    // Saving one dimension is no use to anyone, so aim at half, and settle for less only where half is out of reach.
    private static IEnumerable<string> LargerEpsilon(Plan plan)
    {
        long width = plan.InputDimension;
        return new[] { width / 2, width - 1 }
            .Where(target => target > 0)
            .Select(target => plan.ForDimensionBy(plan.Method, target)?.Epsilon ?? double.NaN)
            .Where(epsilon => epsilon > 0)
            .Select(PlanWording.RoundUp)
            .Where(epsilon => epsilon < 1)
            .Select(epsilon => plan.ForEpsilonBy(plan.Method, epsilon))
            .OfType<Plan>()
            .Select(looser => $"--eps {looser.Epsilon} needs {Wording.Count(looser.OutputDimension, "dimension")} "
                + $"by the {plan.Method.Name()} method")
            .Take(1);
    }
}
