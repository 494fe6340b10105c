using System.Runtime.InteropServices;

namespace Linden;

/// <summary>
/// Searches codes in stages. A scan of the coarse planes keeps the rows that the law of the error leaves a chance. Their whole codes
/// rank those, and the originals, if there are any, measure the few that still have one. A query's result depends on nothing but itself.
/// </summary>
/// <param name="Store">The codes.</param>
/// <param name="Margin">How many standard deviations of each estimate's error to allow for.</param>
internal sealed unsafe record CodeSearch(CodeStore Store, double Margin)
{
    /// <summary>The margin at which a search misses next to nothing.</summary>
    public const double SafeMargin = 4;

    private const int MaxQueries = 96, MaxKeys = 1 << 20, Growth = 8, MinCandidates = 8192;
    private const double MinOpenShare = 0.8;

    /// <summary>The rows that were coded, if distances are to be true ones.</summary>
    public RowSource? Originals { get; init; }

    /// <summary>The store's levels, if they have been decoded to make the second stage faster.</summary>
    public DecodedLevels? Levels { get; init; }

    /// <summary>The store's rows in cells, if only some are to be scanned.</summary>
    public CodeCells? Cells { get; init; }

    /// <summary>How far off a cell's border may be, as a share of the neighbours' distance, for the cell to be scanned.</summary>
    public double CellReach { get; init; }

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
        var blocks = new RowBlock?[Math.Min(count, Workers.Resolve(threads))];
        Workers.ForRanges(result.Top == 0 ? 0 : count, BlockQueries(count, result.Top, threads), threads, (worker, start, some) =>
        {
            RowBlock block = (blocks[worker] ??= new RowBlock(queries)).Clear().Add(queries, first + start, some);
            Run(block, result.Top, (query, found, _) => result.Set((int)start + query, found, Store.Book.Metric));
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
    /// Gives each query's nearest rows, and the work that they took, to <paramref name="take"/>, on the calling thread.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Run(RowBlock rows, int top, Action<int, ReadOnlySpan<Candidate>, SearchWork> take)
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
            Span<(double Whole, double Coarse)> products = stackalloc (double, double)[count];
            RowEncoder.SelfProducts(book, Set, rotated.Pointer, products);
            for (int i = 0; i < count; i++)
            {
                (coded[i].Shortfall, coded[i].CoarseShortfall) = (1 - products[i].Whole, 1 - products[i].Coarse);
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

        for (int length = LengthFor(top); open.Count > 0; length = Math.Max(length, Math.Min(MaxKeys / Growth, length) * Growth))
        {
            for (int first = 0, some = Math.Max(1, MaxKeys / length); first < open.Count; first += some)
            {
                ScanAndRank(CollectionsMarshal.AsSpan(open).Slice(first, Math.Min(some, open.Count - first)), length);
            }

            open.RemoveAll(ranking => ranking.IsDone);
        }

        for (int i = 0; i < count; i++)
        {
            take(i, rankings[i].Found(), rankings[i].Work);
        }

        GC.KeepAlive(Store);
    }

    /// <summary>The candidates that a query has room for at first. One that needs more is scanned again for the rest.</summary>
    private int LengthFor(int top) => (int)Math.Min(Store.Rows + 1L, MinCandidates + (4L * top));

    [MethodImpl(AggressiveOptimization)]
    private void ScanAndRank(ReadOnlySpan<QueryRanking> rankings, int length)
    {
        CodeScanQuery** queries = stackalloc CodeScanQuery*[rankings.Length];
        CodedQuery** coded = stackalloc CodedQuery*[rankings.Length];
        using var keys = new Scratch<long>((long)rankings.Length * Shortlist.Room(length));
        using var leaders = new Scratch<float>((long)rankings.Length * rankings[0].Top);
        for (int i = 0; i < rankings.Length; i++)
        {
            var rows = new Shortlist(keys.Pointer + ((long)i * Shortlist.Room(length)), length);
            coded[i] = rankings[i].Query;
            queries[i] = rankings[i].StartScan(rows, leaders.Pointer + ((long)i * rankings[i].Top));
        }

        Span<int> scanned = stackalloc int[rankings.Length];
        scanned.Clear();
        fixed (ulong* closed = Closed)
        {
            using var scan = new CoarseScan(Store, Set, closed);

            // Cells are tuned for nearly all rows. A query that is scanned again has shown itself unlike those tuned on.
            if (Cells is not null && rankings[0].Work.Scans == 1 && OpenRows >= MinOpenShare * Store.Rows)
            {
                scan.Cells(Cells, (float)CellReach, rankings[0].Top, coded, queries, scanned);
            }
            else
            {
                scan.Rows(0, queries, rankings.Length);
                scanned.Fill(Store.Rows);
            }
        }

        for (int i = 0; i < rankings.Length; i++)
        {
            rankings[i].Measure(scanned[i]);
        }
    }
}

/// <summary>The rows that one query scanned, those that it estimated from whole codes and measured by originals, and its scans.</summary>
internal record struct SearchWork(long Scanned, int Estimated, int Measured, int Scans);
