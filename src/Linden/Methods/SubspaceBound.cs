using static System.FormattableString;

namespace Linden;

/// <summary>
/// Davidson and Szarek's bound: on a subspace of dimension p, a Gaussian map's singular values lie within 1 ± η, where
/// η = (√p + t)/√k, except with probability 2·exp(−t²/2). Other methods borrow it as a model.
/// </summary>
internal static class SubspaceBound
{
    /// <summary>The range of r over the whole subspace. Its top is further from 1 than its bottom, by 2η².</summary>
    public static RatioRange Range(TailBudget budget, long rank, long k)
    {
        double spread = Spread(budget, rank, k);
        return new(Math.Pow(Math.Max(0, 1 - spread), 2), Math.Pow(1 + spread, 2));
    }

    /// <summary>Whether (1 + η)² ≤ 1 + ε, in a form that keeps the digits of a small ε.</summary>
    public static bool Holds(TailBudget budget, long rank, long k, double epsilon)
    {
        double spread = Spread(budget, rank, k);
        return spread * (2 + spread) <= epsilon || (budget.Method.Definition().IsRotation && k == budget.InputDimension);
    }

    /// <summary>Why a map may not borrow the bound, or null if it may. Coordinate subspaces are the hard case for both.</summary>
    public static string? Refusal(ProjectionMethod method, long k, int? nonZeros) =>
        method == ProjectionMethod.Fjlt
            ? "The fjlt method has no plan for a subspace, since it keeps coordinate subspaces badly. Use hadamard or gaussian."
        : method.Definition().DefaultNonZeros(k) is { } needed && nonZeros < needed
            ? Invariant($"To keep a subspace in {k:N0} dimensions, a column needs at least {needed:N0} non-zeros, not {nonZeros:N0}. ")
                + "Allow more non-zeros, or leave their number to the plan."
        : null;

    private static double Spread(TailBudget budget, long rank, long k) =>
        (Math.Sqrt(Math.Min(rank, budget.InputDimension)) + Math.Sqrt(-2 * budget.LogHalfDelta)) / Math.Sqrt(k);
}
