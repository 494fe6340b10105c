using static System.FormattableString;

namespace Linden;

/// <summary>
/// Queries that take no part in any learning, and their true neighbours, by which ways of shrinking rows are judged. Rows are
/// streamed, so memory does not grow with them. Without given queries, some rows serve: they stay in the base, and are left out of
/// <see cref="Training"/>.
/// </summary>
internal sealed partial class RecallTrial
{
    public const int DefaultQueries = 2000, MaxTop = 1 << 14;

    private const int MinQueries = 16, EnoughQueries = 1000, ScreenQueries = 400, PoolRows = 1 << 21, ScreenRows = 1 << 15;
    private const long QueryNumbers = 1 << 22, ChunkNumbers = 1 << 22, MaxProducts = 1L << 37;

    private readonly SearchRun _run;
    private readonly TrueNeighbours _truth;

    /// <param name="rows">Valid rows, dense or sparse.</param>
    /// <param name="queries">Valid queries, of which a sample is taken; or null, to hold out up to a quarter of the rows.</param>
    /// <param name="metric">What makes a row near.</param>
    /// <param name="top">The neighbours that count.</param>
    /// <param name="seed">Chooses the samples.</param>
    /// <param name="run">The threads and the cancellation.</param>
    /// <param name="maxQueries">Fewer are taken if the rows are very many or very wide.</param>
    /// <param name="maxRows">The most rows to search. Recall among a sample overstates that among all.</param>
    public RecallTrial(
        RowSource rows,
        RowSource? queries,
        Metric metric,
        int top,
        ulong seed,
        SearchRun run,
        int maxQueries = DefaultQueries,
        long maxRows = long.MaxValue)
    {
        Require(rows, queries, top);
        var random = new RandomStream(seed, RandomUse.HeldOutQueries);
        RowSubset? sample = rows.Rows > maxRows ? RowSubset.Of(rows, random.Distinct(1, (int)maxRows, rows.Rows)) : null;
        (Base, AllRows, Metric, Top) = (sample ?? rows, rows.Rows, metric, top);
        _run = run with { Threads = Workers.Resolve(run.Threads) };

        int pool = (int)Math.Min(Base.Rows, (4L * top) + 24);
        long affordable = rows.IsSparse && queries?.IsSparse != false
            ? maxQueries
            : Math.Min(QueryNumbers / rows.Width, Math.Max(EnoughQueries, MaxProducts / rows.Width / Base.Rows));
        long count = Math.Min(maxQueries, Math.Max(MinQueries, Math.Min(affordable, PoolRows / pool)));
        RowSource from = queries ?? Base;
        long[] chosen = random.Distinct(2, (int)Math.Min(count, queries?.Rows ?? Math.Max(1, Base.Rows / 4)), from.Rows);
        long[]? own = queries is null ? chosen : null;
        Training = own is null ? rows : RowSubset.Except(rows, sample is null ? own : Array.ConvertAll(own, sample.Number));
        _truth = new TrueNeighbours(new SearchSpace(Base, metric, random), new RowBlock(from).Add(from, chosen), own, top, pool, _run);
    }

    /// <summary>The rows to learn from.</summary>
    public RowSource Training { get; }

    /// <summary>The rows that are searched.</summary>
    public RowSource Base { get; }

    /// <summary>The rows that were given, of which <see cref="Base"/> may be a sample.</summary>
    public long AllRows { get; }

    public bool IsWhole => Base.Rows == AllRows;

    /// <summary>False if the base is so small that a screen's near rows would cover it many times over.</summary>
    public bool ScreeningPays => Base.Rows > (long)Screened().Length * _truth.Near(0).Length / 2;

    /// <summary>Dense or sparse, as the rows are.</summary>
    public RowBlock Queries => _truth.Queries;

    public Metric Metric { get; }

    public int Top { get; }

    /// <inheritdoc cref="TrueNeighbours.SearchTop"/>
    public int SearchTop => _truth.SearchTop;

    /// <summary>The threads that one image function may use. Two run at once, since reading and converting a chunk take only one.</summary>
    public int ChunkThreads => _run.Threads / ChunkWorkers;

    private int ChunkWorkers => Math.Min(2, _run.Threads);

    /// <summary>Scores a search of <see cref="Base"/> for <see cref="Queries"/>, with <see cref="SearchTop"/> neighbours each.</summary>
    public RecallEstimate Score(Neighbours found) => RecallEstimate.Of(_truth.Hits(found), Top);

