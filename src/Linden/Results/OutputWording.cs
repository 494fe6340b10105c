namespace Linden;

/// <summary>An <see cref="OutputForm"/> as JSON and as sentences.</summary>
internal static class OutputWording
{
    public const string Angles = "Distances between rows of length 1 measure only angles (d² = 2 − 2 cos), so ε does not cover the "
        + "original distances.";

    /// <summary>"float16" or "int8"; null for neither.</summary>
    public static string? TypeName(OutputForm form) => form.NarrowType == NarrowType.None ? null : Wording.Name(form.NarrowType);

    public static JsonFields Add(JsonFields fields, OutputForm form) =>
        fields.Add("normalize", form.Normalize).Add("narrow_type", TypeName(form)).Add("scale", form.Scale);

    /// <summary>"normalised to length 1, then rounded to int8, in which 1 stands for 0.002".</summary>
    public static string Steps(OutputForm form) =>
        (form.Normalize ? "normalised to length 1" : "")
        + (TypeName(form) is { } type ? $"{(form.Normalize ? ", then " : "")}rounded to {type}" : "")
        + (form.Scale is { } scale ? $", in which 1 stands for {scale:G6}" : "");

    /// <summary>What a recipe's form is, and what it means for the promise. Nothing for the plain form.</summary>
    public static IEnumerable<string> Lines(OutputForm form, int dimension)
    {
        if (!form.IsPlain)
        {
            yield return $"Images are {Steps(form)}." + (form.Normalize ? $" {Angles}" : "") + form.NarrowType switch
            {
                NarrowType.Int8 => " Unless values are clipped, rounding changes a distance by at most "
                    + $"{Above(form.Scale!.Value * Math.Sqrt(dimension))}, on top of ε.",
                NarrowType.Float16 => " Rounding changes each value by up to 0.05% (more below 6e-5), on top of ε.",
                _ => "",
            };
        }
    }

    /// <summary>What a form did to the rows of one run.</summary>
    public static IEnumerable<string> Lines(OutputForm form, OutputTally tally)
    {
        if (form.Normalize)
        {
            string except = tally.ZeroRows > 0 ? $", except {Wording.Count(tally.ZeroRows, "zero row")}" : "";
            yield return $"Every row has length 1{except}. {Angles}";
        }

        if (TypeName(form) is { } type)
        {
            yield return (form.Scale is { } scale ? $"In int8, 1 stands for {scale:G6}. Values clipped: {tally.Clipped:N0}. " : "")
                + (tally.MaxShift == 0 ? $"Rounding to {type} changed nothing."
                    : $"Rounding to {type} moved no row by more than {Above(100 * tally.MaxRelativeShift)}% of its length. "
                    + $"That changes a distance by at most a further {Above(2 * tally.MaxShift)}, "
                    + "which matters most for close pairs.");
        }
    }

    /// <summary>Two digits, rounded up, since the number is a bound.</summary>
    private static string Above(double value)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return $"{(unit > 0 ? Math.Ceiling(value / unit) * unit : value):G4}";
    }
}
