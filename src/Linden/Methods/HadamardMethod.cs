namespace Linden;

internal sealed class HadamardMethod() : MethodDefinition(ProjectionMethod.Hadamard, "hadamard")
{
    // Narrower rows have too few sign patterns to imitate a rotation, and a dense rotation is cheap for them.
    private const int MinFastWidth = 256;

    public override Guarantee Guarantee => Guarantee.Modelled;

    public override bool IsRotation => true;

    protected override long MaxInputDimension => HadamardPasses.MaxWidth;

    public override RatioLaw Law(long d, long k) => RatioLaw.Subspace(d, k);

    public override LinearMap CreateMap(long d, int k, ulong seed, ProjectionOptions options) =>
        d >= MinFastWidth ? new HadamardMap((int)d, k, seed, options) : new OrthogonalMethod().CreateMap(d, k, seed, options);
}
