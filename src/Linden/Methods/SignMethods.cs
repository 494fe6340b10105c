namespace Linden;

/// <summary>Independent signs, planned by Achlioptas's bound. Their r follows the χ² law only approximately.</summary>
internal abstract class SignMethod(ProjectionMethod method, string name) : MethodDefinition(method, name)
{
    public override Guarantee Guarantee => Guarantee.Proven;

    public override RatioLaw Law(long d, long k) => RatioLaw.ChiSquared(k);

    public override bool Holds(TailBudget budget, long k, double epsilon) => Inequalities.LogAchlioptas(k, epsilon) <= budget.LogDelta;

    // The bound treats both tails alike, so from ε = 1 on it allows r = 0.
    public override (double Min, double Max) WideRange(TailBudget budget, long k) =>
        (0, Bisection.MinReal(1, double.MaxValue, r => Inequalities.LogChernoff(k, r) <= budget.LogDelta));
}

internal sealed class RademacherMethod() : SignMethod(ProjectionMethod.Rademacher, "rademacher")
{
    public override LinearMap CreateMap(long d, int k, ulong seed, ProjectionOptions options) =>
        new SignMap<BinarySigns>(d, k, seed, options);
}

internal sealed class AchlioptasMethod() : SignMethod(ProjectionMethod.Achlioptas, "achlioptas")
{
    public override LinearMap CreateMap(long d, int k, ulong seed, ProjectionOptions options) =>
        new SignMap<TernarySigns>(d, k, seed, options);
}
