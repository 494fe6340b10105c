using System.Runtime.InteropServices;

namespace Linden;

/// <summary>
/// Searches codes in two stages. A scan of the coarse planes ranks every row. Rows are then measured in that order, by their whole codes
/// or by the originals, until the next one's coarse score is too far beyond the last neighbour for the law of the error to explain.
/// Each query's result depends on nothing but itself.
/// </summary>
/// <param name="Store">The codes.</param>
/// <param name="Margin">How many standard deviations of the coarse estimate's error to allow for.</param>
internal sealed unsafe record CodeSearch(CodeStore Store, double Margin)
{
    /// <summary>The margin at which a search misses next to nothing.</summary>
    public const double SafeMargin = 3.5;

    private const int MaxQueries = 96, MaxKeys = 1 << 20, Growth = 8;

    /// <summary>The rows that were coded, if distances are to be true ones.</summary>
    public RowSource? Originals { get; init; }

    /// <summary>The length of each query's first shortlist. A query that uses it up is scanned again for a longer one.</summary>
    public int FirstShortlist { get; init; }

    /// <summary>A bit for each row that may not be returned, removed ones included; or null.</summary>
    public ulong[]? Barred { get; private init; } = Store.Removed;

    /// <summary>The rows that may be returned.</summary>
    public int OpenRows { get; private init; } = Store.Rows - Store.RemovedRows;

    public InstructionSet Set { get; init; } = Processor.Best;

    private ulong[]? Closed { get; init; } = Store.Closed;

    /// <summary>The same search among only the rows whose bits are set.</summary>
    public CodeSearch Among(ulong[] allowed)
    {
        ulong[] barred = Store.Bits(Store.Removed), closed = Store.Bits(Store.Closed);
        int open = 0;
        for (int i = 0; i < barred.Length; i++)
        {
            (barred[i], closed[i]) = (barred[i] | ~allowed[i], closed[i] | ~allowed[i]);
            open += BitOperations.PopCount(~barred[i]);
        }

        return this with { Barred = barred, Closed = closed, OpenRows = open };
    }

    /// <summary>Searches for some rows of a source, on several threads.</summary>
    public Neighbours Run(RowSource queries, long first, int count, int top, int threads, Action<long>? advance = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(top);
        var result = new Neighbours(count, Math.Min(top, OpenRows));
        Workers.ForRanges(result.Top == 0 ? 0 : count, BlockQueries(count, result.Top, threads), threads, (start, some) =>
        {
            Run(new RowBlock(queries).Add(queries, first + start, some), result.Top, (query, found, _) =>
                result.Set((int)start + query, found, Store.Book.Metric));
            advance?.Invoke(some);
        });
        return result;
    }

    /// <summary>The queries that one thread takes at a time.</summary>
    public int BlockQueries(int queries, int top, int threads)
    {
        long share = Sizes.RoundUp(Sizes.DivideUp(queries, Workers.Resolve(threads)), 3);
        return (int)Math.Clamp(Math.Min(share, MaxKeys / Math.Max(LengthFor(top), Store.Book.Width)), 1, MaxQueries);
    }

