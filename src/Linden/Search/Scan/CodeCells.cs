namespace Linden;

/// <summary>
/// An inverted file (IVF): a copy of the rows' coarse planes, sorted into cells by their nearest centroid. A query scans its own cell,
/// and then those whose borders lie within some share of its neighbours' distance. A row is placed exactly as a query is, so a query
/// always scans the cell of a row that equals it.
/// </summary>
internal sealed unsafe class CodeCells
{
    /// <summary>Fewer rows are scanned faster than cells are chosen.</summary>
    public const int MinRows = 16_384;

    private const int MaxCells = 1024, SamplePerCell = 32, RowsAtOnce = 96;

    // Lengths are held to this many units in the sample, so that an outlier cannot overflow a centroid.
    private const float MaxSampleLength = 1e6f;

    private readonly CodeBook _book;
    private readonly KMeans _centroids;
    private readonly float[] _distances;
    private readonly AlignedArray<byte> _heads;
    private readonly AlignedArray<int> _rows;
    private readonly int[] _starts, _sizes;
    private readonly float _unit;

    /// <summary>Sorts the first so many rows. The cells depend on nothing but those rows and the book.</summary>
    public CodeCells(CodeStore store, int rows, RowSource originals, SearchRun run)
    {
        (_book, _unit, Rows) = (store.Book, store.Unit, rows);
        int count = (int)Math.Min(MaxCells, Math.Min(Math.Sqrt(Rows), Rows / 256)), width = _book.Layout.Coordinates;
        long[] sample = new RandomStream(_book.Seed, RandomUse.SearchSamples).Distinct(4, count * SamplePerCell, Rows);
        var points = new AlignedArray<float>((long)sample.Length * width);
        Workers.ForRanges(sample.Length, RowsAtOnce, run.Threads, (first, some) => Place(
            new RowBlock(originals).Add(originals, sample.AsSpan((int)first, some)), points.Pointer + (first * width), MaxSampleLength));
        _centroids = new KMeans(points, width, count, run);
        _distances = _centroids.Distances();

        int[] cells = new int[Rows];
        var blocks = new RowBlock?[run.Threads];
        Workers.ForRanges(Rows, RowsAtOnce, run.Threads, (worker, first, some) =>
        {
            run.CancellationToken.ThrowIfCancellationRequested();
            using var placed = new Scratch<float>((long)some * width);
            Place((blocks[worker] ??= new RowBlock(originals)).Clear().Add(originals, first, some), placed.Pointer, float.MaxValue);
            _centroids.Assign(placed.Pointer, cells.AsSpan((int)first, some));
        });

        (_starts, _sizes) = (new int[count + 1], new int[count]);
        Array.ForEach(cells, cell => _sizes[cell]++);
        for (int cell = 0; cell < count; cell++)
        {
            _starts[cell + 1] = _starts[cell] + Sizes.RoundUp(_sizes[cell], CodeChunk.PanelRows);
        }

        (_rows, _heads) = (new(_starts[^1]), new((long)_starts[^1] * CodeSegment.HeadBytes(_book.Layout)));
        int[] next = [.. _starts];
        for (int row = 0; row < Rows; row++)
        {
            _rows.Pointer[next[cells[row]]++] = row;
        }

        Workers.ForRanges(count, 1, run.Threads, (cell, _) => Fill(store, (int)cell));
    }

    /// <summary>The rows that the cells hold. Later ones are scanned by every query.</summary>
    public int Rows { get; }

    public int Count => _sizes.Length;

    public int SizeOf(int cell) => _sizes[cell];

    public byte* HeadsOf(int cell) => _heads.Pointer + ((long)_starts[cell] * CodeSegment.HeadBytes(_book.Layout));

    public int* RowsOf(int cell) => _rows.Pointer + _starts[cell];

    /// <summary>Fills each query's score for every cell, which is less for a nearer one.</summary>
    public void Score(CodedQuery** queries, int count, float* scores)
    {
        int width = _book.Layout.Coordinates;
        using var points = new Scratch<float>((long)count * width);
        for (int i = 0; i < count; i++)
        {
            ToPoint(queries[i], points.Pointer + ((long)i * width), float.MaxValue);
        }

        _centroids.Score(points.Pointer, count, scores);
    }

    /// <summary>
    /// Turns a query's scores into its distances from the borders between its own cell and each other, in the store's unit.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void ToBorders(Span<float> scores, int own, float unit)
    {
        ReadOnlySpan<float> distances = _distances.AsSpan(own * Count, Count);
        (float least, float scale) = (scores[own], _unit / unit / 2);
        for (int cell = 0; cell < scores.Length; cell++)
        {
            // Where nothing can be told, the cell counts as near.
            float border = (scores[cell] - least) * scale / distances[cell];
            scores[cell] = border < float.MaxValue ? border : 0;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void ToPoint(CodedQuery* query, float* point, float maxLength)
    {
        int width = _book.Layout.Coordinates;
        Buffer.MemoryCopy(query->Rotated, point, (long)width * sizeof(float), (long)width * sizeof(float));
        RowEncoder.Normalise(point, width, 1 / Math.Min(query->Length / _unit, maxLength));
    }

    private void Place(RowBlock rows, float* points, float maxLength)
    {
        CodedQuery* placed = stackalloc CodedQuery[rows.Count];
        using var rotated = new Scratch<float>((long)rows.Count * _book.Rotation.OutputDimension);
        CodedQuery.Prepare(_book, rows, placed, rotated.Pointer);
        for (int i = 0; i < rows.Count; i++)
        {
            ToPoint(placed + i, points + ((long)i * _book.Layout.Coordinates), maxLength);
        }
    }

    private void Fill(CodeStore store, int cell)
    {
        CodeLayout layout = _book.Layout;
        using var room = new Scratch<byte>(2L * CodeChunk.PanelRows * layout.Bytes);
        for (int first = 0; first < _sizes[cell]; first += CodeChunk.PanelRows)
        {
            int some = Math.Min(CodeChunk.PanelRows, _sizes[cell] - first);
            for (int i = 0; i < some; i++)
            {
                store.Locate(RowsOf(cell)[first + i], out int place).CopyCode(place, room.Pointer + (i * layout.Bytes));
            }

            byte* heads = HeadsOf(cell) + ((long)first * CodeSegment.HeadBytes(layout)), unusedTails = room.Pointer + (some * layout.Bytes);
            CodeSegment.Arrange(layout, new ReadOnlySpan<byte>(room.Pointer, some * layout.Bytes), heads, unusedTails);
        }
    }
}
