using static System.FormattableString;

namespace Linden;

/// <summary>
/// Finds nearest neighbours with their true distances, by scanning codes of the rows and re-ranking the best with the rows themselves.
/// Any number of threads may use it at once. A search sees the rows as they were when it began.
/// </summary>
/// <example>
/// <code>
/// SearchIndex index = SearchIndex.Build(rows, inputDimension: 1536, new SearchOptions { Metric = Metric.Cosine });
/// Neighbours found = index.Search(queries, top: 10);
/// long nearest = found.Indices(0)[0];
/// </code>
/// </example>
public sealed partial class SearchIndex
{
    private const string TheRows = "the rows", TheQueries = "the queries";

    private readonly SearchOptions _options;
    private readonly RowSource? _sampleQueries;

    // Codes that the caller gave are never replaced by better ones.
    private readonly bool _keepsCodes;
    private volatile SearchState _state;

    internal SearchIndex(RowSource rows, RowSource? queries, SearchOptions options)
        : this(options, queries, rows, codes: null)
    {
    }

    private SearchIndex(SearchOptions options, RowSource? queries, RowSource rows, CodeIndex? codes)
    {
        Check(options, rows.Rows, rows.Width);
        _state = Tune(options, queries, rows, codes, codes?.Store.Removed);

        // The caller's queries and token need not outlive this call.
        (_options, _keepsCodes) = (options with { SampleQueries = default, CancellationToken = default }, codes is not null);
        _sampleQueries = queries is null ? null : TrialQueries.Keep(queries, CodeTuner.TrialSize(options));
    }

    /// <summary>The rows that have been added. They are numbered from 0, and a removed row keeps its number.</summary>
    public long Rows => _state.Rows;

    /// <summary>How many of them have been removed.</summary>
    public long RemovedRows => _state.Removed?.Sum(word => (long)BitOperations.PopCount(word)) ?? 0;

    /// <summary>Whether the rows have ids of their own, as they may if the index is over given codes.</summary>
    public bool HasIds => _state.Codes?.HasIds == true;

    /// <summary>The width of the rows and of the queries.</summary>
    public long InputDimension => _state.Space.Rows.Width;

    /// <summary>What makes a row near.</summary>
    public Metric Metric => _options.Metric;

    /// <summary>Whether every row is compared in full, because that was asked for or codes would not pay.</summary>
    public bool Exact => Plan.WhyExact is not null;

    /// <summary>The coordinates that are coded, or the width of a map's images; null for exact search.</summary>
    public int? OutputDimension => Plan.Codes?.Store.Book.Layout.Coordinates ?? Plan.Images?.Dimension;

    /// <summary>The size of a row's code; null unless codes are scanned.</summary>
    public int? Bytes => Plan.Codes?.Store.Book.Layout.Bytes;

    /// <summary>
    /// The rows re-ranked for a typical query; null for exact search, or if it was not measured. A larger top takes more.
    /// </summary>
    public int? Shortlist => Plan is { RecallQueries: > 0 } plan ? plan.Shortlist : null;

    /// <summary>
    /// The share of true neighbours found for queries that the index was not tuned on; null as for <see cref="Shortlist"/>.
    /// </summary>
    public double? Recall => Plan is { RecallQueries: > 0 } plan ? plan.Recall : null;

    /// <summary>The number of those queries.</summary>
    public int RecallQueries => Plan.RecallQueries;

    internal SearchPlan Plan => _state.Plan;

    /// <summary>"codes", the method of the map, "principal" for principal directions, or null for exact search.</summary>
    internal string? MapName =>
        Plan.Codes is not null ? "codes" : Plan.Images?.Map is { } map ? map.Projection?.Method.Name() ?? "principal" : null;

    /// <summary>Builds an index that refers to the rows without copying them, so they must not change while it is in use.</summary>
    /// <param name="rows">Rows of <paramref name="inputDimension"/> finite numbers, one after another.</param>
    /// <param name="inputDimension">The width of the rows.</param>
    /// <param name="options">The metric, the recall to aim at, and more.</param>
    public static SearchIndex Build(ReadOnlyMemory<float> rows, long inputDimension, SearchOptions? options = null) =>
        Build(RowSource.Of(rows, inputDimension), options);

    /// <inheritdoc cref="Build(ReadOnlyMemory{float}, long, SearchOptions?)"/>
    public static SearchIndex Build(ReadOnlyMemory<double> rows, long inputDimension, SearchOptions? options = null) =>
        Build(RowSource.Of(rows, inputDimension), options);

    /// <summary>Builds an index that reads from a source, which must stay open and unchanged while the index is in use.</summary>
    /// <param name="rows">The rows to search.</param>
    /// <param name="options">The metric, the recall to aim at, and more.</param>
    /// <param name="sampleQueries">Typical queries, dense or sparse, in place of <see cref="SearchOptions.SampleQueries"/>.</param>
    public static SearchIndex Build(RowSource rows, SearchOptions? options = null, RowSource? sampleQueries = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        options ??= new SearchOptions();
        rows.Validate(TheRows, options.Threads);
        return new SearchIndex(rows, SampleQueries(sampleQueries, options, rows.Width), options);
    }

