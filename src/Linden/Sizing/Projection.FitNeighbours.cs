using static System.FormattableString;

namespace Linden;

/// <content>Learning a map for nearest neighbours.</content>
public sealed partial class Projection
{
    /// <summary>
    /// Learns a linear map whose images have the same nearest neighbours as the rows, by the same metric: the best of a width, or the
    /// narrowest for a recall. It promises no ε; <see cref="NeighbourEvidence"/> has the recall that was measured.
    /// </summary>
    /// <param name="rows">Dense or sparse rows. The map is learnt from a sample, and measured among all.</param>
    /// <param name="options">The width or the recall, and the metric.</param>
    /// <param name="queries">Queries to measure recall with. By default, some rows are held out.</param>
    /// <exception cref="ArgumentException">An argument is out of range, a number is not finite, or no map reaches the recall.</exception>
    public static Projection FitNeighbours(RowSource rows, NeighbourFitOptions options, RowSource? queries = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(options);
        string? fault = options switch
        {
            { OutputDimension: null, Recall: null } or { OutputDimension: not null, Recall: not null } =>
                "Give one of the dimension and the recall.",
            { OutputDimension: < 1 } => Invariant($"The dimension must be at least 1, not {options.OutputDimension}."),
            { Recall: not (null or (> 0 and < 1)) } => Invariant($"The recall must be above 0 and below 1, not {options.Recall}."),
            _ => Enum.IsDefined(options.Metric) ? null : $"There is no metric {options.Metric}.",
        };
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }

        var run = new SearchRun(Workers.Resolve(options.Threads), options.CancellationToken);
        queries = queries?.Validate("the queries", run.Threads);
        var trial = new RecallTrial(rows.Validate("the data", run.Threads), queries, options.Metric, options.Top, options.Seed, run);
        var fit = new NeighbourFit(trial, options.Seed, run) { Tried = options.Tried };
        if (options.Recall is not { } recall || fit.MaxDimension == 0)
        {
            return fit.Make(fit.Best(options.OutputDimension ?? 1), targetRecall: null);
        }

        MeasuredMap found = fit.Narrowest(recall);
        RecallEstimate estimate = found.Estimate;
        return estimate.Reaches(recall) ? fit.Make(found, recall) : throw new ArgumentException(
            Invariant($"No learnt map is shown to reach a recall of {recall}. The widest, of {found.Dimension:N0} dimensions, found ")
            + Invariant(
                $"{estimate.Recall:0.####} with {estimate.Queries:N0} queries, which shows {Math.Max(0, estimate.LowerBound):0.####}. ")
            + (estimate.Recall >= recall ? "Give more queries, or a lower recall." : "Ask for a lower recall, or for a dimension."));
    }
}
