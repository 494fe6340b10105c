namespace Linden;

/// <content>Adding and removing rows.</content>
public sealed partial class SearchIndex
{
    private readonly Lock _changing = new();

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

    private static CodeIndex WithRemoved(CodeIndex codes, ulong[]? removed) =>
        codes.Share(store: new CodeStore(codes.Codec.Book, codes.Store.Segments, removed));
}
