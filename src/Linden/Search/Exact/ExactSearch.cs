namespace Linden;

/// <summary>
/// Compares queries with every row. Float32 inner products with a bound on their error rule out nearly all rows. The
/// survivors are measured in float64 at the end, so the result is that of measuring all.
/// </summary>
internal sealed unsafe partial class ExactSearch
{
    private const int MaxQueries = 1024, QueryNumbers = 1 << 21, ChunkNumbers = 1 << 20, Vector = 16;

    // The neighbours of a block: few enough for the cache if that leaves a pass enough queries, and never more than the most.
    private const int CachedNeighbours = 1 << 18, MaxNeighbours = 1 << 20, EnoughQueries = 256;

    // Fewer neighbours than this are not worth waking a thread for.
    private const int NeighboursAtOnce = 1 << 12;

    private readonly SearchSpace _space;
    private readonly QueryBlock _queries;
    private readonly int _top, _stride, _chunkRows;
    private readonly double[] _errorBounds;
    private readonly PackedMatrix<float>? _packed;
    private readonly ColumnIndex? _index;

    private ExactSearch(SearchSpace space, QueryBlock queries, int top)
    {
        (_space, _queries, _top, _stride) = (space, queries, top, Sizes.RoundUp(queries.Count, Vector));
        _chunkRows = QueryBlock.Capacity(space, ChunkNumbers, BlockSizes.MC / 2);
        _errorBounds = new double[queries.Count];
        double[] factors = new double[queries.Count];
        using var placed = new Scratch<float>((long)queries.Count * space.Width);
        for (int query = 0; query < queries.Count; query++)
        {
            (factors[query], _, _, _errorBounds[query]) = queries.Cursor.Place(query, space, placed.Pointer + ((long)query * space.Width));
        }

        if (space.Rows.IsSparse)
        {
            _index = new ColumnIndex(queries.Rows, query => factors[query]);
        }
        else
        {
            _packed = new PackedMatrix<float>(Processor.Best, space.Width, queries.Count);
            _packed.SetColumns(placed.Pointer, space.Width);
        }
    }

    /// <summary>The queries that are worth one pass over the rows.</summary>
    public static int BlockQueries(SearchSpace space, int top) => QueryBlock.Capacity(
        space, QueryNumbers, Math.Clamp(Math.Min(MaxNeighbours / top, Math.Max(EnoughQueries, CachedNeighbours / top)), 1, MaxQueries));

    /// <summary>Gives each query's nearest rows to <paramref name="take"/>, on the calling thread.</summary>
    public static void Run(SearchSpace space, QueryBlock queries, int top, SearchRun run, Action<int, ReadOnlySpan<Candidate>> take)
    {
        top = (int)Math.Min(top, space.Rows.Rows);
        var search = new ExactSearch(space, queries, top);
        var workers = new Worker?[run.Threads];
        try
        {
            Workers.ForRanges(space.Rows.Rows, search._chunkRows, run.Threads, (worker, first, count) =>
            {
                run.CancellationToken.ThrowIfCancellationRequested();
                (workers[worker] ??= new Worker(search)).Compare(first, count, run.Barred);
            });
            search.Finish([.. workers.OfType<Worker>()], run, take);
        }
        finally
        {
            Array.ForEach(workers, worker => worker?.Dispose());
        }
    }

    private void Finish(Worker[] workers, SearchRun run, Action<int, ReadOnlySpan<Candidate>> take)
    {
        int piece = Math.Max(1, NeighboursAtOnce / _top), threads = _queries.Count > piece ? run.Threads : 1;
        long[] starts = new long[_queries.Count + 1];
        Workers.ForRanges(_queries.Count, piece, threads, (first, count) =>
        {
            for (int query = (int)first; query < first + count; query++)
            {
                starts[query + 1] = Trim(workers, query);
            }
        });
        Workers.ForRanges(workers.Length, 1, threads, (worker, _) => workers[worker].MeasureSurvivors(run.CancellationToken));

        for (int query = 0; query < _queries.Count; query++)
        {
            starts[query + 1] += starts[query];
        }

        using var sorted = new Scratch<Candidate>(starts[^1]);
        Span<Candidate> Of(int query) => new(sorted.Pointer + starts[query], (int)(starts[query + 1] - starts[query]));
        Workers.ForRanges(_queries.Count, piece, threads, (first, count) =>
        {
            for (int query = (int)first; query < first + count; query++)
            {
                Sort(workers, query, Of(query));
            }
        });
        for (int query = 0; query < _queries.Count; query++)
        {
            take(query, Of(query)[..Math.Min(_top, Of(query).Length)]);
        }
    }

    /// <summary>Cuts every thread's survivors by the ceilings of all, and returns how many candidates the query has left.</summary>
    private int Trim(Worker[] workers, int query)
    {
        int count = workers.Sum(worker => worker.Lists[query].Count), copied = 0, left = 0;
        using var scratch = new Scratch<int>(count);
        var keys = new Span<int>(scratch.Pointer, count);
        foreach (Worker worker in workers)
        {
            copied += worker.Lists[query].CopyKeys(keys[copied..]);
        }

        float cut = Survivors.Cut(keys, _top);
        foreach (Worker worker in workers)
        {
            worker.Lists[query].Trim(cut);
            left += worker.Lists[query].Count + (worker.Heaps[query]?.Count ?? 0);
        }

        return left;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Sort(Worker[] workers, int query, Span<Candidate> sorted)
    {
        using var scratch = new Scratch<Candidate>(sorted.Length);
        var all = new Span<Candidate>(scratch.Pointer, sorted.Length);
        int count = 0;
        foreach (Worker worker in workers)
        {
            foreach (ref Survivor survivor in worker.Lists[query].All)
            {
                all[count++] = new Candidate(survivor.Distance, survivor.Row);
            }

            foreach (Candidate candidate in worker.Heaps[query] is { } heap ? heap.Drain() : [])
            {
                all[count++] = candidate;
            }
        }

        CandidateSort.Sort(all, sorted);
    }
}
