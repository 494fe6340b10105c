namespace Linden;

/// <content>One thread's share of the rows.</content>
internal sealed unsafe partial class ExactSearch
{
    private sealed class Worker : IDisposable
    {
        // Room in a list beyond twice the top, so that a small top is not thinned at every row.
        private const int SpareSurvivors = 16;

        // A bound raised by this share of itself is still above the bound as a float.
        private const double RoundingUp = 1.0 / (1 << 22);

        // With a survivor for every so many rows, reading whole chunks costs less than reading each row.
        private const int RowsPerSurvivor = 4;

        private readonly ExactSearch _search;
        private readonly RowCursor _cursor, _single;
        private readonly AlignedArray<float> _cuts;
        private readonly Placement[] _placements;
        private readonly Scratch<Survivor> _survivors;
        private readonly Scratch<int> _passing;
        private readonly int[] _keys;
        private readonly int _capacity;
        private readonly List<(long First, int Count)> _chunks = [];

        public Worker(ExactSearch search)
        {
            (SearchSpace space, int queries) = (search._space, search._queries.Count);
            (_search, _cursor, _single) = (search, RowCursor.Over(space.Rows, space.Metric), RowCursor.Over(space.Rows, space.Metric));
            _capacity = checked((int)Math.Min((2L * search._top) + SpareSurvivors, space.Rows.Rows + 1));
            (_placements, _keys, _passing) = (new Placement[search._chunkRows], new int[_capacity], new Scratch<int>(queries));
            (Lists, Heaps, _survivors) = (new Survivors[queries], new Nearest?[queries], new Scratch<Survivor>((long)queries * _capacity));
            for (int query = 0; query < queries; query++)
            {
                Lists[query] = new Survivors(_survivors.Pointer + ((long)query * _capacity));
            }

            // NaN lets every row through.
            _cuts = new AlignedArray<float>(search._stride);
            _cuts.Slice(0, search._stride).Fill(float.NaN);
        }

        public Survivors[] Lists { get; }

        /// <summary>For a query whose rows the bounds cannot tell apart, the nearest so far. Its rows are measured as they come.</summary>
        public Nearest?[] Heaps { get; }

        public void Dispose()
        {
            _survivors.Dispose();
            _passing.Dispose();
        }

        [MethodImpl(AggressiveOptimization)]
        public void Compare(long first, int count, ulong[]? barred)
        {
            SearchSpace space = _search._space;
            int stride = _search._stride, queries = _search._queries.Count;
            using var placed = new Scratch<float>((long)count * space.Width);
            using var products = new Scratch<float>(_search._index is null ? (long)count * stride : stride);
            _cursor.Read(first, count);
            _chunks.Add((first, count));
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

                Keep(first, row, line);
            }
        }

        /// <summary>Replaces each survivor's bounds by its distance.</summary>
        [MethodImpl(AggressiveOptimization)]
        public void MeasureSurvivors(CancellationToken cancellationToken)
        {
            QueryBlock queries = _search._queries;
            if (Lists.Sum(list => (long)list.Count) * RowsPerSurvivor < (long)_chunks.Count * _search._chunkRows)
            {
                for (int query = 0; query < queries.Count; query++)
                {
                    cancellationToken.ThrowIfCancellationRequested();
                    MeasureSingly(query);
                }

                return;
            }

            // Each list is in the order of the chunks, so a chunk is read once, and stays in the cache for all the queries.
            int[] done = new int[queries.Count];
            foreach ((long first, int count) in _chunks)
            {
                cancellationToken.ThrowIfCancellationRequested();
                _cursor.Read(first, count);
                for (int query = 0; query < done.Length; query++)
                {
                    Span<Survivor> list = Lists[query].All;
                    int i = done[query];
                    for (; i < list.Length && list[i].Row < first + count; i++)
                    {
                        list[i].Distance = _cursor.Distance((int)(list[i].Row - first), queries, query);
                    }

                    done[query] = i;
                }
            }
        }

        /// <summary>Gives a row to each query whose cut its floor is below. The ceilings carry the query's error bound for both.</summary>
        [MethodImpl(AggressiveOptimization)]
        private void Keep(long first, int row, float* products)
        {
            (Survivors[] lists, Nearest?[] heaps, double[] errorBounds) = (Lists, Heaps, _search._errorBounds);
            float floor = (float)(_placements[row].Bias - _placements[row].ErrorBound);
            double roof = _placements[row].Bias + _placements[row].ErrorBound;
            int count;
            Processor.Best.Run<float, AllBelowKernel>(new(floor, products, _cuts.Pointer, lists.Length, _passing.Pointer, &count));
            foreach (int query in new ReadOnlySpan<int>(_passing.Pointer, count))
            {
                float product = products[query];
                double bound = roof - (2.0 * product) + (2 * errorBounds[query]);
                float ceiling = (float)(bound + (Math.Abs(bound) * RoundingUp) + 1e-37);
                if (heaps[query] is not null)
                {
                    Offer(query, new Candidate(_cursor.Distance(row, _search._queries, query), first + row, ceiling));
                    continue;
                }

                ref Survivors list = ref lists[query];
                list.Add(first + row, floor - (2 * product), ceiling);
                if (list.Count == _capacity)
                {
                    Thin(query);
                }
            }
        }

        [MethodImpl(AggressiveOptimization)]
        private void Thin(int query)
        {
            ref Survivors list = ref Lists[query];
            float cut = _cuts.Pointer[query] = Survivors.Cut(_keys.AsSpan(0, list.CopyKeys(_keys)), _search._top);
            list.Trim(cut);
            if (list.Count - _search._top > (_capacity - _search._top) / 2)
            {
                Heaps[query] = new Nearest(_search._top);
                foreach (Survivor survivor in list.All)
                {
                    _single.Read(survivor.Row, 1);
                    Offer(query, new Candidate(_single.Distance(0, _search._queries, query), survivor.Row, survivor.Ceiling));
                }

                list.Count = 0;
            }
        }

        [MethodImpl(AggressiveOptimization)]
        private void Offer(int query, Candidate candidate)
        {
            Nearest nearest = Heaps[query]!;
            nearest.Offer(candidate);
            if (nearest.IsFull)
            {
                // A thread meets rows in order, so where all tie, no later one can enter.
                float ceiling = float.IsFinite(nearest.Furthest.Ceiling) ? nearest.Furthest.Ceiling : float.NaN;
                _cuts.Pointer[query] = _search._queries.TiesWithEveryRow(query) ? float.NegativeInfinity : ceiling;
            }
        }

        [MethodImpl(AggressiveOptimization)]
        private void MeasureSingly(int query)
        {
            foreach (ref Survivor survivor in Lists[query].All)
            {
                _single.Prefetch(survivor.Row);
            }

            foreach (ref Survivor survivor in Lists[query].All)
            {
                _single.Read(survivor.Row, 1);
                survivor.Distance = _single.Distance(0, _search._queries, query);
            }
        }
    }
}
