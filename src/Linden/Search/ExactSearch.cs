namespace Linden;

/// <summary>
/// Compares queries with every row. Float32 inner products with a bound on their error rule out nearly all rows, and the rest
/// are measured in float64, so the result is that of measuring all.
/// </summary>
internal sealed unsafe class ExactSearch
{
    private const int MaxQueries = 1024, QueryNumbers = 1 << 21, ChunkNumbers = 1 << 20, Vector = 16;

    // Each thread keeps this many candidates at most.
    private const int MaxCandidates = 1 << 20;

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
    public static int BlockQueries(SearchSpace space, int top) =>
        QueryBlock.Capacity(space, QueryNumbers, Math.Clamp(MaxCandidates / top, 1, MaxQueries));

    /// <summary>Gives each query's nearest rows to <paramref name="take"/>, on the calling thread.</summary>
    public static void Run(SearchSpace space, QueryBlock queries, int top, SearchRun run, Action<int, ReadOnlySpan<Candidate>> take)
    {
        var search = new ExactSearch(space, queries, top);
        var workers = new Worker?[run.Threads];
        Workers.ForRanges(space.Rows.Rows, search._chunkRows, run.Threads, (worker, first, count) =>
        {
            run.CancellationToken.ThrowIfCancellationRequested();
            (workers[worker] ??= new Worker(search)).Compare(first, count, run.Barred);
        });

        Worker[] used = [.. workers.OfType<Worker>()];
        for (int query = 0; query < queries.Count; query++)
        {
            Nearest all = used[0].Nearest[query];
            foreach (Worker other in used.AsSpan(1))
            {
                foreach (Candidate candidate in other.Nearest[query].Drain())
                {
                    all.Offer(candidate);
                }
            }

            take(query, all.Drain());
        }
    }

    private sealed class Worker
    {
        private readonly ExactSearch _search;
        private readonly RowCursor _cursor;
        private readonly AlignedArray<float> _cuts;
        private readonly Placement[] _placements;

        public Worker(ExactSearch search)
        {
            (_search, _cursor) = (search, RowCursor.Over(search._space.Rows, search._space.Metric));
            Nearest = [.. search._errorBounds.Select(_ => new Nearest(search._top))];
            _placements = new Placement[search._chunkRows];

            // NaN lets every row through.
            _cuts = new AlignedArray<float>(search._stride);
            _cuts.Slice(0, search._stride).Fill(float.NaN);
        }

        public Nearest[] Nearest { get; }

        [MethodImpl(AggressiveOptimization)]
        public void Compare(long first, int count, ulong[]? barred)
        {
            SearchSpace space = _search._space;
            int stride = _search._stride, queries = _search._queries.Count;
            using var placed = new Scratch<float>((long)count * space.Width);
            using var products = new Scratch<float>(_search._index is null ? (long)count * stride : stride);
            _cursor.Read(first, count);
            for (int row = 0; row < count; row++)
            {
                _placements[row] = _cursor.Place(row, space, placed.Pointer + ((long)row * space.Width));
            }

            if (_search._packed is { } packed)
            {
                MatrixProduct.Multiply(placed.Pointer, space.Width, count, packed, products.Pointer, stride);
            }

            for (int row = 0; row < count; row++)
            {
                if (CodeStore.IsSet(barred, first + row))
                {
                    continue;
                }

                float* line = products.Pointer + (_search._index is null ? row * stride : 0);
                if (_search._index is { } index)
                {
                    new Span<float>(line, queries).Clear();
                    RowBlock block = _cursor.Block;
                    index.AddProducts(block.Columns(row), block.Values(row), _placements[row].Factor, new Span<float>(line, queries));
                }

                float floor = (float)(_placements[row].Bias - _placements[row].ErrorBound);
                for (int query = 0; ; query++)
                {
                    Processor.Best.Run<float, FirstBelowKernel>(new(floor, line, _cuts.Pointer, queries, &query));
                    if (query >= queries)
                    {
                        break;
                    }

                    Measure(first, row, query, line[query]);
                }
            }
        }

        [MethodImpl(AggressiveOptimization)]
        private void Measure(long first, int row, int query, float product)
        {
            // Skip rows whose lower bound reaches the furthest candidate's upper bound. Both include the query's error bound.
            double ceiling = _placements[row].Bias + _placements[row].ErrorBound - (2.0 * product) + (2 * _search._errorBounds[query]);
            Nearest nearest = Nearest[query];
            nearest.Offer(new Candidate(_cursor.Distance(row, _search._queries, query), first + row, MathF.BitIncrement((float)ceiling)));
            if (nearest.IsFull)
            {
                // A thread meets rows in order, so where all tie, no later one can enter.
                _cuts.Pointer[query] = _search._queries.TiesWithEveryRow(query) ? float.NegativeInfinity : nearest.Furthest.Ceiling;
            }
        }
    }
}
