using static System.FormattableString;

namespace Linden;

/// <summary>One method: its name, its law, its parameters, its limits and its operator.</summary>
internal abstract class MethodDefinition(ProjectionMethod method, string name)
{
    public ProjectionMethod Method => method;

    public string Name => name;

    public abstract Guarantee Guarantee { get; }

    /// <summary>Whether the map keeps k coordinates of a rotation, so that k cannot exceed d.</summary>
    public virtual bool IsRotation => false;

    public bool TakesNonZeros => DefaultNonZeros(1) is not null;

    protected virtual long MaxInputDimension => long.MaxValue;

    /// <summary>The non-zeros in each column of k entries, or null if the method has no such parameter.</summary>
    public virtual int? DefaultNonZeros(long k) => null;

    /// <summary>The law that r follows, exactly or nearly. A method with none returns null, and overrides the planning below.</summary>
    public abstract RatioLaw? Law(long d, long k);

    /// <summary>Makes the operator, for a shape that <see cref="Refusal"/> accepts.</summary>
    public abstract LinearMap CreateMap(long d, int k, ulong seed, ProjectionOptions options);

    /// <summary>Why the method cannot make a map of this shape, or null if it can.</summary>
    public virtual string? Refusal(long d, long k, int? nonZeros) =>
        d < 1 || k < 1 ? Invariant($"Dimensions must be at least 1, but the input has {d:N0} and the output {k:N0}.")
        : k > ProjectionMethods.MaxOutputDimension
            ? Invariant($"The output may have at most {ProjectionMethods.MaxOutputDimension:N0} dimensions, not {k:N0}.")
        : IsRotation && k > d
            ? Invariant($"The {name} method cannot give more dimensions ({k:N0}) than the input has ({d:N0}). ")
                + "Ask for fewer, or use the gaussian method."
        : d > MaxInputDimension
            ? Invariant($"The {name} method serves at most {MaxInputDimension:N0} input dimensions, not {d:N0}. ")
                + "The sparse and gaussian methods serve any width."
        : nonZeros is not null && !TakesNonZeros ? $"Only the sparse method has a number of non-zeros, not {name}."
        : nonZeros < 1 || nonZeros > k ? Invariant($"A column of {k:N0} rows can have from 1 to {k:N0} non-zeros, not {nonZeros:N0}.")
        : null;

    /// <summary>Whether P(|r − 1| > ε) ≤ δ.</summary>
    public virtual bool Holds(TailBudget budget, long k, double epsilon) => RequiredLaw(budget, k).LogOutside(epsilon) <= budget.LogDelta;

    /// <summary>The smallest k that holds ε, or null if none fits 64 bits.</summary>
    public virtual long? MinDimension(TailBudget budget, double epsilon)
    {
        long max = IsRotation ? budget.InputDimension : long.MaxValue;
        return Holds(budget, max, epsilon) ? Bisection.MinInteger(0, max, k => Holds(budget, k, epsilon)) : null;
    }

    /// <summary>A range that r leaves with probability at most δ, for when no ε below 1 holds.</summary>
    public virtual (double Min, double Max) WideRange(TailBudget budget, long k)
    {
        RatioLaw law = RequiredLaw(budget, k);
        return (law.LowerQuantile(budget.LogHalfDelta), law.UpperQuantile(budget.LogHalfDelta));
    }

    private RatioLaw RequiredLaw(TailBudget budget, long k) =>
        Law(budget.InputDimension, k) ?? throw new NotSupportedException($"The {name} method has no law to plan by.");
}
