using static System.FormattableString;

namespace Linden;

/// <summary>
/// A dimension k and a tolerance ε that go together: with probability 1 − <see cref="Failure"/> or more, a random map to k
/// dimensions keeps the ratio r = ‖Sx − Sy‖²/‖x − y‖² of every pair of points within 1 ± ε, whatever the points are.
/// </summary>
/// <remarks>
/// This is the lemma of Johnson and Lindenstrauss (1984), with the law of r in place of a bound on it: the chance of
/// failure is shared among the n(n − 1)/2 pairs, and one pair's two tails must fit its share. To keep inner products
/// or angles it is shared among more vectors: see <see cref="Linden.Preserve"/>. A subspace is planned by Davidson
/// and Szarek's bound, (1 + (√rank + √(2·ln(2/Δ)))/√k)² ≤ 1 + ε, which is proven for the Gaussian method, its default.
/// </remarks>
/// <example>
/// <code>
/// Plan plan = Plan.ForEpsilon(points: 1_000_000, inputDimension: 1536, epsilon: 0.2);
/// // plan.Method is Orthogonal and plan.OutputDimension is 1031.
/// </code>
/// </example>
public sealed partial class Plan
{
    /// <summary>The largest d·k at which the default is orthogonal. Past it, making that map takes too long.</summary>
    internal const long MaxDefaultOrthogonalEntries = 1 << 25;

    /// <summary>The probability of failure that a plan allows unless it is given another.</summary>
    public const double DefaultFailure = 0.01;

    private Plan(TailBudget budget, long points, long dimension, double epsilon, double failure, Preserve preserve)
    {
        if (preserve == Preserve.Subspace && SubspaceBound.Refusal(budget.Method, dimension, budget.NonZeros) is { } refusal)
        {
            throw new ArgumentException(refusal);
        }

        Method = budget.Method;
        Guarantee = GuaranteeOf(Method, preserve);
        Points = points;
        InputDimension = budget.InputDimension;
        OutputDimension = dimension;
        Epsilon = epsilon;
        Failure = failure;
        Preserve = preserve;
        AskedNonZeros = budget.NonZeros;
        (MinRatio, MaxRatio) = preserve == Preserve.InnerProducts ? (double.NaN, double.NaN)
            : double.IsNaN(epsilon) ? budget.WideRange(dimension)
            : (1 - epsilon, 1 + epsilon);
    }

    /// <summary>The construction of the map.</summary>
    public ProjectionMethod Method { get; }

    /// <summary>k, the dimension to project to.</summary>
    public long OutputDimension { get; }

    /// <summary>
    /// ε, the tolerance on squared distances; plain distances hold within about half of it.
    /// NaN where <see cref="ForDimension"/> found that no ε below 1 holds.
    /// </summary>
    public double Epsilon { get; }

    /// <summary>An upper bound on the probability that any pair falls outside 1 ± ε.</summary>
    public double Failure { get; }

    /// <summary>n, the number of points that the promise covers. For a subspace, the number that span it.</summary>
    public long Points { get; }

    /// <summary>For <see cref="Preserve.Subspace"/>, the dimension of the subspace; else null.</summary>
    public long? Rank => Preserve == Preserve.Subspace ? Points : null;

    /// <summary>d, the dimension of the points.</summary>
    public long InputDimension { get; }

    /// <summary>Whether the promise is a theorem or a model.</summary>
    public Guarantee Guarantee { get; }

    /// <summary>What the promise is about.</summary>
    public Preserve Preserve { get; }

    /// <summary>A sparse map's non-zeros in each column, for <see cref="ProjectionOptions.NonZeros"/>; else null.</summary>
    public int? NonZeros => AskedNonZeros ?? Method.Definition().DefaultNonZeros(OutputDimension);

    /// <summary>
    /// The least r that the promise allows: 1 − ε, or where no ε below 1 holds, the low end of a wider range that does.
    /// NaN for <see cref="Preserve.InnerProducts"/>, which promises nothing of r.
    /// </summary>
    public double MinRatio { get; }

    /// <summary>The greatest r that the promise allows, as for <see cref="MinRatio"/>.</summary>
    public double MaxRatio { get; }

