namespace Linden;

/// <summary>Plans for the same points, chance and promise as a given one. Each is null where the method has none.</summary>
internal static class PlanVariants
{
    public static Plan? ForEpsilonBy(this Plan plan, ProjectionMethod method, double epsilon) => OrNull(() =>
        Plan.ForEpsilon(plan.Points, plan.InputDimension, epsilon, plan.Failure, method, plan.Preserve, NonZeros(plan, method)));

    public static Plan? ForDimensionBy(this Plan plan, ProjectionMethod method, long k) => OrNull(() =>
        Plan.ForDimension(plan.Points, plan.InputDimension, k, plan.Failure, method, plan.Preserve, NonZeros(plan, method)));

    private static int? NonZeros(Plan plan, ProjectionMethod method) => method == plan.Method ? plan.AskedNonZeros : null;

    private static Plan? OrNull(Func<Plan> make)
    {
        try
        {
            return make();
        }
        catch (ArgumentException)
        {
            // The shared arguments have passed once already, so this is a dimension that the method cannot have.
            return null;
        }
    }
}
