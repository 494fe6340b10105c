namespace Linden.Formats;

/// <summary>What a finished projection tells its user. The choice is null when a recipe was replayed.</summary>
internal sealed record ProjectWording(
    ReadingNotes Input,
    long Rows,
    Precision Precision,
    Recipe Recipe,
    MapChoice? Choice,
    Destination Destination,
    string? Used,
    SpotResult? Spots)
{
    private Projection Map => Recipe.Projection;

    private Plan? Plan => Choice?.Plan ?? Recipe.Plan;

    private bool InFloat32 => Precision == Precision.Float32;

    private double? Expected => Plan is { Preserve: not Preserve.InnerProducts } ? Plan.Epsilon : Map.Evidence?.TargetEpsilon;

    public JobResult<Recipe> Report(Job job)
    {
        if (Plan?.Points < Rows)
        {
            job.Notice($"The map was planned for {Plan.Points:N0} points, so its promise does not cover all {Rows:N0}.");
        }

        if ((Destination.Recipe ?? Used) is null)
        {
            job.Notice($"{Destination.Output} is not an ordinary file, so no recipe lies beside it. --recipe keeps one.");
        }

        if (Map.Evidence is { CheckedInFloat64: true } && Precision == Precision.Float32)
        {
            job.Notice("The map was checked in float64. In float32, close pairs may fall outside its ε.");
        }

        return new(job, Recipe, Fields, Summary);
    }

    private void Fields(JsonFields fields) => Input.AddColumns(RecipeFile.AddMap(fields.Add("rows", Rows), Map, Plan)
        .Add("kernel", Projection.Kernel)
        .Add("dtype", Wording.Name(Precision))
        .Add("output", Destination.Output)
        .Add("recipe", Destination.Recipe ?? Used))
        .AddObject("spot_check", Spots, (inner, spots) =>
            FitWording.AddRange(inner.Add("rows", (long)spots!.Rows).Add("pairs", (long)spots.Pairs), spots.Range));

    private IEnumerable<string> Summary()
    {
        yield return $"Projected {Wording.Count(Rows, "vector")} from {Wording.Count(Map.InputDimension, "dimension")} "
            + $"to {Map.OutputDimension:N0}: {VectorOutput.Describe(Destination.Output, Precision)}.";
        foreach (string remark in Input.Remarks)
        {
            yield return remark;
        }

        string reason = Used is not null ? $", from {Used}" : Choice?.Reason is { } why ? $", {why}" : "";
        yield return $"The method is {Map.Method.Name()}{reason} "
            + $"({RecipeFile.Parameters(Map)}, {Projection.Kernel} instructions).";
        if (Choice?.PlanFor is not null && Plan is { Epsilon: not double.NaN } bought)
        {
            double epsilon = bought.Epsilon > 0 ? PlanWording.RoundUp(bought.Epsilon) : 0;
            yield return $"For {bought.Points:N0} points, --dim {Map.OutputDimension} promises ε = {epsilon}.";
        }

        foreach (string line in RecipeFile.Standing(Map, Plan, withScope: Used is not null || Plan?.Points != Rows, InFloat32))
        {
            yield return line;
        }

        if (Destination.Recipe is { } recipe && !FileIdentity.IsStandardOutput(recipe))
        {
            yield return $"To give later vectors the same map: --using {recipe}";
        }

        if (Spots is not null && Rows > 1)
        {
            yield return Describe(Spots);
        }
    }

    private string Describe(SpotResult spots)
    {
        if (spots.Pairs == 0)
        {
            return $"No spot check was made: {(spots.Rows < 2 ? "the rows are too wide" : "the rows that it took are equal")}.";
        }

        double? expected = Expected > 0 ? Expected : null;
        bool beyond = spots.Range.Epsilon > expected;
        SpotPair? rounded = Array.Find(
            spots.Extremes, pair => ImageRounding.Explains(pair.Before, pair.After, pair.Length, expected, InFloat32));
        return $"In a spot check of {Wording.Count(spots.Pairs, "pair")} among {spots.Rows:N0} rows, "
            + $"{FitWording.Range(spots.Range)}."
            + (beyond ? $" That is outside the map's ε of {expected:G3}." : "")
            + (rounded is null ? "" : $" {PlanWording.RoundingCause($"rows {rounded.First} and {rounded.Second}", InFloat32)}")
            + " linden verify checks every pair.";
    }
}
