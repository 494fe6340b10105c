namespace Linden;

/// <summary>
/// The right-hand side B of a matrix product, laid out as the kernel reads it: panels of a few vectors' width, each
/// stored row after row. The last panel is padded to whole vectors.
/// </summary>
internal sealed unsafe class PackedMatrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedArray<T> _values;

    /// <summary>A matrix of zeros, and room for any smaller shape.</summary>
    public PackedMatrix(InstructionSet set, int depth, int columns)
    {
        Set = set;
        PanelWidth = set.Lanes<T>() * BlockSizes.NRVectors(set.HasManyRegisters());
        _values = new AlignedArray<T>((long)depth * Sizes.RoundUp(columns, set.Lanes<T>()));
        Reshape(depth, columns);
    }

    public InstructionSet Set { get; }

    /// <summary>The number of rows, which the product sums over.</summary>
    public int Depth { get; private set; }

    public int Columns { get; private set; }

    public int PanelWidth { get; }

    private int PaddedColumns { get; set; }

    /// <summary>Reuses the space for another shape, whose values are undefined until they are set.</summary>
    public void Reshape(int depth, int columns)
    {
        PaddedColumns = Sizes.RoundUp(columns, Set.Lanes<T>());
        ArgumentOutOfRangeException.ThrowIfGreaterThan((long)depth * PaddedColumns, _values.Length);
        (Depth, Columns) = (depth, columns);
    }

    /// <summary>The stored width of the panel that begins at a column.</summary>
    public int WidthAt(int firstColumn) => Math.Min(PanelWidth, PaddedColumns - firstColumn);

    public T* PanelAt(int firstColumn, int row) => _values.Pointer + ((long)firstColumn * Depth) + ((long)row * WidthAt(firstColumn));

    public void SetRow(int row, ReadOnlySpan<T> values)
    {
        for (int column = 0; column < Columns; column += PanelWidth)
        {
            var stored = new Span<T>(PanelAt(column, row), WidthAt(column));
            int count = Math.Min(stored.Length, Columns - column);
            values.Slice(column, count).CopyTo(stored);
            stored[count..].Clear();
        }
    }

    public void SetRows(T* source, long stride)
    {
        for (int row = 0; row < Depth; row++)
        {
            SetRow(row, new ReadOnlySpan<T>(source + (row * stride), Columns));
        }
    }

    /// <summary>Takes each column from a row of <paramref name="source"/>, so that the product is A·sourceᵀ.</summary>
    public void SetColumns<TSource>(TSource* source, long stride, int threads = 1)
        where TSource : unmanaged, IFloatingPointIeee754<TSource> =>
        Workers.ForRanges(Columns, PanelWidth, threads, (first, count) =>
            SetPanel((int)first, count, source + (first * stride), stride));

    [MethodImpl(AggressiveOptimization)]
    private void SetPanel<TSource>(int firstColumn, int count, TSource* source, long stride)
        where TSource : unmanaged, IFloatingPointIeee754<TSource>
    {
        // A strip of the panel stays in the first-level cache while the source's rows are scattered into it.
        const int Strip = 64;
        int width = WidthAt(firstColumn);
        for (int top = 0; top < Depth; top += Strip)
        {
            T* strip = PanelAt(firstColumn, top);
            int rows = Math.Min(Strip, Depth - top);
            if (count < width)
            {
                new Span<T>(strip, rows * width).Clear();
            }

            for (int column = 0; column < count; column++)
            {
                TSource* from = source + (column * stride) + top;
                T* to = strip + column;
                for (int row = 0; row < rows; row++, to += width)
                {
                    *to = T.CreateTruncating(from[row]);
                }
            }
        }
    }
}
