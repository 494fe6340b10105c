namespace Linden;

/// <summary>A plan as JSON.</summary>
internal static class PlanFields
{
    public static JsonFields Add(JsonFields fields, Plan plan) => fields
        .Add("method", plan.Method.Name())
        .Add("dim", plan.OutputDimension)
        .Add("eps", plan.Epsilon)
        .Add("failure", plan.Failure)
        .Add("guarantee", Wording.Name(plan.Guarantee))
        .Add("preserve", plan.Preserve.Name())
        .Add("nonzeros", (long?)plan.NonZeros)
        .Add("min_ratio", plan.MinRatio)
        .Add("max_ratio", plan.MaxRatio)
        .Add("distortion", plan.Distortion)
        .Add("points", plan.Points)
        .Add("input_dim", plan.InputDimension)
        .Add("reduces", plan.Reduces);
}
