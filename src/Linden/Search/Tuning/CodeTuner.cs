using System.Collections.Concurrent;

namespace Linden;

/// <summary>Makes codes for an index, and finds the narrowest margins at which a search of them reaches the recall aimed at.</summary>
internal sealed class CodeTuner(SearchSpace space, RowSource? queries, SearchOptions options, RandomStream random)
{
    // Margins go in these steps, in standard deviations.
    private const double Step = 0.125, WideMargin = 5, MaxMargin = 12;

    // The reach of cells goes in these steps. Cells get this share of the misses, and are dropped if queries scan most of them anyway.
    private const double ReachStep = 0.0125, MaxReach = 1, CellShare = 0.55, MaxScannedShare = 0.75;

    // The sample is small, so tune for this share of the allowed misses.
    private const double MissedShare = 0.75;

    private const int MinTrialQueries = 400, MinQueriesToTune = 100;

    private readonly SearchRun _run = new(Workers.Resolve(options.Threads), options.CancellationToken);
    private readonly int _top = Math.Max(options.Top, SearchOptions.DefaultTop);

    private bool RowsAreInMemory => !space.Rows.IsSparse && !space.Rows.InMemory(0, 1).IsEmpty;

    public static int TrialSize(SearchOptions options) =>
        Math.Max(MinTrialQueries * SearchOptions.DefaultTop / Math.Max(options.Top, SearchOptions.DefaultTop),
            TrialQueries.CountFor(options.Recall, Math.Max(options.Top, SearchOptions.DefaultTop)));

    /// <summary>Codes of about three bits for each direction that counts, which leaves few originals to measure.</summary>
    public static CodeIndex Encode(RowSource rows, SearchOptions options)
    {
        const double BytesPerDirection = 0.36;
        const int MinPlaneBytes = 96, MaxPlaneBytes = 1024, MinCoarseBytes = 32;
        int width = CodeSizes.RequireWidth(rows.Width);
        int Bytes(double directions) => CodeSizes.WithFactors(
            width, Math.Min(width, Math.Clamp((int)(BytesPerDirection * directions), MinPlaneBytes, MaxPlaneBytes)));

        var coding = new CodecOptions
        {
            Metric = options.Metric,
            Seed = options.Seed,
            Threads = options.Threads,
            CancellationToken = options.CancellationToken,
        };
        CodeLearner? learner = CodeLearner.Serves(width, Bytes(width)) ? new(rows, Bytes(width), coding) : null;
        var codes = new CodeIndex(
            learner is null
                ? Codec.Create(width, Bytes(width), coding)
                : new(learner.Book(Bytes(learner.EffectiveDirections), MinCoarseBytes)));
        codes.AddValid(rows, null, options.Threads, options.CancellationToken);
        return codes;
    }

    /// <summary>A search with margins that were found before.</summary>
    public SearchPlan Restore(CodeStore store, SearchTuning tuning) => new(tuning.Shortlist, tuning.Top, tuning.Recall, tuning.Queries)
    {
        Codes = WithCells(At(Search(store), tuning.Margin), (int)Math.Min(tuning.Rows, store.Rows), tuning.CellReach),
        IsRelative = tuning.IsRelative,
    };

