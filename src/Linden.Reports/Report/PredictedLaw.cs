namespace Linden.Reports;

/// <summary>The law of r that a recipe's method predicts, and how far it can be trusted.</summary>
internal sealed record PredictedLaw(RatioLaw Law, string Label)
{
    /// <summary>
    /// Null without a recipe of this shape, for a map fitted to the data, for normalised images, and where r is always 1.
    /// </summary>
    public static PredictedLaw? Of(VerifyFindings findings)
    {
        if (findings.Recipe?.Projection is not { Output.Normalize: false } map
            || (map.InputDimension, map.OutputDimension) != (findings.InputDimension, findings.Dimension)
            || map.Method.Definition() is not { } method
            || (method.IsRotation && map.OutputDimension >= map.InputDimension)
            || method.Law(map.InputDimension, map.OutputDimension) is not { } law)
        {
            return null;
        }

        // A method that is planned by an inequality follows its law only approximately.
        string standing = method.Guarantee switch { Guarantee.Exact => "exact", Guarantee.Modelled => "modelled", _ => "approximate" };
        return new PredictedLaw(law, $"{standing} {(method.IsRotation ? "Beta" : "χ²")} law");
    }
}
