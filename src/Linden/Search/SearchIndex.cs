using static System.FormattableString;

namespace Linden;

/// <summary>
/// Finds nearest neighbours by scanning reduced vectors for a shortlist, and re-ranking it with the original ones. It is built
/// once, is immutable, and may be queried from any number of threads.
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

    private readonly SearchSpace _space;
    private readonly SearchPlan _plan;

    internal SearchIndex(RowSource rows, RowSource? queries, SearchOptions options)
    {
        Check(options, rows.Rows, rows.Width);
        var random = new RandomStream(options.Seed, RandomUse.SearchSamples);
        _space = new SearchSpace(rows, options.Metric, random);
        _plan = new SearchTuner(_space, queries, options, random).Choose();
    }

    /// <summary>The number of rows.</summary>
    public long Rows => _space.Rows.Rows;

    /// <summary>The width of the rows and of the queries.</summary>
    public long InputDimension => _space.Rows.Width;

    /// <summary>What makes a row near.</summary>
    public Metric Metric => _space.Metric;

    /// <summary>Whether every row is compared in full, because that was asked for or projecting would not pay.</summary>
    public bool Exact => _plan.Search is null;

    /// <summary>The width of the reduced vectors; null for exact search.</summary>
    public int? OutputDimension => _plan.Search?.Dimension;

    /// <summary>The rows re-ranked for each query; null for exact search. It grows in proportion for a larger top.</summary>
    public int? Shortlist => Exact ? null : _plan.Shortlist;

    /// <summary>The share of true neighbours found for queries that the index was not tuned on; null for exact search.</summary>
    public double? Recall => Exact ? null : _plan.Recall;

    /// <summary>The number of those queries.</summary>
    public int RecallQueries => _plan.RecallQueries;

    internal SearchPlan Plan => _plan;

    /// <summary>The method of the map, "principal" for principal directions, or null for exact search.</summary>
    internal string? MapName => _plan.Search?.Map is { } map ? map.Projection?.Method.Name() ?? "principal" : null;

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
        sampleQueries ??= options.SampleQueries.IsEmpty ? null : RowSource.Of(options.SampleQueries, rows.Width);
        return new SearchIndex(rows, ValidQueries(sampleQueries, rows.Width, "the sample queries", options.Threads), options);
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
        MemoryRows<float>.WhilePinned(queries, InputDimension, source => Search(source, top, threads));

    /// <inheritdoc cref="Search(ReadOnlySpan{float}, int, int)"/>
    public Neighbours Search(ReadOnlySpan<double> queries, int top = SearchOptions.DefaultTop, int threads = 0) =>
        MemoryRows<double>.WhilePinned(queries, InputDimension, source => Search(source, top, threads));

    /// <inheritdoc cref="Search(ReadOnlySpan{float}, int, int)"/>
    public Neighbours Search(SparseRows<float> queries, int top = SearchOptions.DefaultTop, int threads = 0) =>
        MemoryRows<float>.WhilePinned(queries, InputDimension, source => Search(source, top, threads));

    /// <inheritdoc cref="Search(ReadOnlySpan{float}, int, int)"/>
    public Neighbours Search(SparseRows<double> queries, int top = SearchOptions.DefaultTop, int threads = 0) =>
        MemoryRows<double>.WhilePinned(queries, InputDimension, source => Search(source, top, threads));

    /// <summary>Finds the nearest rows to each row of a source.</summary>
    /// <param name="queries">Rows of <see cref="InputDimension"/> finite numbers.</param>
    /// <param name="top">The neighbours to find for each.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public Neighbours Search(
        RowSource queries, int top = SearchOptions.DefaultTop, int threads = 0, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(queries);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(queries.Rows, int.MaxValue);
        ValidQueries(queries, InputDimension, TheQueries, threads);
        return Search(queries, 0, (int)queries.Rows, top, threads, _ => cancellationToken.ThrowIfCancellationRequested());
    }

    internal Neighbours Search(RowSource queries, long first, int count, int top, int threads, Action<long>? advance = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(top);
        var result = new Neighbours(count, (int)Math.Min(top, Rows));
        var run = new SearchRun(Workers.Resolve(threads), default);
        int length = (int)Math.Min(Rows, Math.Max(_plan.Shortlist, (long)_plan.Shortlist * top / Math.Max(1, _plan.Top)));
        ShortlistSearch? search = length < Rows ? _plan.Search : null;
        int block = search?.BlockQueries(count, length, run.Threads) ?? ExactSearch.BlockQueries(_space, result.Top);
        Workers.ForRanges(count, block, search is null ? 1 : run.Threads, (start, some) =>
        {
            var part = new QueryBlock(new RowBlock(queries).Add(queries, first + start, some), _space);
            void Take(int query, ReadOnlySpan<Candidate> found) => result.Set((int)start + query, found, Metric);
            if (search is null)
            {
                ExactSearch.Run(_space, part, result.Top, run, Take);
            }
            else
            {
                search.Run(part, result.Top, length, Take);
            }

            advance?.Invoke(some);
        });
        return result;
    }

    private static SearchIndex BuildOverCopy(RowSource rows, SearchOptions? options) =>
        Build(new RowBlock(rows.Validate(TheRows, options?.Threads ?? 0)).Add(rows, 0, (int)rows.Rows).AsSource(), options);

    private static RowSource? ValidQueries(RowSource? queries, long width, string name, int threads) =>
        queries is null || queries.Width == width
            ? queries?.Validate(name, threads)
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
