namespace Linden;

/// <summary>What the commands say of the promise of random codes.</summary>
internal static class CodeWording
{
    public const string NotPromised = "Nothing is promised of the ratio of a close pair's distances, or of two coded rows.";

    public static string Promise(double epsilon, long points) =>
        $"Every inner product of a row x and a query q is estimated within {PlanWording.RoundUp(epsilon)}·‖x‖·‖q‖, "
        + $"for {Wording.Count(points, "row")} and as many queries.";

    public static string Chance(ProjectionMethod method, double failure) => method.Guarantee() == Guarantee.Modelled
        ? $"The chance that any is off by more is modelled as at most {PlanWording.Percent(failure)}; --method orthogonal has an exact law."
        : $"The chance that any is off by more is at most {PlanWording.Percent(failure)}, by an exact law, whatever the data.";
}