    /// <summary>Cheap and optimistic: for some of the queries, ranks only their true near rows, by their images.</summary>
    public RecallEstimate Screen(Func<RowBlock, RowBlock> rowImage, Func<RowBlock, RowBlock> queryImage, Metric? imageMetric = null)
    {
        int[] some = Screened();
        RowBlock images = queryImage(_truth.CopyQueries(some));
        QueryBlock? queries = null;
        return Score(some, place =>
        {
            long[] pool = _truth.Near(some[place]);
            RowBlock near = rowImage(new RowBlock(Base).Add(Base, pool));
            queries ??= new QueryBlock(images, near.IsSparse, imageMetric ?? Metric);
            RowCursor cursor = RowCursor.Over(near.AsSource(), imageMetric ?? Metric);
            cursor.Read(0, pool.Length);

            // Ties go to the lower row, as in a search. The pool's own order would give the answer away.
            return pool.Select((row, i) => (Distance: cursor.Distance(i, queries, place), Row: row)).Order().Select(each => each.Row);
        });
    }

    /// <summary>The recall of an exact search among the images of all of <see cref="Base"/>, which are made a chunk at a time.</summary>
    public RecallEstimate Measure(Func<RowBlock, RowBlock> rowImage, Func<RowBlock, RowBlock> queryImage, Metric? imageMetric = null)
    {
        const int SparseChunkRows = 4096;
        int[] all = [.. Enumerable.Range(0, Queries.Count)];
        RowSource queries = queryImage(_truth.CopyQueries(all)).AsSource();
        var options = new SearchOptions { Metric = imageMetric ?? Metric, Exact = true, Threads = ChunkThreads };
        long chunkRows = Math.Max(1, Math.Min(Base.IsSparse ? SparseChunkRows : ChunkNumbers / Base.Width,
            queries.IsSparse ? long.MaxValue : ChunkNumbers / queries.Width));
        RowBlock[] blocks = [new(Base), new(Base)];
        long[][] found = SearchInChunks(Base, chunkRows, all.Length, options.Metric, ChunkWorkers, (worker, chunk) =>
            new SearchIndex(rowImage(blocks[worker].Clear().Add(chunk, 0, (int)chunk.Rows)).AsSource(), null, options)
                .Search(queries, 0, all.Length, SearchTop, ChunkThreads, _ => _run.CancellationToken.ThrowIfCancellationRequested()));
        return Score(all, query => found[query]);
    }

    private static void Require(RowSource rows, RowSource? queries, int top)
    {
        string? fault = top is < 1 or > MaxTop ? Invariant($"Recall is measured for a top from 1 to {MaxTop:N0}, not {top:N0}.")
            : rows.Rows <= top + 1
                ? Invariant($"Recall of the top {top:N0} needs at least {top + 2:N0} rows, and there are {rows.Rows:N0}.")
            : queries is null ? null
            : queries.Rows == 0 ? "There are no queries to measure recall with."
            : queries.Width != rows.Width ? Invariant($"The rows have {rows.Width:N0} dimensions, but the queries have {queries.Width:N0}.")
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }

    /// <summary>Evenly spaced, since the queries are in their file's order.</summary>
    private int[] Screened()
    {
        int count = Math.Min(Queries.Count, Math.Clamp(ScreenRows / _truth.Near(0).Length, MinQueries, ScreenQueries));
        return [.. Enumerable.Range(0, count).Select(i => (int)((long)i * Queries.Count / count))];
    }

    /// <summary>Searches each chunk of some rows, and keeps each query's nearest of all.</summary>
    private long[][] SearchInChunks(
        RowSource rows, long chunkRows, int queries, Metric metric, int workers, Func<int, RowSource, Neighbours> search)
    {
        List<(double Distance, long Row)>[] best = [.. Enumerable.Range(0, queries).Select(_ => new List<(double, long)>())];
        Workers.ForRanges(rows.Rows, (int)chunkRows, workers, (worker, first, count) =>
        {
            Neighbours found = search(worker, RowSubset.Range(rows, first, count));
            lock (best)
            {
                for (int query = 0; query < queries; query++)
                {
                    for (int i = 0; i < found.Top; i++)
                    {
                        best[query].Add(((metric == Metric.Dot ? -1 : 1) * found.Distances(query)[i], first + found.Indices(query)[i]));
                    }

                    best[query] = [.. best[query].Order().Take(SearchTop)];
                }
            }
        });

        return Array.ConvertAll(best, list => list.Select(each => each.Row).ToArray());
    }

    private RecallEstimate Score(int[] queries, Func<int, IEnumerable<long>> found) => RecallEstimate.Of(_truth.Hits(queries, found), Top);
}
