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
    /// <summary>The input as a suggested command should name it.</summary>
    public required string InputWords { get; init; }

    /// <summary>What normalising and rounding did.</summary>
    public OutputTally Tally { get; init; }

    private string Type => OutputWording.TypeName(Map.Output) ?? Wording.Name(Precision);

    private Projection Map => Recipe.Projection;

    private Plan? Plan => Choice?.Plan ?? Recipe.Plan;

    private bool InFloat32 => Precision == Precision.Float32;

    private double? Expected => Plan is { Preserve: not Preserve.InnerProducts } ? Plan.Epsilon : Map.Evidence?.TargetEpsilon;

    public JobResult<Recipe> Report(Job job)
    {
        if (Plan?.Points < Rows)
        {
            job.Notice($"The map was planned for {PlanWording.Scope(Plan)}, so its promise " + (Plan.Rank is null
                ? $"does not cover all {Rows:N0}."
                : $"covers all {Rows:N0} vectors only if they lie in one."));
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
        .Add("dtype", Type)
        .Add("zero_rows", Map.Output.Normalize ? Tally.ZeroRows : null)
        .Add("clipped", Tally.Clipped)
        .Add("max_rounding", Map.Output.NarrowType == NarrowType.None ? null : Tally.MaxRelativeShift)
        .Add("output", Destination.Output)
        .Add("recipe", Destination.Recipe ?? Used))
        .AddObject("spot_check", Spots, (inner, spots) =>
            FitWording.AddRange(inner.Add("rows", (long)spots!.Rows).Add("pairs", (long)spots.Pairs), spots.Range));

    private IEnumerable<string> Summary()
    {
        yield return $"Projected {Wording.Count(Rows, "vector")} from {Wording.Count(Map.InputDimension, "dimension")} "
            + $"to {Map.OutputDimension:N0}: {VectorOutput.Describe(Destination.Output, Type)}.";
        bool withScope = Used is not null || Plan?.Points != Rows;
        IEnumerable<string> standing = RecipeFile.Standing(Map, Plan, withScope).Concat(OutputWording.Lines(Map.Output, Tally));
        foreach (string line in standing.Concat(NextCommands()).Append("").Concat(Input.Remarks))
        {
            yield return line;
        }

        string reason = Used is not null ? $", from {Used}" : Choice?.Reason is { } why ? $", {why}" : "";
        yield return $"The method is {Map.Method.Name()}{reason} "
            + $"({RecipeFile.Parameters(Map)}, {Projection.Kernel} instructions).";
        if (Choice?.PlanFor is not null && Plan is { Epsilon: not double.NaN } bought)
        {
            double epsilon = bought.Epsilon > 0 ? PlanWording.RoundUp(bought.Epsilon) : 0;
            yield return $"For {PlanWording.Scope(bought)}, --dim {Map.OutputDimension} promises ε = {epsilon}.";
        }

        foreach (string line in RecipeFile.Rounding(Map, Plan, InFloat32))
        {
            yield return line;
        }

        if (Spots is not null && Rows > 1)
        {
            yield return Describe(Spots);
        }
    }

    private IEnumerable<string> NextCommands()
    {
        string? recipe = Destination.Recipe ?? Used;
        if (Rows > 1)
        {
            bool beside = recipe is null || recipe == Destination.RecipeBeside(Destination.Output);
            yield return NextCommand.Lines(
                "check every pair",
                $"verify {InputWords} {NextCommand.Word(Destination.Output, "PROJECTED")}"
                + (Expected is > 0 and double epsilon && PlanWording.RoundUp(epsilon) < 1 ? $" --eps {PlanWording.RoundUp(epsilon)}" : "")
                + (Map.NeighbourEvidence is { Metric: not Metric.L2 and var metric } ? $" --metric {Wording.Name(metric)}" : "")
                + (beside ? "" : $" --using {NextCommand.Word(recipe!, "RECIPE")}"));
        }

        if (Destination.Recipe is { } kept && !FileIdentity.IsStandardOutput(kept))
        {
            yield return NextCommand.SameMap(kept);
        }

        // Whoever gave --dim has chosen the size, and needs another way only if it promises nothing.
        bool advises = Choice?.Plan is { IsForEpsilon: true } or { Epsilon: double.NaN };
        foreach (string line in advises ? PlanAdvice.ByRecall(Plan!, InputWords) : [])
        {
            yield return line;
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
            + (Map.Output.IsPlain ? "" : $"before they were {(Map.Output.Normalize ? "normalised" : "rounded")}, ")
            + $"{FitWording.Range(spots.Range)}."
            + (beyond ? $" That is outside the map's ε of {expected:G3}." : "")
            + (rounded is null ? "" : $" {PlanWording.RoundingCause($"rows {rounded.First} and {rounded.Second}", InFloat32)}");
    }
}
