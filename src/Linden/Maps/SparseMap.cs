namespace Linden;

/// <summary>
/// Kane and Nelson's map: the k rows are cut into s blocks, and each column has one ±1/√s in each. Nothing of the matrix
/// is stored. Every path adds to an output in the order of the input's entries.
/// </summary>
internal sealed unsafe class SparseMap : LinearMap
{
    private const int Columns = SparsePlacesKernel.Columns;

    // The places of this many blocks stay in the first-level cache.
    private const int BlocksAtOnce = 128;

    // Past this, a tile's sums outgrow the caches, and rows go one by one.
    private const int MaxTiledOutputs = 1 << 16;

    private readonly int _nonZeros;
    private readonly ulong _seed;
    private readonly InstructionSet _set;
    private readonly AlignedArray<uint> _bounds;

    public SparseMap(long inputDimension, int outputDimension, int nonZeros, ulong seed, ProjectionOptions options)
        : base(inputDimension, outputDimension, options)
    {
        (_nonZeros, _seed, _set) = (nonZeros, seed, options.InstructionSet);
        _bounds = new AlignedArray<uint>(_nonZeros + 4);
        for (int block = 0; block <= _nonZeros; block++)
        {
            _bounds.Pointer[block] = 2 * (uint)((long)block * outputDimension / _nonZeros);
        }
    }

    public override int? NonZeros => _nonZeros;

    protected override int RowsPerPiece => SparseScatterKernel<float>.Rows;

    protected override void ApplyOnThisThread<T>(T* rows, long count, T* result)
    {
        const int Rows = SparseScatterKernel<float>.Rows;
        bool tiled = count > 1 && OutputDimension <= MaxTiledOutputs;
        int lanes = tiled ? Rows : 1;
        using var scratch = new Scratch<T>((Columns + (long)OutputDimension) * lanes);
        using var places = new Scratch<uint>(BlocksAtOnce * Columns);
        T* inputs = scratch.Pointer, sums = inputs + (Columns * lanes);
        long* columns = stackalloc long[Columns];
        for (long row = 0; row < count; row += lanes)
        {
            int tile = (int)Math.Min(lanes, count - row);
            new Span<T>(sums, OutputDimension * lanes).Clear();
            for (long first = 0; first < InputDimension; first += Columns)
            {
                int width = (int)Math.Min(Columns, InputDimension - first);
                RowLanes.Gather(rows + (row * InputDimension) + first, InputDimension, tile, width, Scale<T>(), inputs, lanes);
                for (int i = 0; i < width; i++)
                {
                    columns[i] = first + i;
                }

                for (int block = 0; block < _nonZeros; block += BlocksAtOnce)
                {
                    int blocks = DrawPlaces(columns, width, block, places.Pointer);
                    if (tiled)
                    {
                        _set.Run<T, SparseScatterKernel<T>>(new(inputs, width, places.Pointer, blocks, sums));
                    }

                    for (int i = 0; !tiled && i < width; i++)
                    {
                        SparseScatterKernel<T>.AddOne(inputs[i], places.Pointer + i, blocks, sums);
                    }
                }
            }

            RowLanes.Scatter(sums, lanes, OutputDimension, result + (row * OutputDimension), OutputDimension, tile);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    protected override void ApplyOnThisThread<T>(SparseView<T> rows, T* result)
    {
        if (rows.Count == 0)
        {
            return;
        }

        using var places = new Scratch<uint>(BlocksAtOnce * Columns);
        T** images = stackalloc T*[Columns];
        T scale = Scale<T>();

        // Entries go 16 at a time, across the ends of rows, so that short rows waste no lanes.
        long started = 0, end = rows.Starts[rows.Count];
        for (long first = rows.Starts[0]; first < end; first += Columns)
        {
            int width = (int)Math.Min(Columns, end - first);
            for (int i = 0; i < width; i++)
            {
                while (rows.Starts[started] <= first + i)
                {
                    StartRow(result + (started++ * OutputDimension));
                }

                images[i] = result + ((started - 1) * OutputDimension);
            }

            for (int block = 0; block < _nonZeros; block += BlocksAtOnce)
            {
                int blocks = DrawPlaces(rows.Columns + first, width, block, places.Pointer);
                for (int i = 0; i < width; i++)
                {
                    SparseScatterKernel<T>.AddOne(rows.Values[first + i] * scale, places.Pointer + i, blocks, images[i]);
                }
            }
        }

        while (started < rows.Count)
        {
            StartRow(result + (started++ * OutputDimension));
        }
    }

    private T Scale<T>()
        where T : unmanaged, IFloatingPointIeee754<T> => T.CreateTruncating(1 / Math.Sqrt(_nonZeros));

    private void StartRow<T>(T* image)
        where T : unmanaged
    {
        new Span<T>(image, OutputDimension).Clear();
        Processor.Prefetch(image + OutputDimension, image + (2 * OutputDimension));
    }

    /// <summary>Draws the places of some columns in the next blocks, and returns how many blocks those were.</summary>
    [MethodImpl(AggressiveOptimization)]
    private int DrawPlaces(long* columns, int count, int firstBlock, uint* places)
    {
        uint* words = stackalloc uint[2 * Columns];
        for (int i = 0; i < count; i++)
        {
            (words[i], words[Columns + i]) = ((uint)columns[i], (uint)(columns[i] >> 32));
        }

        int blocks = Math.Min(BlocksAtOnce, _nonZeros - firstBlock);
        _set.Run<float, SparsePlacesKernel>(new(_seed, words, _bounds.Pointer, firstBlock, blocks, places));
        return blocks;
    }
}
