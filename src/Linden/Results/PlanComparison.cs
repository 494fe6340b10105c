namespace Linden;

/// <summary>Each method's plan and each textbook bound, for the arguments of a given plan.</summary>
internal static class PlanComparison
{
    private const string NoEpsilon = "no ε below 1 holds", NoDimension = "over 2^63 dimensions";

    public static PlanAlternative[] Rows(Plan asked) =>
    [
        .. ProjectionMethods.Seeded.Select(method => OfMethod(asked, method)),
        .. TextbookBound.All.Where(_ => asked.Rank is null).Select(bound => OfTextbook(asked, bound)),
    ];

    public static void AddFields(JsonFields fields, PlanAlternative row) => fields
        .Add("name", row.Name)
        .Add("kind", row.Method is null ? "textbook" : "method")
        .Add("dim", row.OutputDimension)
        .Add("eps", row.Epsilon)
        .Add("failure", row.Failure)
        .Add("guarantee", row.Guarantee is { } guarantee ? Wording.Name(guarantee) : null)
        .Add("promise", row.Promise)
        .Add("applies", row.Reason is null)
        .Add("reason", row.Reason)
        .Add("reduces", row.Reduces);

    public static IEnumerable<string> Table(Plan asked, IEnumerable<PlanAlternative> rows)
    {
        string[] Cells(PlanAlternative row) =>
        [
            row.Name,
            asked.IsForEpsilon ? row.OutputDimension?.ToString("N0", null) ?? "-"
                : double.IsNaN(row.Epsilon) ? "-" : $"{PlanWording.RoundUp(row.Epsilon)}",
            double.IsNaN(row.Failure) ? "unstated" : PlanWording.Percent(row.Failure),
            row.Promise,
            row.Reason is not null ? $"no: {row.Reason}" : row.Reduces ? "yes" : "yes, but saves nothing",
        ];

        string[][] cells = [["Method or bound", asked.IsForEpsilon ? "Dim" : "ε", "Failure", "Promise", "Applies"], .. rows.Select(Cells)];
        string Padded(string cell, int column)
        {
            int width = cells.Max(line => line[column].Length);
            return column is 1 or 2 ? cell.PadLeft(width) : cell.PadRight(width);
        }

        return cells.Select(line => string.Join("  ", line.Select(Padded)).TrimEnd());
    }

    private static PlanAlternative OfMethod(Plan asked, ProjectionMethod method)
    {
        string kept = asked.Preserve == Preserve.Distances ? "squared distances" : asked.Preserve.Name().Replace('-', ' ');
        Guarantee guarantee = Plan.GuaranteeOf(method, asked.Preserve);
        Plan? plan = asked.IsForEpsilon ? asked.ForEpsilonBy(method, asked.Epsilon) : asked.ForDimensionBy(method, asked.OutputDimension);
        long? dimension = asked.IsForEpsilon ? plan?.OutputDimension : asked.OutputDimension;
        return new(asked, method.Name(), dimension, $"{Wording.Name(guarantee)}: {kept}")
        {
            Method = method,
            Epsilon = asked.IsForEpsilon ? asked.Epsilon : plan?.Epsilon ?? double.NaN,
            Failure = asked.Failure,
            Guarantee = guarantee,
            Reason = asked.Rank is not null && SubspaceBound.Refusal(method, 1, null) is not null ? "not for a subspace"
                : plan is null ? (asked.IsForEpsilon ? NoDimension : "cannot add dimensions")
                : double.IsNaN(plan.Epsilon) ? NoEpsilon
                : method.Refusal(plan.InputDimension, plan.OutputDimension) is not null ? "too large a map to make"
                : null,
        };
    }

    private static PlanAlternative OfTextbook(Plan asked, TextbookBound bound)
    {
        double epsilon = asked.IsForEpsilon ? asked.Epsilon : bound.MinEpsilon(asked.Points, asked.OutputDimension, asked.Failure);
        long? dimension = !asked.IsForEpsilon ? asked.OutputDimension
            : bound.Dimension(asked.Points, epsilon, asked.Failure) is < long.MaxValue and double k ? (long)k
            : null;
        double failure = bound.Failure(asked.Points, asked.Failure);
        return new(asked, bound.Formula, dimension, bound.Promise)
        {
            Epsilon = epsilon,
            Failure = failure,
            Guarantee = double.IsNaN(failure) ? null : Guarantee.Proven,
            Reason = asked.Preserve != Preserve.Distances ? "for distances only"
                : dimension is null ? NoDimension
                : double.IsNaN(epsilon) ? NoEpsilon
                : epsilon >= bound.EpsilonBelow ? $"needs ε below {bound.EpsilonBelow}"
                : bound.IsSubspace && dimension > asked.InputDimension ? "wider than the input"
                : failure > asked.Failure ? "may fail more often than asked"
                : null,
        };
    }
}
