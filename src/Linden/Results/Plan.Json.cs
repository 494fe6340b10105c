namespace Linden;

/// <content>A plan as JSON.</content>
public sealed partial class Plan
{
    /// <summary>The plan's figures, named as in <c>linden plan --json</c>. <see cref="PlanExplanation"/> adds the advice.</summary>
    public string ToJson() => JsonFields.Text(fields => AddFields(fields));

    internal JsonFields AddFields(JsonFields fields) => fields
        .Add("method", Method.Name())
        .Add("dim", OutputDimension)
        .Add("eps", Epsilon)
        .Add("failure", Failure)
        .Add("guarantee", Wording.Name(Guarantee))
        .Add("preserve", Preserve.Name())
        .Add("nonzeros", (long?)NonZeros)
        .Add("min_ratio", MinRatio)
        .Add("max_ratio", MaxRatio)
        .Add("distortion", Distortion)
        .Add("points", Points)
        .Add("rank", Rank)
        .Add("input_dim", InputDimension)
        .Add("reduces", Reduces);
}