    /// <summary>With <paramref name="readsAll"/>, true neighbours come from exact search, and otherwise from a far wider one.</summary>
    public SearchPlan Tune(CodeStore store, bool readsAll)
    {
        CodeSearch search = Search(store), wide = At(search, WideMargin);
        if (search.OpenRows <= _top + 1 || (!readsAll && options.ExpectedQueries < MinQueriesToTune))
        {
            return new(0, _top, double.NaN, 0) { Codes = wide, IsRelative = true };
        }

        var trial = new TrialQueries(
            space, queries, _top, TrialSize(options), random, _run with { Barred = store.Removed }, readsAll ? null : Find(wide));
        var costs = new SearchCosts(space.Rows.Rows, space.Rows.Width);
        double missed = MissedShare * (1 - options.Recall);
        search = TuneCells(search, trial, CellShare * missed);

        // Neighbours that stand far apart need no margin, but other queries' will. This is what crowded ones need. Inner
        // products need more, since their neighbours are not the near rows that learnt codes are unbiased for.
        double floor = (space.Metric == Metric.Dot ? 0.8 : 0.55) * Math.Sqrt(-2 * Math.Log(1 - options.Recall));
        double margin = Least(Step, 2, MaxMargin, each => each >= floor && trial.TuningRecall(Find(At(search, each)), _run) >= 1 - missed);
        for (; margin <= MaxMargin; margin += Math.Max(Step, margin / 8), search = search with { CellReach = search.CellReach * 1.07 })
        {
            var works = new ConcurrentBag<SearchWork>();
            double recall = trial.Recall(Find(At(search, margin), works.Add), _run), measured = works.Average(work => work.Measured);
            if (readsAll && costs.Saved(_top, works.Average(work => work.Estimated), measured) < 0)
            {
                return SearchPlan.Exact("since these rows are too few, or do not compress well enough, for codes to pay");
            }

            if (recall >= options.Recall)
            {
                int shortlist = Math.Max(_top, (int)Math.Ceiling(measured));
                return new(shortlist, _top, recall, trial.Measuring) { Codes = At(search, margin), IsRelative = !readsAll };
            }
        }

        return SearchPlan.Exact("since no search of the codes reached the recall");
    }

    /// <summary>
    /// The least multiple of a step that is enough; above the most if none is. Large values are slow to try, so they come last.
    /// </summary>
    private static double Least(double step, double first, double most, Func<double, bool> isEnough)
    {
        (long low, long high) = (0, (long)(first / step));
        for (; high * step <= most && !isEnough(high * step); high += high / 2)
        {
            low = high;
        }

        return step * (high * step > most ? high : Bisection.MinInteger(low, high, steps => isEnough(steps * step)));
    }

    private static CodeSearch At(CodeSearch search, double margin) => search with { Margin = margin };

    private static TrialQueries.Finder Find(CodeSearch search, Action<SearchWork>? count = null) => (block, top, take) =>
        search.Run(block.Rows, top, (query, found, work) =>
        {
            count?.Invoke(work);
            take(query, found);
        });

    private CodeSearch TuneCells(CodeSearch flat, TrialQueries trial, double missed)
    {
        CodeSearch search = WithCells(At(flat, CodeSearch.SafeMargin - 1), flat.Store.Rows, MaxReach);
        if (search.Cells is null)
        {
            return flat;
        }

        double reach =
            Least(ReachStep, 0.2, MaxReach, each => trial.TuningRecall(Find(search with { CellReach = each }), _run) >= 1 - missed);
        var works = new ConcurrentBag<SearchWork>();
        trial.TuningRecall(Find(search = search with { CellReach = reach }, works.Add), _run);
        return reach <= MaxReach && works.Average(work => work.Scanned) <= MaxScannedShare * flat.Store.Rows ? search : flat;
    }

    /// <summary>
    /// Cells need the rows in memory, many queries to repay them, and a metric under which neighbours lie near the query.
    /// </summary>
    private CodeSearch WithCells(CodeSearch search, int rows, double reach)
    {
        const int QueriesToRepay = 20_000;
        bool pays = reach > 0 && rows >= CodeCells.MinRows && space.Metric != Metric.Dot && !(options.ExpectedQueries < QueriesToRepay);
        return pays && search.Levels is not null && RowsAreInMemory
            ? search with { Cells = new CodeCells(search.Store, rows, space.Rows, _run), CellReach = reach }
            : search;
    }

    /// <summary>Decoding every row once pays if the queries would otherwise decode more, and must fit beside the rows.</summary>
    private CodeSearch Search(CodeStore store)
    {
        bool pays = DecodedLevels.Repays(store, options.ExpectedQueries) && (DecodedLevels.IsSmall(store) || RowsAreInMemory);
        return new CodeSearch(store, 0) { Originals = space.Rows, Levels = pays ? new DecodedLevels(store, null, _run.Threads) : null };
    }
}
