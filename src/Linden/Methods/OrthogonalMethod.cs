using static System.FormattableString;

namespace Linden;

internal sealed class OrthogonalMethod() : MethodDefinition(ProjectionMethod.Orthogonal, "orthogonal")
{
    public const int MaxEntries = 1 << 28;

    public override Guarantee Guarantee => Guarantee.Exact;

    public override bool IsRotation => true;

    public override RatioLaw Law(long d, long k) => RatioLaw.Subspace(d, k);

    public override string? Refusal(long d, long k, int? nonZeros) =>
        base.Refusal(d, k, nonZeros) ?? ((double)d * k <= MaxEntries ? null
            : Invariant($"The orthogonal method keeps its whole matrix, and {d:N0} × {k:N0} is past its limit of {MaxEntries:N0} ")
                + "entries. The sparse and gaussian methods serve any width.");

    public override LinearMap CreateMap(long d, int k, ulong seed, ProjectionOptions options) =>
        new StoredMap(OrthonormalRows.Draw(k, (int)d, Math.Sqrt((double)d / k), seed, options), (int)d, k, orthogonal: true, options);
}
