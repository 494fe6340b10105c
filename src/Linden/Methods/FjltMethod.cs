namespace Linden;

/// <summary>Planned by Bernstein's inequality with half of δ. The other half bounds the coordinates of HDx.</summary>
internal sealed class FjltMethod() : MethodDefinition(ProjectionMethod.Fjlt, "fjlt")
{
    public override Guarantee Guarantee => Guarantee.Proven;

    protected override long MaxInputDimension => HadamardPasses.MaxWidth;

    public override RatioLaw? Law(long d, long k) => null;

    public override LinearMap CreateMap(long d, int k, ulong seed, ProjectionOptions options) => new FjltMap((int)d, k, seed, options);

    public override bool Holds(TailBudget budget, long k, double epsilon) =>
        Inequalities.LogBernstein(k, epsilon, Flatness(budget)) <= budget.LogHalfDelta;

    public override (double Min, double Max) WideRange(TailBudget budget, long k) =>
        (0, 1 + Bisection.MinReal(0, Flatness(budget) - 1, excess => Holds(budget, k, excess)));

    private static double Flatness(TailBudget budget) => Inequalities.Flatness(budget.InputDimension, budget.LogHalfDelta);
}
