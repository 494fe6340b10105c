namespace Linden;

/// <summary>Queries whose true neighbours are known: some to tune on, and others to measure with.</summary>
internal sealed class TrialQueries
{
    private readonly SearchSpace _space;
    private readonly RowBlock _all;
    private readonly int _rowQueries, _tuning;

    // The number of each query that is one of the rows, and so must not count as its own neighbour; otherwise −1.
    private readonly List<long> _own = [];
    private readonly Candidate[][] _truth;

    /// <summary>
    /// Takes half of the real queries for tuning and half for measuring. If there are too few, rows serve as queries. True neighbours
    /// come from exact search, unless another is given.
    /// </summary>
    public TrialQueries(SearchSpace space, RowSource? queries, int top, int each, RandomStream random, SearchRun run, Finder? truth = null)
    {
        (_space, _all, Top) = (space, new RowBlock(space.Rows), top);
        int real = (int)Math.Min(queries?.Rows ?? 0, 2 * each);
        _rowQueries = (int)Math.Min(space.Rows.Rows, real == 0 ? 2 * each : real < each ? each : 0);
        foreach (long row in Mixed(random.Distinct(2, _rowQueries, space.Rows.Rows)))
        {
            _all.Add(space.Rows, row, 1);
            _own.Add(row);
        }

        foreach (long query in Mixed(random.Distinct(3, real, queries?.Rows ?? 0)))
        {
            _all.Add(new QueryBlock(new RowBlock(queries!).Add(queries!, query, 1), space).Rows.AsSource(), 0, 1);
            _own.Add(-1);
        }

        _tuning = real > 0 ? _rowQueries + (real / 2) : (_all.Count + 1) / 2;
        _truth = new Candidate[_all.Count][];
        if (truth is not null)
        {
            ForEach(0, _all.Count, truth, run, (query, found) => _truth[query] = found);
            return;
        }

        for (int first = 0, block = ExactSearch.BlockQueries(space, top + 1); first < _all.Count; first += block)
        {
            ExactSearch.Run(space, Block(first, Math.Min(block, _all.Count - first)), top + 1, run, (query, found) =>
                _truth[first + query] = Others(first + query, found));
        }
    }

    /// <summary>Gives each of a block's queries its nearest rows, on the calling thread.</summary>
    public delegate void Finder(QueryBlock queries, int top, Action<int, ReadOnlySpan<Candidate>> take);

    /// <summary>The neighbours that recall counts. It is below the number of rows.</summary>
    public int Top { get; }

    public int Measuring => _all.Count - _tuning;

    /// <summary>Enough queries to see a dozen misses at the recall aimed at.</summary>
    public static int CountFor(double recall, int top) => (int)Math.Clamp(12 / ((1 - recall) * top), 100, 2000);

    /// <summary>A copy of as many evenly spaced queries as a later trial can use.</summary>
    public static RowSource Keep(RowSource queries, int each)
    {
        int count = (int)Math.Min(queries.Rows, 2 * each);
        return new RowBlock(queries).Add(queries, [.. Enumerable.Range(0, count).Select(i => i * queries.Rows / count)]).AsSource();
    }

    /// <summary>The shortest list that misses at most a share of the tuning queries' neighbours; null if it is longer than given.</summary>
    public int? ShortlistFor(ShortlistSearch search, double missed, int longest, SearchRun run)
    {
        int[] places = new int[_tuning * Top];
        Workers.ForRanges(_tuning, search.BlockQueries(_tuning, longest, run.Threads), run.Threads, (first, count) =>
        {
            run.CancellationToken.ThrowIfCancellationRequested();
            search.Scan(Block((int)first, count), longest, (int query, int _, ref Shortlist best) =>
                FindPlaces(_truth[first + query], ref best, places.AsSpan((int)(first + query) * Top, Top)));
        });

        // The rows that stand in must not outvote a few real queries.
        int split = Math.Min(_rowQueries, _tuning) * Top;
        int needed = Math.Max(Quantile(places.AsSpan(..split), missed), Quantile(places.AsSpan(split..), missed));
        return needed == int.MaxValue ? null : needed + 1;
    }

    /// <summary>The recall of the tuning queries. The rows that stand in must not outvote a few real queries.</summary>
    public double TuningRecall(Finder search, SearchRun run)
    {
        int split = Math.Min(_rowQueries, _tuning);
        return Math.Min(Recall(0, split, search, run), Recall(split, _tuning - split, search, run));
    }

    /// <summary>The recall of the other queries.</summary>
    public double Recall(Finder search, SearchRun run) => Recall(_tuning, Measuring, search, run);

    private static int Quantile(Span<int> places, double above)
    {
        places.Sort();
        return places.IsEmpty ? 0 : places[^((int)(above * places.Length) + 1)];
    }

    [MethodImpl(AggressiveOptimization)]
    private static void FindPlaces(Candidate[] truth, ref Shortlist best, Span<int> places)
    {
        // A query without a shortlist is searched exactly.
        places.Fill(best.Count == 0 ? 0 : int.MaxValue);
        long[] rows = Array.ConvertAll(truth, each => each.Row);
        Array.Sort(rows);
        best.Sort();
        for (int place = 0, found = 0; place < best.Count && found < rows.Length; place++)
        {
            if (Array.BinarySearch(rows, best.RowAt(place)) >= 0)
            {
                places[found++] = place;
            }
        }
    }

    /// <summary>Every other one, then the rest, so that both halves span a file that is sorted by kind.</summary>
    private static IEnumerable<long> Mixed(long[] rising) => rising.Where((_, i) => i % 2 == 0).Concat(rising.Where((_, i) => i % 2 == 1));

    /// <summary>A row as near as the last true neighbour counts as one.</summary>
    private double Recall(int first, int count, Finder search, SearchRun run)
    {
        long found = 0;
        ForEach(first, count, search, run, (query, nearest) =>
            Interlocked.Add(ref found, nearest.Count(each => each.Distance <= _truth[query][^1].Distance)));
        return count == 0 ? 1 : (double)found / count / Top;
    }

    private void ForEach(int first, int count, Finder search, SearchRun run, Action<int, Candidate[]> take)
    {
        // Rows and real queries go in blocks of their own, since only a row has itself to pass over.
        foreach ((int start, int end) in new[] { (first, Math.Min(first + count, _rowQueries)),
            (Math.Max(first, _rowQueries), first + count) })
        {
            Workers.ForRanges(Math.Max(0, end - start), QueryBlock.Capacity(
                _space, 1 << 19, Math.Clamp(4096 / Top, 1, 24)), run.Threads, (offset, some) =>
            {
                run.CancellationToken.ThrowIfCancellationRequested();
                int from = start + (int)offset;
                search(
                    Block(from, some), Top + (_own[from] < 0 ? 0 : 1), (query, found) => take(from + query, Others(from + query, found)));
            });
        }
    }

    private Candidate[] Others(int query, ReadOnlySpan<Candidate> found) =>
        [.. found.ToArray().Where(each => each.Row != _own[query]).Take(Top)];

    private QueryBlock Block(int first, int count) => new(new RowBlock(_space.Rows).Add(_all.AsSource(), first, count), _space);
}
