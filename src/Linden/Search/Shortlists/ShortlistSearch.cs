namespace Linden;

/// <summary>Scans the first so many dimensions of the reduced vectors for a shortlist, and re-ranks it by the rows themselves.</summary>
internal sealed unsafe class ShortlistSearch(QuantizedRows reduced, int dimension, double recall, int threads)
{
    // What the reduced vectors leave out of a query and of its neighbour is taken to have about this cosine.
    private const float RemainderCosine = 0.5f;

    private const int MaxQueries = 96, MaxKeys = 1 << 20, QueryNumbers = 1 << 19, PrefetchDistance = 2, GrowthFactor = 4;

    private readonly AlignedArray<float> _remainders = reduced.Remainders(dimension, threads);

    public delegate void Take(int query, int hash, ref Shortlist best);

    public int Dimension => dimension;

    public DimensionReducer Map => reduced.Map;

    /// <summary>The queries that one thread takes at a time.</summary>
    public int BlockQueries(long queries, int length, int threads)
    {
        long share = Sizes.RoundUp(Sizes.DivideUp(queries, threads), ScanKernel.TileQueries);
        return QueryBlock.Capacity(reduced.Space, QueryNumbers, (int)Math.Clamp(Math.Min(share, MaxKeys / length), 1, MaxQueries));
    }

    /// <summary>Gives each query's nearest rows among its shortlist to <paramref name="take"/>. Runs on the calling thread.</summary>
    public void Run(QueryBlock queries, int top, int length, Action<int, ReadOnlySpan<Candidate>> take)
    {
        SearchSpace space = reduced.Space;
        RowCursor cursor = RowCursor.Over(space.Rows, space.Metric);
        int judged = Math.Min(length, Math.Max(top, SearchOptions.DefaultTop));
        var nearest = new Nearest(judged);
        Scan(queries, length, (int query, int hash, ref Shortlist best) =>
        {
            if (queries.TiesWithEveryRow(query))
            {
                double distance = space.Metric == Metric.Cosine ? 1 : 0;
                take(query, Enumerable.Range(0, top).Select(row => new Candidate(distance, row)).ToArray());
                return;
            }

            if (best.Count >= judged)
            {
                best.Sort();
                Rerank(cursor, queries, query, ref best, reduced.EqualRows.With(hash, length), nearest);
                ReadOnlySpan<Candidate> found = nearest.Drain();
                if (!IsTooShort(found, length))
                {
                    take(query, found[..top]);
                    return;
                }
            }

            var alone = new QueryBlock(new RowBlock(space.Rows).Add(queries.Rows.AsSource(), query, 1), space);
            if (best.Count >= judged && (long)length * GrowthFactor * GrowthFactor < space.Rows.Rows)
            {
                Run(alone, top, length * GrowthFactor, (_, found) => take(query, found));
            }
            else
            {
                ExactSearch.Run(space, alone, top, new SearchRun(1, default), (_, found) => take(query, found));
            }
        });
    }

    /// <summary>Finds each query's shortlist. It is empty for a query that the reduced vectors cannot serve.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Scan(QueryBlock queries, int length, Take take)
    {
        int count = queries.Count, padded = Sizes.RoundUp(count, ScanKernel.TileQueries), pairs = QuantizedRows.PairsOf(dimension);
        Span<Placement> placements = stackalloc Placement[count];
        ScanQuery* states = stackalloc ScanQuery[padded];
        using var images = new Scratch<float>((long)count * Map.Dimension);
        using var codes = new Scratch<float>((long)padded * pairs);
        using var keys = new Scratch<long>((long)count * Shortlist.Room(length));
        Map.Apply(reduced.Space, queries.Cursor, placements, images.Pointer);
        for (int query = 0; query < padded; query++)
        {
            // A cut of NaN lets no row in.
            states[query] = new ScanQuery { Best = new Shortlist(keys.Pointer + ((long)query * Shortlist.Room(length)), length) };
            if (query >= count || queries.TiesWithEveryRow(query) || !(placements[query].Square < 1e30))
            {
                states[query].Best.Cut = float.NaN;
                continue;
            }

            float* image = images.Pointer + ((long)query * Map.Dimension), place = codes.Pointer + ScanKernel.PlaceOf(query, 0, pairs);
            states[query].Scale = -2 * QuantizedRows.Encode(image, dimension, place, ScanKernel.TileQueries, out double square);
            states[query].Remainder = -2 * RemainderCosine * (float)Math.Sqrt(Math.Max(0, placements[query].Square - square));
        }

        ScanRows rows = reduced.View(dimension, _remainders);
        reduced.Set.Run<float, ScanKernel>(new(&rows, codes.Pointer, states, count));
        GC.KeepAlive(this);
        for (int query = 0; query < count; query++)
        {
            states[query].Best.Trim();
            int hash = EqualRows.Hash(new ReadOnlySpan<float>(images.Pointer + ((long)query * Map.Dimension), Map.Dimension));
            take(query, hash, ref states[query].Best);
        }
    }

    /// <summary>Measures a sorted shortlist, and the rows that may equal the query. Each ceiling stores the shortlist rank.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Rerank(
        RowCursor cursor, QueryBlock queries, int query, ref Shortlist best, ReadOnlySpan<long> equal, Nearest nearest)
    {
        Span<bool> isListed = equal.IsEmpty ? [] : new bool[equal.Length];
        for (int place = -PrefetchDistance; place < best.Count; place++)
        {
            if (place + PrefetchDistance < best.Count)
            {
                cursor.Prefetch(best.RowAt(place + PrefetchDistance));
            }

            if (place >= 0)
            {
                int row = best.RowAt(place);
                cursor.Read(row, 1);
                nearest.Offer(new Candidate(cursor.Distance(0, queries, query), row, place));
                if (!equal.IsEmpty && equal.BinarySearch((equal[0] >> 32 << 32) | (uint)row) is >= 0 and int index)
                {
                    isListed[index] = true;
                }
            }
        }

        for (int i = 0; i < equal.Length; i++)
        {
            if (!isListed[i])
            {
                cursor.Read((int)equal[i], 1);
                nearest.Offer(new Candidate(cursor.Distance(0, queries, query), (int)equal[i]));
            }
        }
    }

    /// <summary>Neighbours that come late in the shortlist suggest more beyond its end, as with a query unlike those tuned on.</summary>
    private bool IsTooShort(ReadOnlySpan<Candidate> found, int length)
    {
        int late = 0;
        foreach (Candidate each in found)
        {
            late += 2 * each.Ceiling >= found.Length + length ? 1 : 0;
        }

        return late > found.Length * Math.Max(0.1, 2 * (1 - recall)) && length < reduced.Space.Rows.Rows;
    }
}
