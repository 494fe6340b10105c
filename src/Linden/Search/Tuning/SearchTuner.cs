using static System.FormattableString;

namespace Linden;

/// <summary>Decides whether an index needs codes, and tunes the shortlist of one that was given a dimension or a map.</summary>
internal sealed class SearchTuner(SearchSpace space, RowSource? queries, SearchOptions options, RandomStream random)
{
    private const int WidestForDirections = 1 << 16, LongestShortlist = 1 << 16, MinCodedWidth = 16;

    // The sample is small, so tune for this share of the allowed misses, and then lengthen the shortlist.
    private const double MissedShare = 0.5, Stretch = 1.15;

    private readonly SearchRun _run = new(Workers.Resolve(options.Threads), options.CancellationToken);
    private readonly SearchCosts _costs = new(space.Rows.Rows, space.Rows.Width);
    private readonly int _top = Math.Max(options.Top, SearchOptions.DefaultTop);

    private int TrialSize => TrialQueries.CountFor(options.Recall, _top);

    private int Longest => (int)Math.Min(space.Rows.Rows, Math.Max(LongestShortlist, 4L * _top));

    /// <summary>The plan, or null if it is to search codes.</summary>
    public SearchPlan? WithoutCodes(bool hasCodes)
    {
        bool isFixed = options.Projection is not null || options.OutputDimension is not null;
        if (options.Exact || options.Recall == 1)
        {
            return SearchPlan.Exact("as asked");
        }

        if (space.Rows.Rows <= _top + 1 || space.Rows.Rows > CodeStore.MaxRows)
        {
            return SearchPlan.Exact(
                space.Rows.Rows <= _top + 1 ? "since nearly every row is a neighbour" : "since there are over 2^31 rows");
        }

        return isFixed ? ForFixedMap() : !hasCodes && WhyNoCodes() is { } why ? SearchPlan.Exact(why) : null;
    }

    private string? WhyNoCodes()
    {
        double saved = _costs.Saved(_top, estimated: 20 * _top, measured: 2 * _top);
        return space.Rows.IsSparse ? "since for sparse rows that costs only the entries that meet"
            : space.Width > WidestForDirections ? "since the rows are too wide to find their principal directions"
            : saved <= 0 || space.Width < MinCodedWidth ? "since the rows are too few or too narrow for codes to pay"
            : saved * options.ExpectedQueries < _costs.Building(2 * CodeTuner.TrialSize(options))
                ? "since so few queries and rows would not repay making codes"
            : null;
    }

    private SearchPlan ForFixedMap()
    {
        int dimension = options.OutputDimension ?? 0;
        DimensionReducer map = options.Projection is { } given ? new DimensionReducer(given.Linear)
            : space.Rows.IsSparse ? new DimensionReducer(Random(ProjectionMethod.Sparse, dimension))
            : space.Width > WidestForDirections ? new DimensionReducer(Random(ProjectionMethod.Hadamard, dimension))
            : new DimensionReducer(space, dimension, random, _run.Threads);
        var search = new ShortlistSearch(new QuantizedRows(space, map, Processor.Best, _run), map.Dimension, options.Recall, _run.Threads);
        TrialQueries trial = Trial();
        return (Shortlist(trial, search, Math.Min(Longest, 100 * _top)) ?? Shortlist(trial, search, Longest)) is { } length
            ? Measured(trial, search, length)
            : SearchPlan.Exact(Invariant($"since with this map not even a shortlist of {Longest:N0} reaches the recall"));
    }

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
            double recall = trial.Recall((block, top, take) => search.Run(block, top, length + top - _top, take), _run);
            if (recall >= options.Recall)
            {
                return new(length, _top, recall, trial.Measuring) { Images = search };
            }
        }

        return SearchPlan.Exact("since no shortlist reached the recall");
    }
}
