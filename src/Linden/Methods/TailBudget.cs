namespace Linden;

/// <summary>One vector's share δ of a plan's probability of failure, and what a method can promise within it.</summary>
/// <param name="Method">The construction.</param>
/// <param name="InputDimension">d.</param>
/// <param name="LogDelta">ln δ.</param>
/// <param name="NonZeros">The non-zeros s in each column, or null for the method's default.</param>
internal sealed record TailBudget(ProjectionMethod Method, long InputDimension, double LogDelta, int? NonZeros)
{
    public double LogHalfDelta => LogDelta - Math.Log(2);

    public bool Holds(long dimension, double epsilon) => Method.Definition().Holds(this, dimension, epsilon);

    public long? MinDimension(double epsilon) => Method.Definition().MinDimension(this, epsilon);

    /// <summary>The smallest ε that k holds, or NaN if none is below 1.</summary>
    public double MinEpsilon(long dimension)
    {
        double min = Holds(dimension, 0) ? 0 : Bisection.MinReal(0, 1, epsilon => Holds(dimension, epsilon));
        return min < 1 ? min : double.NaN;
    }
}
