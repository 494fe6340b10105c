using static System.FormattableString;

namespace Linden;

/// <content>Changing an index, and keeping it in a file.</content>
public sealed partial class SearchIndex
{
    private const int MaxSparseWidth = 1 << 16;

    private static readonly SearchPlan Uncodable = SearchPlan.Exact("since some rows are too long or too short for codes");

    private readonly Lock _changing = new();

    /// <summary>Opens a .linden file, to be searched with true distances. See <see cref="Over"/>.</summary>
    /// <param name="path">A file that <see cref="Save"/>, <see cref="CodeIndex.Save"/> or the command wrote.</param>
    /// <param name="originals">The rows that were coded, in the same order, removed ones included.</param>
    /// <param name="options">The recall to aim at, and more. By default <see cref="CodeIndex.TunedFor"/>, if there is one.</param>
    /// <exception cref="InvalidDataException">The file is damaged, or comes from a newer version.</exception>
    /// <exception cref="ArgumentException">The originals are not the rows that were coded.</exception>
    public static SearchIndex Open(string path, RowSource originals, SearchOptions? options = null)
    {
        CodeIndex codes = CodeIndex.Open(path, options?.Threads ?? 0);
        try
        {
            return Over(codes, originals, options);
        }
        catch
        {
            codes.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Makes an index that scans codes, and re-ranks by the rows that they were made from. It is tuned only if the codes were not saved
    /// with a tuning that serves. The metric is the codes'. Later changes to either index do not touch the other.
    /// </summary>
    /// <param name="codes">The codes, which must not be disposed while the index is in use.</param>
    /// <param name="originals">The rows that were coded, in the same order, removed ones included.</param>
    /// <param name="options">The recall to aim at, and more. By default <see cref="CodeIndex.TunedFor"/>, if there is one.</param>
    /// <param name="sampleQueries">Typical queries, dense or sparse, in place of <see cref="SearchOptions.SampleQueries"/>.</param>
    /// <exception cref="ArgumentException">The originals are not the rows that were coded.</exception>
    public static SearchIndex Over(CodeIndex codes, RowSource originals, SearchOptions? options = null, RowSource? sampleQueries = null)
    {
        ArgumentNullException.ThrowIfNull(codes);
        ArgumentNullException.ThrowIfNull(originals);
        codes = codes.Share();
        options ??= codes.TunedFor ?? new();
        options = options with { Metric = codes.Codec.Metric };
        Check(options, originals.Rows, originals.Width);
        if (options.OutputDimension is not null || options.Projection is not null)
        {
            throw new ArgumentException("An index over codes scans those, so it takes no dimension and no map.");
        }

        codes.RequireOriginals(originals.Validate("the originals", options.Threads));
        return new SearchIndex(options, SampleQueries(sampleQueries, options, originals.Width), originals, codes);
    }

    /// <summary>
    /// Writes the rows' codes and the tuning to a .linden file, whole or not at all. The rows themselves are not in it: keep them for
    /// <see cref="Open"/>. An index that scans no codes makes some now.
    /// </summary>
    /// <param name="path">The file, by convention NAME.linden.</param>
    /// <exception cref="ArgumentException">The rows are too wide, too long or too short for codes.</exception>
    public void Save(string path)
    {
        SearchState state = _state;
        if (state.Codes is null && state.Space.Rows is { IsSparse: true, Width: > MaxSparseWidth })
        {
            throw new ArgumentException(
                Invariant($"Sparse rows of over {MaxSparseWidth:N0} dimensions have no codes to save. Build the index again from them."));
        }

        CodeIndex codes = state.Codes ?? WithRemoved(CodeTuner.Encode(state.Space.Rows, _options), state.Removed);
        SearchPlan plan = state.Plan;
        SearchTuning? tuning = plan is { Codes: { } search, RecallQueries: > 0 }
            ? new(
                search.Margin, search.CellReach, _options.Recall, plan.Top, plan.Recall, plan.RecallQueries, plan.Shortlist,
                    state.TunedRows, plan.IsRelative)
            : null;
        codes.Share(codes.Origin with { Tuning = tuning }).Save(path);
    }

    /// <summary>
    /// Adds copies of some rows, all or none, in time that follows their number. Whenever the index has doubled it is tuned again.
    /// One that was given a dimension or a map is built again each time.
    /// </summary>
    /// <param name="rows">Dense or sparse rows of <see cref="InputDimension"/> finite numbers.</param>
    /// <param name="ids">An id for each row, if the index is over codes that have ids.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public void Add(RowSource rows, IReadOnlyList<RowId>? ids = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(rows);
        Valid(rows, InputDimension, "the new rows", _options.Threads);
        lock (_changing)
        {
            SearchState state = _state;
            if (ids is not null && state.Codes?.HasIds != true)
            {
                throw new ArgumentException("The earlier rows have no ids, so the new ones can have none.");
            }

            if (rows.Rows == 0 && ids is not { Count: > 0 })
            {
                return;
            }

            RowSource all = JoinedRows.Of(state.Space.Rows, rows);
            SearchOptions options = _options with { CancellationToken = cancellationToken };
            bool retunes = all.Rows >= 2 * state.TunedRows || state.Plan.Images is not null;
            CodeIndex? codes = retunes && !_keepsCodes ? null : state.Codes?.Share();
            try
            {
                codes?.Add(rows, ids, options.Threads, cancellationToken);
            }
            catch (ArgumentException) when (!_keepsCodes)
            {
                // Build takes rows that codes cannot hold, and so must this.
                _state = new(state.Space.Over(all), Uncodable, all.Rows) { Removed = state.Removed };
                return;
            }

            _state = retunes
                ? Tune(options, _sampleQueries, all, codes, state.Removed)
                : Continue(state with { Space = state.Space.Over(all), Codes = codes });
        }
    }

    /// <summary>Removes the rows with some ids, and returns how many there were. The other rows keep their numbers.</summary>
    /// <param name="ids">The ids; rows without ids go by their numbers. One that no row has is passed over.</param>
    public long Remove(IEnumerable<RowId> ids)
    {
        ArgumentNullException.ThrowIfNull(ids);
        lock (_changing)
        {
            SearchState state = _state;
            using CodeIndex.Lease lease = state.Codes?.Hold() ?? default;
            ulong[] removed = new ulong[(state.Rows >> 6) + 2];
            state.Removed?.CopyTo(removed, 0);
            long count = 0;
            foreach (int row in state.RowsOf([.. ids]).Where(row => !CodeStore.IsSet(removed, row)))
            {
                removed[row >> 6] |= 1ul << row;
                count++;
            }

            if (count > 0)
            {
                _state = Continue(state with { Removed = removed, Codes = state.Codes is null ? null : WithRemoved(state.Codes, removed) });
            }

            return count;
        }
    }

    /// <summary>A row's id, or its number if the rows have none.</summary>
    /// <param name="row">The row's number, as <see cref="Neighbours.Indices"/> gives it.</param>
    public RowId IdOf(long row)
    {
        SearchState state = _state;
        ArgumentOutOfRangeException.ThrowIfNegative(row);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, state.Rows);
        return state.Codes?.IdOf(row) ?? new RowId(row);
    }

    private static CodeIndex WithRemoved(CodeIndex codes, ulong[]? removed) =>
        codes.Share(store: new CodeStore(codes.Codec.Book, codes.Store.Segments, removed));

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
