namespace Linden;

/// <summary>Every row's reduced vector, in 16 bits, as <see cref="ScanKernel"/> reads them.</summary>
internal sealed unsafe class QuantizedRows
{
    /// <summary>Dimensions are scanned in multiples of this.</summary>
    public const int Step = 4;

    // With both lengths below 2^15, an inner product fits 32 bits, rounding included.
    private const float CodeLength = 32_000;

    private const int ChunkNumbers = 1 << 20;

    private readonly AlignedArray<float> _codes, _scales, _biases, _squares;
    private readonly int _panelRows, _pairs;
    private readonly long _padded;

    public QuantizedRows(SearchSpace space, DimensionReducer map, InstructionSet set, SearchRun run)
    {
        (Space, Map, Set) = (space, map, set);
        (_panelRows, _pairs) = (ScanKernel.TileVectors * set.Lanes<float>(), PairsOf(map.Dimension));
        _padded = Sizes.RoundUp(space.Rows.Rows, _panelRows);
        (_codes, _scales, _biases, _squares) = (new(_padded * _pairs), new(_padded), new(_padded), new(_padded));
        _biases.Slice(space.Rows.Rows, (int)(_padded - space.Rows.Rows)).Fill(float.PositiveInfinity);
        EqualRows = new EqualRows((int)space.Rows.Rows);
        var cursors = new RowCursor?[run.Threads];
        int chunk = (int)Math.Clamp(ChunkNumbers / (space.Width + (long)map.Dimension), 1, BlockSizes.MC / 2);
        Workers.ForRanges(space.Rows.Rows, chunk, run.Threads, (worker, first, count) =>
        {
            run.CancellationToken.ThrowIfCancellationRequested();
            Add(cursors[worker] ??= RowCursor.Over(space.Rows, space.Metric), first, count);
        });
        EqualRows.Sort();
    }

    public SearchSpace Space { get; }

    public DimensionReducer Map { get; }

    public InstructionSet Set { get; }

    public EqualRows EqualRows { get; }

    public static int PairsOf(int dimension) => Sizes.RoundUp(dimension, Step) / 2;

    /// <summary>Stores a vector as pairs of 16 bits, a stride apart. Returns the scale, or NaN if it overflows.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static float Encode(float* image, int dimension, float* pairs, int stride, out double square)
    {
        square = WideSums.Products(image, image, dimension).Square;
        float scale = (float)(Math.Sqrt(square) / CodeLength), inverse = scale is > 1e-30f and < 1e30f ? 1 / scale : 0;
        for (int i = 0; i < 2 * PairsOf(dimension); i++)
        {
            float code = i < dimension && inverse != 0 ? MathF.Round(image[i] * inverse) : 0;
            ((short*)(pairs + ((i >> 1) * stride)))[i & 1] = (short)float.ConvertToIntegerNative<int>(code);
        }

        return scale < 1e30f ? scale : float.NaN;
    }

    /// <summary>The length of each row beyond its leading dimensions; zeros unless the map is principal directions.</summary>
    public AlignedArray<float> Remainders(int dimension, int threads)
    {
        var remainders = new AlignedArray<float>(_padded);
        if (Map.Projection is null)
        {
            Workers.ForRanges(_padded, 64 * _panelRows, threads, (first, count) => SetRemainders(remainders, dimension, first, count));
        }

        return remainders;
    }

    /// <summary>The caller keeps this and the remainders alive while the result is in use.</summary>
    public ScanRows View(int dimension, AlignedArray<float> remainders) => new()
    {
        Codes = _codes.Pointer,
        Scales = _scales.Pointer,
        Biases = _biases.Pointer,
        Remainders = remainders.Pointer,
        Panels = _padded / _panelRows,
        StoredPairs = _pairs,
        Pairs = PairsOf(dimension),
    };

    private float* CodesOf(long row) => _codes.Pointer + ((row - (row % _panelRows)) * _pairs) + (row % _panelRows);

    [MethodImpl(AggressiveOptimization)]
    private void SetRemainders(AlignedArray<float> remainders, int dimension, long first, int count)
    {
        for (long row = first; row < first + count; row++)
        {
            int sum = 0;
            short* pair = (short*)CodesOf(row);
            for (int i = PairsOf(dimension); i > 0; i--, pair += 2 * _panelRows)
            {
                sum += (pair[0] * pair[0]) + (pair[1] * pair[1]);
            }

            float scale = _scales.Pointer[row];
            remainders.Pointer[row] = MathF.Sqrt(MathF.Max(0, _squares.Pointer[row] - (sum * scale * scale)));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Add(RowCursor cursor, long first, int count)
    {
        Span<Placement> placements = stackalloc Placement[count];
        using var images = new Scratch<float>((long)count * Map.Dimension);
        cursor.Read(first, count);
        Map.Apply(Space, cursor, placements, images.Pointer);
        for (int i = 0; i < count; i++)
        {
            long row = first + i;
            EqualRows.Set(row, new ReadOnlySpan<float>(images.Pointer + ((long)i * Map.Dimension), Map.Dimension));
            float scale = Encode(images.Pointer + ((long)i * Map.Dimension), Map.Dimension, CodesOf(row), _panelRows, out double square);

            // A projection keeps distances, so the score must use the image's length and not the row's.
            double bias = placements[i].Bias + (Map.Projection is null || Space.Metric == Metric.Dot ? 0 : square - placements[i].Square);

            // A row too large for float32 enters every shortlist, to be measured.
            bool fits = float.IsFinite(scale) && placements[i].Square < 1e30 && Math.Abs(bias) < 1e37;
            _scales.Pointer[row] = fits ? scale : 0;
            _squares.Pointer[row] = fits ? (float)placements[i].Square : 0;
            _biases.Pointer[row] = fits ? (float)bias : float.MinValue;
        }
    }
}
