namespace Linden;

/// <summary>One vector's share δ of a plan's probability of failure, and what a method can promise within it.</summary>
/// <param name="Method">The construction.</param>
/// <param name="InputDimension">d.</param>
/// <param name="LogDelta">ln δ.</param>
/// <param name="NonZeros">The non-zeros s in each column, or null for the method's default.</param>
internal sealed record TailBudget(ProjectionMethod Method, long InputDimension, double LogDelta, int? NonZeros)
{
    public double LogHalfDelta => LogDelta - Math.Log(2);

    /// <summary>The dimension of a subspace that must be kept whole, with δ for all of it; null for one vector.</summary>
    public long? Rank { get; init; }

    // A subspace may contain the method's hardest vector, so that vector's tail must fit too.
    public bool Holds(long dimension, double epsilon) =>
        (Rank is not { } rank || SubspaceBound.Holds(this, rank, dimension, epsilon))
        && Method.Definition().Holds(this, dimension, epsilon);

    public long? MinDimension(double epsilon)
    {
        long? forOne = Method.Definition().MinDimension(this, epsilon);
        if (Rank is null || forOne is not { } least)
        {
            return forOne;
        }

        long max = Method.Definition().IsRotation ? InputDimension : long.MaxValue;
        return Holds(max, epsilon) ? Bisection.MinInteger(least - 1, max, k => Holds(k, epsilon)) : null;
    }

    /// <summary>A range that r leaves with probability at most δ, for when no ε below 1 holds.</summary>
    public (double Min, double Max) WideRange(long dimension)
    {
        (double min, double max) = Method.Definition().WideRange(this, dimension);
        RatioRange whole = Rank is { } rank ? SubspaceBound.Range(this, rank, dimension) : new(min, max);
        return (Math.Min(min, whole.Min), Math.Max(max, whole.Max));
    }

    /// <summary>The smallest ε that k holds, or NaN if none is below 1.</summary>
    public double MinEpsilon(long dimension)
    {
        double min = Holds(dimension, 0) ? 0 : Bisection.MinReal(0, 1, epsilon => Holds(dimension, epsilon));
        return min < 1 ? min : double.NaN;
    }
}
