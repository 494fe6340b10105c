namespace Linden;

/// <summary>Takes some queries through the coarse planes of a store, or of some of its cells, a chunk at a time. For one thread.</summary>
internal unsafe ref struct CoarseScan : IDisposable
{
    private const int MaxChunkRows = 1024;

    // A query's own cells must hold this many rows, and so many for each neighbour, to show how far its neighbours are.
    private const int MinOwnRows = 400, OwnRowsPerNeighbour = 8;

    private readonly CodeStore _store;
    private readonly InstructionSet _set;
    private readonly Scratch<float> _room;
    private readonly int _head, _chunkRows;
    private CodeChunk _chunk;

    public CoarseScan(CodeStore store, InstructionSet set, ulong* closed)
    {
        CodeLayout layout = store.Book.Layout;
        (_store, _set, _head) = (store, set, CodeSegment.HeadBytes(layout));
        _chunkRows = Math.Clamp(BlockSizes.ScanChunkBytes / _head & -CodeChunk.PanelRows, CodeChunk.PanelRows, MaxChunkRows);
        _room = new Scratch<float>(7 * _chunkRows);
        _chunk = new CodeChunk
        {
            CoarseBytes = layout.CoarseBytes,
            Groups = CoarseTables.Groups(layout),
            BlockBytes = _head * CodeChunk.BlockRows,
            Excluded = closed,
            InverseUnit = 1 / store.Unit,
            HasAlong = store.Book.HasAlong,
            Factors = _room.Pointer,
            Sums = _room.Pointer + (2 * _chunkRows),
            Masks = (ulong*)(_room.Pointer + (4 * _chunkRows)),
            Passing = (int*)(_room.Pointer + (5 * _chunkRows)),
            Scores = _room.Pointer + (6 * _chunkRows),
        };
    }

    /// <summary>Scans every row from some number on.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Rows(int from, CodeScanQuery** queries, int count)
    {
        _chunk.MinRow = from;
        for (int index = 0; index < _store.Segments.Length; index++)
        {
            (CodeSegment segment, int start) = (_store.Segments[index], _store.FirstRowOf(index));
            int skipped = Math.Max(0, from - start) & -CodeChunk.PanelRows;
            if (start + segment.Count > from)
            {
                Scan(segment.Heads + ((long)skipped * _head), start + skipped, segment.Count - skipped, null, queries, count);
            }
        }
    }

    /// <summary>
    /// Scans each query's own cells, and then, with all queries together, those whose borders are within <paramref name="reach"/> times
    /// the distance at which its cut then stands. Adds the rows that each scanned to <paramref name="scanned"/>.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Cells(CodeCells cells, float reach, int top, CodedQuery** coded, CodeScanQuery** queries, scoped Span<int> scanned)
    {
        int count = scanned.Length;
        using var borders = new Scratch<float>((long)count * cells.Count);
        cells.Score(coded, count, borders.Pointer);
        float* limits = stackalloc float[count];
        for (int i = 0; i < count; i++)
        {
            var own = new Span<float>(borders.Pointer + ((long)i * cells.Count), cells.Count);
            int cell = KMeans.IndexOfLeast(own);
            cells.ToBorders(own, cell, _store.Unit);
            for (long wanted = MinOwnRows + ((long)OwnRowsPerNeighbour * top); scanned[i] < wanted && own[cell] < float.MaxValue;)
            {
                Scan(cells.HeadsOf(cell), 0, cells.SizeOf(cell), cells.RowsOf(cell), queries + i, 1);
                (scanned[i], own[cell]) = (scanned[i] + cells.SizeOf(cell), float.PositiveInfinity);
                cell = KMeans.IndexOfLeast(own);
            }

            float limit = reach * queries[i]->Candidates.CutDistance;
            limits[i] = limit < float.MaxValue ? limit : float.MaxValue;
        }

        CodeScanQuery** some = stackalloc CodeScanQuery*[count];
        for (int cell = 0; cell < cells.Count; cell++)
        {
            int taken = 0;
            for (int i = 0; i < count; i++)
            {
                int near = borders.Pointer[((long)i * cells.Count) + cell] <= limits[i] ? 1 : 0;
                some[taken] = queries[i];
                taken += near;
                scanned[i] += near * cells.SizeOf(cell);
            }

            if (taken > 0)
            {
                Scan(cells.HeadsOf(cell), 0, cells.SizeOf(cell), cells.RowsOf(cell), some, taken);
            }
        }

        GC.KeepAlive(cells);
        Rows(cells.Rows, queries, count);
    }

    public readonly void Dispose() => _room.Dispose();

    [MethodImpl(AggressiveOptimization)]
    private readonly void Scan(byte* heads, int firstRow, int rows, int* numbers, CodeScanQuery** queries, int count)
    {
        CodeChunk chunk = _chunk;
        for (int first = 0; first < rows; first += _chunkRows)
        {
            chunk.Blocks = heads + ((long)first * _head);
            chunk.Numbers = numbers is null ? null : numbers + first;
            (chunk.FirstRow, chunk.Count) = (firstRow + first, Math.Min(_chunkRows, rows - first));
            _set.Run<float, CodeScanKernel>(new(&chunk, queries, count));
        }
    }
}
