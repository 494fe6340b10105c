namespace Linden.Cli;

/// <summary>plan --compare: each method's plan and each textbook bound, for the same arguments.</summary>
internal sealed class PlanComparison
{
    private const string NoEpsilon = "no ε below 1 holds";

    private readonly Plan asked;
    private readonly bool fromEpsilon;
    private readonly Row[] rows;

    public PlanComparison(Plan asked, bool fromEpsilon)
    {
        (this.asked, this.fromEpsilon) = (asked, fromEpsilon);
        rows = [.. ProjectionMethods.Seeded.Select(OfMethod), .. TextbookBound.All.Select(OfTextbook)];
    }

    public void Write(JsonFields fields)
    {
        fields.Writer.WriteStartArray("compare");
        foreach (Row row in rows)
        {
            fields.Writer.WriteStartObject();
            fields
                .Add("name", row.Name)
                .Add("kind", row.IsMethod ? "method" : "textbook")
                .Add("dim", row.Dimension)
                .Add("eps", row.Epsilon)
                .Add("failure", row.Failure)
                .Add("guarantee", row.Guarantee is { } guarantee ? Wording.Name(guarantee) : null)
                .Add("promise", row.Promise)
                .Add("applies", row.Obstacle is null)
                .Add("reason", row.Obstacle)
                .Add("reduces", row.Dimension < asked.InputDimension);
            fields.Writer.WriteEndObject();
        }

        fields.Writer.WriteEndArray();
    }

    public IEnumerable<string> Table()
    {
        string[] heading = ["Method or bound", fromEpsilon ? "Dim" : "ε", "Failure", "Promise", "Applies"];
        string[][] cells = [heading, .. rows.Select(Cells)];
        string Padded(string cell, int column)
        {
            int width = cells.Max(line => line[column].Length);
            return column is 1 or 2 ? cell.PadLeft(width) : cell.PadRight(width);
        }

        return cells.Select(line => string.Join("  ", line.Select(Padded)).TrimEnd());
    }

    private string[] Cells(Row row) =>
    [
        row.Name,
        fromEpsilon ? row.Dimension?.ToString("N0", null) ?? "-"
            : double.IsNaN(row.Epsilon) ? "-" : $"{PlanWording.RoundUp(row.Epsilon)}",
        double.IsNaN(row.Failure) ? "unstated" : PlanWording.Percent(row.Failure),
        row.Promise,
        row.Obstacle is not null ? $"no: {row.Obstacle}"
            : row.Dimension < asked.InputDimension ? "yes"
            : "yes, but saves nothing",
    ];

    private Row OfMethod(ProjectionMethod method)
    {
        string kept = asked.Preserve == Preserve.Distances ? "squared distances" : asked.Preserve.Name().Replace('-', ' ');
        Guarantee guarantee = method.Guarantee();
        string promise = $"{Wording.Name(guarantee)}: {kept}";
        Row Of(long? dimension, double epsilon, string? obstacle) =>
            new(method.Name(), true, dimension, epsilon, asked.Failure, guarantee, promise, obstacle);

        Plan? plan = fromEpsilon ? asked.ForEpsilonBy(method, asked.Epsilon) : asked.ForDimensionBy(method, asked.OutputDimension);
        return plan is null && fromEpsilon ? Of(null, asked.Epsilon, "over 2^63 dimensions")
            : plan is null ? Of(asked.OutputDimension, double.NaN, "cannot add dimensions")
            : Of(plan.OutputDimension, plan.Epsilon, double.IsNaN(plan.Epsilon) ? NoEpsilon
                : method.Refusal(plan.InputDimension, plan.OutputDimension) is null ? null : "too large a map to make");
    }

    private Row OfTextbook(TextbookBound bound)
    {
        double epsilon = fromEpsilon ? asked.Epsilon : bound.MinEpsilon(asked.Points, asked.OutputDimension, asked.Failure);
        long? dimension = !fromEpsilon ? asked.OutputDimension
            : bound.Dimension(asked.Points, epsilon, asked.Failure) is < long.MaxValue and double k ? (long)k
            : null;
        double failure = bound.Failure(asked.Points, asked.Failure);
        string? obstacle = asked.Preserve != Preserve.Distances ? "for distances only"
            : dimension is null ? "over 2^63 dimensions"
            : double.IsNaN(epsilon) ? NoEpsilon
            : epsilon >= bound.EpsilonBelow ? $"needs ε below {bound.EpsilonBelow}"
            : bound.IsSubspace && dimension > asked.InputDimension ? "wider than the input"
            : failure > asked.Failure ? "may fail more often than asked"
            : null;
        Guarantee? guarantee = double.IsNaN(failure) ? null : Guarantee.Proven;
        return new Row(bound.Formula, false, dimension, epsilon, failure, guarantee, bound.Promise, obstacle);
    }

    private sealed record Row(
        string Name,
        bool IsMethod,
        long? Dimension,
        double Epsilon,
        double Failure,
        Guarantee? Guarantee,
        string Promise,
        string? Obstacle);
}
