namespace Linden;

/// <summary>The operator behind a <see cref="Projection"/>. Its arguments have been checked at the public edge.</summary>
internal abstract unsafe class LinearMap(long inputDimension, int outputDimension, ProjectionOptions options)
{
    // Below this many numbers read and written, waking a second thread costs more than it saves.
    private const int NumbersWorthAThread = 1 << 16;
    private const int TransposeBlockEntries = 1 << 22;

    private readonly PerPrecision _transposeBlocks = new();

    public long InputDimension { get; } = inputDimension;

    public int OutputDimension { get; } = outputDimension;

    /// <summary>Whether each call regenerates the matrix, so that callers should pass many rows at once.</summary>
    public virtual bool PrefersLargeBatches => false;

    /// <summary>Whether S·Sᵀ is d/k times the identity.</summary>
    public virtual bool HasOrthogonalRows => false;

    /// <summary>Whether the transpose costs no more than the map, so that a row of S is as cheap as a column.</summary>
    public virtual bool HasFastTranspose => false;

    /// <summary>Whether the kernel skips zero entries, so that NaN in an input may not reach the image.</summary>
    public virtual bool SkipsZeros => false;

    /// <summary>Whether the kernel gains nothing from taking rows together.</summary>
    public bool WorksRowByRow => RowsPerPiece == 1;

    /// <summary>The non-zeros in each column, if the method has that parameter.</summary>
    public virtual int? NonZeros => null;

    protected ProjectionOptions Options => options;

    private int BlockColumns => (int)Math.Clamp(TransposeBlockEntries / OutputDimension, 1, InputDimension);

    /// <summary>Threads get a multiple of this many rows, which is what the kernel works best on.</summary>
    protected virtual int RowsPerPiece => 1;

    public virtual void Apply<T>(T* rows, long count, T* result, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int piece = PieceFor(count, InputDimension, threads);
        if (count <= piece || threads == 1)
        {
            ApplyOnThisThread(rows, count, result);
        }
        else
        {
            ApplyInPieces(rows, count, result, piece, threads);
        }
    }

    public void Apply<T>(SparseView<T> rows, T* result, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (rows.Count == 1 || threads == 1)
        {
            ApplyOnThisThread(rows, result);
        }
        else
        {
            ApplyInPieces(rows, result, threads);
        }
    }

    /// <summary>Sᵀ·y for each row y of k numbers. By default a matrix product with blocks of S, which are kept if S is small.</summary>
    public virtual void ApplyTransposed<T>(T* images, long count, T* result, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        PackedMatrix<T>[]? kept = (double)InputDimension * OutputDimension <= options.MaxEntriesKept / 2
            ? _transposeBlocks.Get<T, LinearMap, PackedMatrix<T>[]>(this, static map => map.AllBlocks<T>())
            : null;
        for (long index = 0; index * BlockColumns < InputDimension; index++)
        {
            PackedMatrix<T> block = kept?[index] ?? Block<T>(index, threads);
            MatrixProduct.MultiplyInParallel(
                images, OutputDimension, count, block, result + (index * BlockColumns), InputDimension, threads);
        }
    }

    /// <summary>The images of consecutive coordinate axes: a block of Sᵀ, <paramref name="count"/> rows of k.</summary>
    public void Columns<T>(long first, int count, T* images, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using Scratch<long> starts = new(count + 1), columns = new(count);
        using var ones = new Scratch<T>(count);
        for (int i = 0; i < count; i++)
        {
            (starts.Pointer[i], columns.Pointer[i], ones.Pointer[i]) = (i, first + i, T.One);
        }

        starts.Pointer[count] = count;
        Apply(new SparseView<T>(starts.Pointer, count, columns.Pointer, ones.Pointer), images, Workers.Resolve(threads));
        GC.KeepAlive(this);
    }

    /// <summary>Fills a block with the columns of S from <paramref name="first"/> on.</summary>
    protected virtual void PackColumns<T>(long first, PackedMatrix<T> block, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var columns = new Scratch<T>((long)block.Columns * OutputDimension);
        Columns(first, block.Columns, columns.Pointer, threads);
        block.SetColumns(columns.Pointer, OutputDimension, threads);
    }

    /// <summary>Takes sparse rows through the dense path, one at a time.</summary>
    protected void ApplyAsDense<T>(SparseView<T> rows, T* result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var dense = new Scratch<T>(InputDimension);
        for (long row = 0; row < rows.Count; row++)
        {
            rows.ToDense(row, new Span<T>(dense.Pointer, (int)InputDimension));
            ApplyOnThisThread(dense.Pointer, 1, result + (row * OutputDimension));
        }
    }

    protected abstract void ApplyOnThisThread<T>(T* rows, long count, T* result)
        where T : unmanaged, IFloatingPointIeee754<T>;

    protected abstract void ApplyOnThisThread<T>(SparseView<T> rows, T* result)
        where T : unmanaged, IFloatingPointIeee754<T>;

    private PackedMatrix<T>[] AllBlocks<T>()
        where T : unmanaged, IFloatingPointIeee754<T> =>
        [.. Enumerable.Range(0, Sizes.DivideUp((int)InputDimension, BlockColumns)).Select(index => Block<T>(index, options.Threads))];

    private PackedMatrix<T> Block<T>(long index, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long first = index * BlockColumns;
        var block = new PackedMatrix<T>(options.InstructionSet, OutputDimension, (int)Math.Min(BlockColumns, InputDimension - first));
        PackColumns(first, block, threads);
        return block;
    }

    private int PieceFor(long count, long numbersPerRow, int threads)
    {
        long worthwhile = Sizes.DivideUp(NumbersWorthAThread, numbersPerRow + OutputDimension);
        long evenShare = Sizes.DivideUp(count, threads);
        return (int)Math.Min(Sizes.RoundUp(4 * worthwhile, RowsPerPiece), Math.Max(evenShare, worthwhile));
    }

    // Separate from Apply, so that a single row allocates no closure.
    private void ApplyInPieces<T>(T* rows, long count, T* result, int piece, int threads)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Workers.ForRanges(count, piece, threads, (first, length) =>
            ApplyOnThisThread(rows + (first * InputDimension), length, result + (first * OutputDimension)));

    private void ApplyInPieces<T>(SparseView<T> rows, T* result, int threads)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Workers.ForRanges(rows.Count, (int)Math.Clamp(rows.Count / (4 * threads), 1, 256), threads, (first, length) =>
            ApplyOnThisThread(rows.Slice(first, length), result + (first * OutputDimension)));
}