    /// <summary>Builds an index over a copy of sparse rows.</summary>
    /// <param name="rows">Rows whose columns are below <paramref name="inputDimension"/>.</param>
    /// <param name="inputDimension">The width of the rows.</param>
    /// <param name="options">The metric, the recall to aim at, and more.</param>
    public static SearchIndex Build(SparseRows<float> rows, long inputDimension, SearchOptions? options = null) =>
        MemoryRows<float>.WhilePinned(rows, inputDimension, source => BuildOverCopy(source, options));

    /// <inheritdoc cref="Build(SparseRows{float}, long, SearchOptions?)"/>
    public static SearchIndex Build(SparseRows<double> rows, long inputDimension, SearchOptions? options = null) =>
        MemoryRows<double>.WhilePinned(rows, inputDimension, source => BuildOverCopy(source, options));

    /// <summary>Finds the nearest rows to one query or many. A query's result does not depend on the others, or the threads.</summary>
    /// <param name="queries">Rows of <see cref="InputDimension"/> finite numbers.</param>
    /// <param name="top">The neighbours to find for each.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    public Neighbours Search(ReadOnlySpan<float> queries, int top = SearchOptions.DefaultTop, int threads = 0) =>
        MemoryRows<float>.WhilePinned(queries, InputDimension, source => Search(source, top, only: null, threads));

    /// <inheritdoc cref="Search(ReadOnlySpan{float}, int, int)"/>
    public Neighbours Search(ReadOnlySpan<double> queries, int top = SearchOptions.DefaultTop, int threads = 0) =>
        MemoryRows<double>.WhilePinned(queries, InputDimension, source => Search(source, top, only: null, threads));

    /// <inheritdoc cref="Search(ReadOnlySpan{float}, int, int)"/>
    public Neighbours Search(SparseRows<float> queries, int top = SearchOptions.DefaultTop, int threads = 0) =>
        MemoryRows<float>.WhilePinned(queries, InputDimension, source => Search(source, top, only: null, threads));

    /// <inheritdoc cref="Search(ReadOnlySpan{float}, int, int)"/>
    public Neighbours Search(SparseRows<double> queries, int top = SearchOptions.DefaultTop, int threads = 0) =>
        MemoryRows<double>.WhilePinned(queries, InputDimension, source => Search(source, top, only: null, threads));

    /// <summary>Finds the nearest rows to each row of a source.</summary>
    /// <param name="queries">Rows of <see cref="InputDimension"/> finite numbers.</param>
    /// <param name="top">The neighbours to find for each.</param>
    /// <param name="only">The rows that may be returned; by default all.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public Neighbours Search(
        RowSource queries,
        int top = SearchOptions.DefaultTop,
        RowFilter? only = null,
        int threads = 0,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(queries);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(queries.Rows, int.MaxValue);
        Valid(queries, InputDimension, TheQueries, threads);
        return Search(queries, 0, (int)queries.Rows, top, threads, _ => cancellationToken.ThrowIfCancellationRequested(), only);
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

    internal Neighbours Search(
        RowSource queries, long first, int count, int top, int threads, Action<long>? advance = null, RowFilter? only = null) =>
        _state.Search(queries, first, count, top, only, threads, advance);

    private static SearchIndex BuildOverCopy(RowSource rows, SearchOptions? options) =>
        Build(new RowBlock(rows.Validate(TheRows, options?.Threads ?? 0)).Add(rows, 0, (int)rows.Rows).AsSource(), options);

    private static RowSource? SampleQueries(RowSource? given, SearchOptions options, long width) =>
        (given ?? (options.SampleQueries.IsEmpty ? null : RowSource.Of(options.SampleQueries, width))) is { } queries
            ? Valid(queries, width, "the sample queries", options.Threads)
            : null;

    private static RowSource Valid(RowSource queries, long width, string name, int threads) =>
        queries.Width == width
            ? queries.Validate(name, threads)
            : throw new ArgumentException(Invariant($"The rows have {width:N0} dimensions, but {name} have {queries.Width:N0}."));

    private static void Check(SearchOptions options, long rows, long width)
    {
        string? fault = rows == 0 ? "There are no rows to search."
            : !Enum.IsDefined(options.Metric) ? Invariant($"{(int)options.Metric} is not a metric.")
            : options.Top < 1 ? Invariant($"The top must be at least 1, not {options.Top}.")
            : options.Recall is not (> 0 and <= 1) ? Invariant($"The recall must be above 0 and at most 1, not {options.Recall}.")
            : (options.Exact ? 1 : 0) + (options.OutputDimension is null ? 0 : 1) + (options.Projection is null ? 0 : 1) > 1
                ? "Give at most one of exact search, a dimension and a map."
            : options.OutputDimension < 1 || options.OutputDimension > width
                ? Invariant($"The dimension must be from 1 to the rows' {width:N0}, not {options.OutputDimension:N0}.")
            : options.Projection is { } map && map.InputDimension != width
                ? Invariant($"The map is for {map.InputDimension:N0} dimensions, but the rows have {width:N0}.")
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }
}
