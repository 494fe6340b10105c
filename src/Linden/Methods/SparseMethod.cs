namespace Linden;

/// <summary>A plan must satisfy both the χ² law and the exact tail of the hardest input, a difference of two one-hot rows.</summary>
internal sealed class SparseMethod() : MethodDefinition(ProjectionMethod.Sparse, "sparse")
{
    public override Guarantee Guarantee => Guarantee.Modelled;

    public override int? DefaultNonZeros(long k) => NonZerosFor(k);

    public override RatioLaw Law(long d, long k) => RatioLaw.ChiSquared(k);

    public override LinearMap CreateMap(long d, int k, ulong seed, ProjectionOptions options) =>
        new SparseMap(d, k, options.NonZeros ?? NonZerosFor(k), seed, options);

    public override bool Holds(TailBudget budget, long k, double epsilon) =>
        base.Holds(budget, k, epsilon) && TwoHot(budget, k).LogOutside(epsilon) <= budget.LogDelta;

    public override long? MinDimension(TailBudget budget, double epsilon)
    {
        if (!Holds(budget, long.MaxValue, epsilon))
        {
            return null;
        }

        long byLaw = Bisection.MinInteger((budget.NonZeros ?? 1) - 1, long.MaxValue, k => base.Holds(budget, k, epsilon));
        if (Holds(budget, byLaw, epsilon))
        {
            return byLaw;
        }

        // The two-hot tail falls with k at a fixed s, but can rise where the default s steps up.
        // So find the first s whose last k holds, and then the first k.
        long low = byLaw, high = long.MaxValue;
        for (long s = NonZerosFor(byLaw); budget.NonZeros is null && s < ProjectionMethods.MaxOutputDimension >> 10; s++)
        {
            long last = Math.Max(byLaw, s * s / 4);
            if (Holds(budget, last, epsilon))
            {
                high = last;
                break;
            }

            low = last;
        }

        return Bisection.MinInteger(low, high, k => Holds(budget, k, epsilon));
    }

    public override (double Min, double Max) WideRange(TailBudget budget, long k)
    {
        (double min, double max) = base.WideRange(budget, k);
        double twoHot = TwoHot(budget, k).MinEpsilon(budget.LogDelta);
        return (Math.Min(min, 1 - twoHot), Math.Max(max, 1 + twoHot));
    }

    private static int NonZerosFor(long k) => (int)Math.Min(Math.Min(k, int.MaxValue), Math.Ceiling(2 * Math.Sqrt(k)));

    private static TwoHotLaw TwoHot(TailBudget budget, long k) => new(k, budget.NonZeros ?? NonZerosFor(k));
}
