namespace Linden;

/// <content>A verification's description as JSON.</content>
public sealed partial class Verification
{
    /// <summary>The figures as a JSON object, with the fields of <c>linden verify --json</c> and of Python's result.</summary>
    public string ToJson() => JsonFields.Text(fields => VerifyFields.Add(
        fields, new VerifyFindings(this, "", "", InputDimension, OutputDimension, TargetEpsilon, null, _ => null)));
}
