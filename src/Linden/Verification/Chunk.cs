namespace Linden;

/// <summary>Some rows and their images, prepared as one side of the screen.</summary>
internal sealed unsafe class Chunk<T>(RowSample sample, bool asRight)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Stride = RowSample.MaxRows;

    private readonly long[] _numbers = new long[sample.ChunkRows];
    private readonly AlignedArray<T> _lengths = new(5 * Stride);

    public CentredRows<T> Rows { get; } = new(sample.Original, sample.RowFrame, sample.ChunkRows);

    public CentredRows<T> Images { get; } = new(sample.Projected, sample.ImageFrame, sample.ChunkRows);

    public int Count => Rows.Exact.Count;

    public ScreenFigures<T> RowFigures => new(Rows.Squares, Rows.ErrorBounds, _lengths.Pointer, _lengths.Pointer + Stride);

    public ScreenFigures<T> ImageFigures =>
        new(Images.Squares, Images.ErrorBounds, _lengths.Pointer + (2 * Stride), _lengths.Pointer + (3 * Stride));

    /// <summary>Each image's length over its row's.</summary>
    public T* Gains => _lengths.Pointer + (4 * Stride);

    public RowAndImage this[int index] => new(Rows.Exact, Images.Exact, index, _numbers[index]);

    public Chunk<T> Load(long first)
    {
        int count = (int)Math.Min(sample.ChunkRows, sample.Original.Rows - first);
        Rows.Exact.Clear().Add(sample.Original, first, count);
        Images.Exact.Clear().Add(sample.Projected, first, count);
        for (int i = 0; i < count; i++)
        {
            _numbers[i] = first + i;
        }

        return Prepare();
    }

    public Chunk<T> LoadSample()
    {
        Rows.Exact.Clear().Add(sample.Rows.AsSource(), 0, sample.ChunkRows);
        Images.Exact.Clear().Add(sample.Images.AsSource(), 0, sample.ChunkRows);
        sample.Numbers.CopyTo(_numbers, 0);
        return Prepare();
    }

    private Chunk<T> Prepare()
    {
        Rows.Prepare(asRight);
        Images.Prepare(asRight);
        for (int i = 0; i < Count; i++)
        {
            (double length, double imageLength) = (this[i].Length, this[i].ImageLength);
            RowFigures.SetLength(i, length, sample.RowFrame.Scale);
            ImageFigures.SetLength(i, imageLength, sample.ImageFrame.Scale);
            Gains[i] = T.CreateTruncating(length > 0 ? imageLength / length : 0);
        }

        return this;
    }
}