    /// <summary>√(max r / min r), the most that one distance may stretch against another. Infinite if r may be 0.</summary>
    public double Distortion => Math.Sqrt(MaxRatio) / Math.Sqrt(MinRatio);

    /// <summary>Whether k is below d. If not, projecting saves nothing.</summary>
    public bool Reduces => OutputDimension < InputDimension;

    internal int? AskedNonZeros { get; }

    /// <summary>Whether ε was given and k found, rather than the reverse.</summary>
    internal bool IsForEpsilon { get; private init; }

    internal bool HasDefaultMethod { get; private init; }

    /// <summary>Finds the smallest dimension that keeps every pair within 1 ± ε.</summary>
    /// <param name="points">The number of points, at least 2, later queries included. For a subspace, its rank.</param>
    /// <param name="inputDimension">Their dimension, at least 1.</param>
    /// <param name="epsilon">The tolerance on squared distances, strictly between 0 and 1.</param>
    /// <param name="failure">The chance allowed that any pair falls outside, strictly between 0 and 1.</param>
    /// <param name="method">The construction. By default orthogonal while d·k ≤ 2^25, and Gaussian beyond.</param>
    /// <param name="preserve">What to keep.</param>
    /// <param name="nonZeros">The non-zeros s in each column, which implies the sparse method. By default min(k, ⌈2√k⌉).</param>
    /// <returns>The plan, whose dimension may be no smaller than the input's: see <see cref="Reduces"/>.</returns>
    /// <exception cref="ArgumentException">An argument is out of range, or the dimension does not fit 64 bits.</exception>
    public static Plan ForEpsilon(
        long points,
        long inputDimension,
        double epsilon,
        double failure = DefaultFailure,
        ProjectionMethod? method = null,
        Preserve preserve = Preserve.Distances,
        int? nonZeros = null)
    {
        TailBudget budget = Budget(points, inputDimension, failure, method, preserve, nonZeros);
        Require.Fraction(epsilon, "Epsilon");
        bool byDefault = method is null && nonZeros is null;
        if (byDefault && preserve != Preserve.Subspace)
        {
            budget = budget with { Method = DefaultMethod(inputDimension, budget.MinDimension(epsilon) ?? inputDimension) };
        }

        return budget.MinDimension(epsilon) is { } dimension
            ? new Plan(budget, points, dimension, epsilon, failure, preserve) { IsForEpsilon = true, HasDefaultMethod = byDefault }
            : throw new ArgumentException(nonZeros is null
                ? Invariant($"Epsilon {epsilon} is too small: {budget.Method.Name()} would need over 2^63 dimensions.")
                : Invariant($"No dimension below 2^63 holds {points:N0} points to epsilon {epsilon} when the non-zeros in a ")
                    + Invariant($"column are {nonZeros}. Allow more non-zeros, or leave their number to the plan."));
    }

    /// <summary>Finds the smallest ε that a given dimension keeps for every pair.</summary>
    /// <param name="points">The number of points, at least 2, later queries included. For a subspace, its rank.</param>
    /// <param name="inputDimension">Their dimension, at least 1.</param>
    /// <param name="outputDimension">The k to project to. For orthogonal and Hadamard maps it is at most d.</param>
    /// <param name="failure">The chance allowed that any pair falls outside, strictly between 0 and 1.</param>
    /// <param name="method">The construction. By default orthogonal while k ≤ d and d·k ≤ 2^25, and Gaussian beyond.</param>
    /// <param name="preserve">What to keep.</param>
    /// <param name="nonZeros">The non-zeros s in each column, which implies the sparse method. By default min(k, ⌈2√k⌉).</param>
    /// <returns>The plan, whose <see cref="Epsilon"/> is NaN where no ε below 1 holds.</returns>
    /// <exception cref="ArgumentException">An argument is out of range.</exception>
    public static Plan ForDimension(
        long points,
        long inputDimension,
        long outputDimension,
        double failure = DefaultFailure,
        ProjectionMethod? method = null,
        Preserve preserve = Preserve.Distances,
        int? nonZeros = null)
    {
        TailBudget budget = Budget(points, inputDimension, failure, method, preserve, nonZeros);
        Require.AtLeast(1, outputDimension, "The dimension");
        bool byDefault = method is null && nonZeros is null;
        if (byDefault && preserve != Preserve.Subspace)
        {
            budget = budget with { Method = DefaultMethod(inputDimension, outputDimension) };
        }

        if (budget.Method.Definition().IsRotation && outputDimension > inputDimension)
        {
            throw new ArgumentOutOfRangeException(
                nameof(outputDimension),
                Invariant($"The {budget.Method.Name()} method cannot go up from {inputDimension} dimensions to {outputDimension}."));
        }

        return nonZeros > outputDimension
            ? throw new ArgumentOutOfRangeException(
                nameof(nonZeros), Invariant($"A column of {outputDimension} numbers cannot have {nonZeros} non-zeros."))
            : new Plan(budget, points, outputDimension, budget.MinEpsilon(outputDimension), failure, preserve)
            {
                HasDefaultMethod = byDefault,
            };
    }

