namespace Linden;

internal sealed class GaussianMethod() : MethodDefinition(ProjectionMethod.Gaussian, "gaussian")
{
    public override Guarantee Guarantee => Guarantee.Exact;

    public override RatioLaw Law(long d, long k) => RatioLaw.ChiSquared(k);

    public override LinearMap CreateMap(long d, int k, ulong seed, ProjectionOptions options) => new GaussianMap(d, k, seed, options);
}
