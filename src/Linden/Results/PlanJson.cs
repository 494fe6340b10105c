namespace Linden;

/// <summary>A plan as JSON.</summary>
public static class PlanJson
{
    /// <summary>The plan's figures, named as in <c>linden plan --json</c>. <see cref="PlanExplanation"/> adds the advice.</summary>
    /// <param name="plan">The plan.</param>
    public static string ToJson(this Plan plan) => JsonFields.Text(fields => Add(fields, plan));

    internal static JsonFields Add(JsonFields fields, Plan plan) => fields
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
        .Add("rank", plan.Rank)
        .Add("input_dim", plan.InputDimension)
        .Add("reduces", plan.Reduces);
}
