namespace Linden;

/// <content>Planning how an index searches.</content>
public sealed partial class SearchIndex
{
    private static readonly SearchPlan Uncodable = SearchPlan.Exact("since some rows are too long or too short for codes");

    /// <summary>Plans a search of some rows, with the codes that they have or with new ones.</summary>
    private static SearchState Tune(SearchOptions options, RowSource? queries, RowSource rows, CodeIndex? given, ulong[]? removed)
    {
        var random = new RandomStream(options.Seed, RandomUse.SearchSamples);
        var space = new SearchSpace(rows, options.Metric, random) { Inverted = rows.IsSparse ? new(options.ExpectedQueries, []) : null };
        var tuner = new CodeTuner(space, queries, options, random);
        using CodeIndex.Lease lease = given?.Hold() ?? default;
        if (given?.Origin.Tuning is { } saved && queries is null && options is { Exact: false, Recall: < 1 }
            && saved.Aim == options.Recall && saved.Top == Math.Max(options.Top, SearchOptions.DefaultTop) && rows.Rows < 2 * saved.Rows)
        {
            return new(space, tuner.Restore(given.Store, saved), saved.Rows) { Codes = given, Removed = removed };
        }

        CodeIndex? codes = given;
        SearchPlan? plan = new SearchTuner(space, queries, options, random).WithoutCodes(hasCodes: given is not null);
        try
        {
            codes ??= plan is null ? WithRemoved(CodeTuner.Encode(rows, options), removed) : null;
        }
        catch (ArgumentException)
        {
            plan = Uncodable;
        }

        plan ??= tuner.Tune(codes!.Store, readsAll: given is null || (!rows.IsSparse && !rows.InMemory(0, 1).IsEmpty));
        return new(space, plan, rows.Rows) { Codes = codes, Removed = removed };
    }

    /// <summary>Brings a plan up to date with its state's rows and codes.</summary>
    private SearchState Continue(SearchState state)
    {
        if (state.Plan.Codes is not { } old)
        {
            return state;
        }

        using CodeIndex.Lease lease = state.Codes!.Hold();
        CodeStore store = state.Codes.Store;
        var search = new CodeSearch(store, old.Margin)
        {
            Originals = state.Space.Rows,
            Cells = old.Cells,
            CellReach = old.CellReach,
            Levels = old.Levels is null ? null : new DecodedLevels(store, old.Levels, _options.Threads),
        };
        return state with { Plan = state.Plan with { Codes = search } };
    }
}
