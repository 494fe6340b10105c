namespace Linden;

/// <summary>A matrix learnt from data: it has a name, but no law and no seeded operator.</summary>
internal sealed class FittedMethod() : MethodDefinition(ProjectionMethod.Fitted, "fitted")
{
    private const string NotSeeded = "A fitted map comes from data, and cannot be made from a seed alone.";

    public override Guarantee Guarantee => throw new ArgumentException("A fitted map comes from data, and cannot be planned or drawn.");

    public override RatioLaw? Law(long d, long k) => null;

    public override string Refusal(long d, long k, int? nonZeros) => NotSeeded;

    public override LinearMap CreateMap(long d, int k, ulong seed, ProjectionOptions options) => throw new ArgumentException(NotSeeded);
}