    /// <summary>This plan with the ε that was once asked for, or null if its dimension does not hold that ε.</summary>
    internal Plan? WithEpsilon(double epsilon)
    {
        TailBudget budget = Budget(Points, InputDimension, Failure, Method, Preserve, AskedNonZeros);

        // Another machine's logarithm may have differed in the last place.
        return epsilon is >= 0 and < 1 && budget.Holds(OutputDimension, epsilon * (1 + 1e-9))
            ? new Plan(budget, Points, OutputDimension, epsilon, Failure, Preserve)
            : null;
    }

    internal static Guarantee GuaranteeOf(ProjectionMethod method, Preserve preserve) =>
        preserve != Preserve.Subspace ? method.Guarantee()
        : method == ProjectionMethod.Gaussian ? Guarantee.Proven
        : Guarantee.Modelled;

    private static ProjectionMethod DefaultMethod(long inputDimension, long dimension) =>
        dimension <= inputDimension && dimension <= MaxDefaultOrthogonalEntries / inputDimension
            ? ProjectionMethod.Orthogonal
            : ProjectionMethod.Gaussian;

    private static TailBudget Budget(
        long points, long inputDimension, double failure, ProjectionMethod? method, Preserve preserve, int? nonZeros)
    {
        bool isSubspace = preserve == Preserve.Subspace;
        Require.AtLeast(isSubspace ? 1 : 2, points, isSubspace ? "The rank" : "The number of points");
        Require.AtLeast(1, inputDimension, "The input dimension");
        Require.Fraction(failure, "The chance of failure");
        ProjectionMethod chosen = method
            ?? (nonZeros is not null ? ProjectionMethod.Sparse : isSubspace ? ProjectionMethod.Gaussian : ProjectionMethod.Orthogonal);
        _ = chosen.Guarantee();
        if (nonZeros is not null && !chosen.Definition().TakesNonZeros)
        {
            throw new ArgumentException($"Only the sparse method takes a number of non-zeros; {chosen.Name()} does not.");
        }

        if (nonZeros is < 1 or > ProjectionMethods.MaxOutputDimension)
        {
            throw new ArgumentOutOfRangeException(
                nameof(nonZeros),
                Invariant($"The non-zeros must number from 1 to {ProjectionMethods.MaxOutputDimension:N0}, not {nonZeros}."));
        }

        return new TailBudget(chosen, inputDimension, Math.Log(failure) - Math.Log(Vectors(points, preserve)), nonZeros)
        {
            Rank = isSubspace ? points : null,
        };
    }

    // How many vectors must keep their lengths. An inner product of unit vectors follows from their sum and their difference.
    private static double Vectors(double n, Preserve preserve) => preserve switch
    {
        Preserve.Distances => n * (n - 1) / 2,
        Preserve.InnerProducts => n * n,
        Preserve.Angles => (n * (n - 1) * (n - 2)) + (n * (n - 1) / 2),
        Preserve.Subspace => 1,
        _ => throw new ArgumentOutOfRangeException(nameof(preserve), $"{(int)preserve} is not something that a plan can keep."),
    };
}