    /// <summary>
    /// Gives each query's nearest rows, and the number that it measured, to <paramref name="take"/>, on the calling thread.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Run(RowBlock rows, int top, Action<int, ReadOnlySpan<Candidate>, int> take)
    {
        CodeBook book = Store.Book;
        int count = rows.Count, tableLength = CoarseTables.Groups(book.Layout) * CoarseTables.GroupLength;
        CodedQuery* coded = stackalloc CodedQuery[count];
        CodeScanQuery* scans = stackalloc CodeScanQuery[count];
        using var rotated = new Scratch<float>((long)count * book.Rotation.OutputDimension);
        using var tables = new Scratch<byte>((long)count * tableLength);
        CodedQuery.Prepare(book, rows.IsSparse ? rows.ToDense() : rows, coded, rotated.Pointer);
        if (Originals is not null && book is { IsLearnt: true, Metric: not Metric.Dot })
        {
            Span<double> products = stackalloc double[count];
            RowEncoder.CoarseSelfProducts(book, Set, rotated.Pointer, products);
            for (int i = 0; i < count; i++)
            {
                coded[i].Shortfall = 1 - products[i];
            }
        }

        using var reranker = new Reranker(this, rows);
        var rankings = new QueryRanking[count];
        var open = new List<QueryRanking>(count);
        for (int i = 0; i < count; i++)
        {
            scans[i].Tables = tables.Pointer + ((long)i * tableLength);
            rankings[i] = new QueryRanking(this, reranker, i, coded + i, scans + i, top);
            if (!rankings[i].IsDone)
            {
                open.Add(rankings[i]);
            }
        }

        for (int length = LengthFor(top); open.Count > 0; length = (int)Math.Min(Store.Rows + 1L, Math.Min(MaxKeys, (long)length * Growth)))
        {
            for (int first = 0, some = Math.Max(1, MaxKeys / length); first < open.Count; first += some)
            {
                ScanAndRank(CollectionsMarshal.AsSpan(open).Slice(first, Math.Min(some, open.Count - first)), length);
            }

            open.RemoveAll(ranking => ranking.IsDone);
        }

        for (int i = 0; i < count; i++)
        {
            take(i, rankings[i].Found(), rankings[i].Measured);
        }

        GC.KeepAlive(Store);
    }

    private int LengthFor(int top) =>
        (int)Math.Min(Store.Rows + 1L, Math.Max(FirstShortlist > 0 ? FirstShortlist : 64 + (16L * top), 2L * top));

    [MethodImpl(AggressiveOptimization)]
    private void ScanAndRank(ReadOnlySpan<QueryRanking> rankings, int length)
    {
        CodeScanQuery** queries = stackalloc CodeScanQuery*[rankings.Length];
        using var keys = new Scratch<long>((long)rankings.Length * Shortlist.Room(length));
        for (int i = 0; i < rankings.Length; i++)
        {
            queries[i] = rankings[i].StartScan(new Shortlist(keys.Pointer + ((long)i * Shortlist.Room(length)), length));
        }

        Scan(queries, rankings.Length);
        foreach (QueryRanking ranking in rankings)
        {
            ranking.Measure(length);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Scan(CodeScanQuery** queries, int count)
    {
        CodeLayout layout = Store.Book.Layout;
        int head = CodeSegment.HeadBytes(layout);

        // A lone query reads each code once, so its factors may as well be fresh in the first-level cache.
        int chunkRows = count == 1 ? CodeChunk.PanelRows : Math.Clamp(BlockSizes.ScanChunkBytes / head & -CodeChunk.PanelRows, 64, 1024);
        float* factors = stackalloc float[2 * chunkRows];
        ulong* masks = stackalloc ulong[chunkRows / 2];
        fixed (ulong* closed = Closed)
        {
            var chunk = new CodeChunk
            {
                CoarseBytes = layout.CoarseBytes,
                Groups = CoarseTables.Groups(layout),
                BlockBytes = head * CodeChunk.BlockRows,
                Excluded = closed,
                InverseUnit = 1 / Store.Unit,
                HasAlong = Store.Book.HasAlong,
                Factors = factors,
                Masks = masks,
            };
            for (int index = 0; index < Store.Segments.Length; index++)
            {
                CodeSegment segment = Store.Segments[index];
                for (int first = 0; first < segment.Count; first += chunkRows)
                {
                    chunk.Blocks = segment.Heads + ((long)first * head);
                    (chunk.FirstRow, chunk.Count) = (Store.FirstRowOf(index) + first, Math.Min(chunkRows, segment.Count - first));
                    Set.Run<float, CodeScanKernel>(new(&chunk, queries, count));
                }
            }
        }
    }
}
