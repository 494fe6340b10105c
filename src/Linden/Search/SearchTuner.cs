using static System.FormattableString;

namespace Linden;

/// <summary>How an index searches: by a shortlist, or exactly for a reason.</summary>
internal sealed record SearchPlan(ShortlistSearch? Search, int Shortlist, int Top, double Recall, int RecallQueries, string? WhyExact)
{
    public static SearchPlan Exact(string why) => new(null, 0, 0, 1, 0, why);
}

/// <summary>Chooses the map, the dimension and the shortlist by trying some queries against exact search.</summary>
internal sealed class SearchTuner(SearchSpace space, RowSource? queries, SearchOptions options, RandomStream random)
{
    private const int FirstDimension = 96, GreatestDimension = 864, Widening = 3, MinDimension = 8;
    private const int WidestForDirections = 1 << 16, LongestShortlist = 1 << 16;

    // The sample is small, so tune for this share of the allowed misses, and then lengthen the shortlist.
    private const double MissedShare = 0.5, Stretch = 1.15;

    // Projecting must save at least a quarter of the time to be worth any recall.
    private const double WorthWhile = 0.75;

    private readonly SearchRun _run = new(Workers.Resolve(options.Threads), options.CancellationToken);
    private readonly SearchCosts _costs = new(space.Rows.Rows, space.Rows.Width);
    private readonly int _top = Math.Max(options.Top, SearchOptions.DefaultTop);

    private int TrialSize => TrialQueries.CountFor(options.Recall, _top);

    private int Longest => (int)Math.Min(space.Rows.Rows, Math.Max(LongestShortlist, 4L * _top));

    public SearchPlan Choose()
    {
        bool isFixed = options.Projection is not null || options.OutputDimension is not null;
        if (options.Exact || options.Recall == 1)
        {
            return SearchPlan.Exact("as asked");
        }

        if (space.Rows.Rows <= _top + 1 || space.Rows.Rows > int.MaxValue - 64)
        {
            return SearchPlan.Exact(
                space.Rows.Rows <= _top + 1 ? "since nearly every row is a neighbour" : "since there are over 2^31 rows");
        }

        return isFixed ? ForFixedMap() : WhyNotProject() is { } why ? SearchPlan.Exact(why) : ForPrincipalDirections();
    }

    private string? WhyNotProject()
    {
        int dimension = Math.Min(FirstDimension, space.Width);
        double saved = (WorthWhile * _costs.Exact) - _costs.Query(dimension / 2, 4 * _top);
        return space.Rows.IsSparse ? "since for sparse rows that costs only the entries that meet"
            : space.Width > WidestForDirections ? "since the rows are too wide to find their principal directions"
            : saved <= 0 || space.Width < 2 * MinDimension ? "since the rows are too few or too narrow for projecting to pay"
            : saved * options.ExpectedQueries < _costs.Building(dimension, 2 * TrialSize)
                ? "since so few queries and rows would not repay the projecting"
            : null;
    }

    private SearchPlan ForFixedMap()
    {
        int dimension = options.OutputDimension ?? 0;
        DimensionReducer map = options.Projection is { } given ? new DimensionReducer(given)
            : space.Rows.IsSparse ? new DimensionReducer(Random(ProjectionMethod.Sparse, dimension))
            : space.Width > WidestForDirections ? new DimensionReducer(Random(ProjectionMethod.Hadamard, dimension))
            : new DimensionReducer(space, dimension, random, _run.Threads);
        var search = new ShortlistSearch(new QuantizedRows(space, map, Processor.Best, _run), map.Dimension, options.Recall, _run.Threads);
        TrialQueries trial = Trial();
        return (Shortlist(trial, search, Math.Min(Longest, 100 * _top)) ?? Shortlist(trial, search, Longest)) is { } length
            ? Measured(trial, search, length)
            : SearchPlan.Exact(Invariant($"since with this map not even a shortlist of {Longest:N0} reaches the recall"));
    }

    private SearchPlan ForPrincipalDirections()
    {
        TrialQueries trial = Trial();
        (ShortlistSearch? Search, int Length, double Cost) best = (null, 0, WorthWhile * _costs.Exact);
        for (int widest = Math.Min(FirstDimension, space.Width), tried = 0; ; widest = Math.Min(Widening * widest, space.Width))
        {
            var small = new QuantizedRows(space, new DimensionReducer(space, widest, random, _run.Threads), Processor.Best, _run);
            double previous = double.PositiveInfinity;
            for (int dimension = widest; dimension > tried; dimension = Narrower(dimension))
            {
                int longest = (int)Math.Min(Longest, (best.Cost - _costs.Scan(dimension)) / _costs.Candidate);
                if (longest <= _top)
                {
                    continue;
                }

                var search = new ShortlistSearch(small, dimension, options.Recall, _run.Threads);
                int? length = Shortlist(trial, search, Math.Min(longest, 25 * _top))
                    ?? (longest > 25 * _top ? Shortlist(trial, search, longest) : null);
                double cost = length is { } found ? _costs.Query(dimension, found) : double.PositiveInfinity;
                best = cost < best.Cost ? (search, length!.Value, cost) : best;
                if (cost >= previous && (cost < double.PositiveInfinity || previous < double.PositiveInfinity || best.Search is null))
                {
                    break;
                }

                previous = cost;
            }

            tried = widest;
            if (!WiderMayPay(widest, best.Search?.Dimension, best.Cost))
            {
                break;
            }
        }

        return best.Search is null
            ? SearchPlan.Exact("since these rows do not compress well enough for projecting to pay")
            : Measured(trial, best.Search, best.Length);
    }

    private bool WiderMayPay(int widest, int? chosen, double cost)
    {
        int wider = Math.Min(Widening * widest, space.Width);
        double saved = cost - _costs.Query(Math.Min(2 * widest, wider), 2 * _top);
        return wider > widest && wider <= GreatestDimension && (chosen ?? widest) == widest && saved > 0.1 * cost
            && !(saved * options.ExpectedQueries < _costs.Building(wider, 0));
    }

    private static int Narrower(int dimension) =>
        dimension <= MinDimension ? 0 : Math.Max(1, dimension * 3 / 4 / MinDimension) * MinDimension;

    private Projection Random(ProjectionMethod method, int dimension) =>
        Projection.Create(method, space.Rows.Width, dimension, options.Seed);

    private TrialQueries Trial() => new(space, queries, _top, TrialSize, random, _run);

    private int? Shortlist(TrialQueries trial, ShortlistSearch search, int longest) =>
        trial.ShortlistFor(search, MissedShare * (1 - options.Recall), longest, _run) is { } length
            ? (int)Math.Min(space.Rows.Rows, Math.Ceiling(Math.Max(length, _top) * Stretch))
            : null;

    /// <summary>Doubles the shortlist while the recall measured falls short.</summary>
    private SearchPlan Measured(TrialQueries trial, ShortlistSearch search, int length)
    {
        for (; length <= Longest; length *= 2)
        {
            if (trial.Recall(search, length, _run) is var recall && recall >= options.Recall)
            {
                return new(search, length, _top, recall, trial.Measuring, null);
            }
        }

        return SearchPlan.Exact("since no shortlist reached the recall");
    }
}
