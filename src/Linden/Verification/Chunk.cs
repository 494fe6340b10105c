namespace Linden;

/// <summary>Some rows and their images, prepared as one side of the screen.</summary>
internal sealed unsafe class Chunk<T>(RowSample sample, bool asRight, bool int16 = false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Stride = RowSample.MaxRows;

    private readonly long[] _numbers = new long[sample.ChunkRows];
    private readonly AlignedArray<T> _lengths = new(5 * Stride);

    public CentredRows<T> Rows { get; } = new(sample.Original, sample.RowFrame, sample.ChunkRows, int16);

    public CentredRows<T> Images { get; } = new(sample.Projected, sample.ImageFrame, sample.ChunkRows, int16);

    public int Count => Rows.Exact.Count;

    public ScreenFigures<T> RowFigures => FiguresOf(Rows, _lengths.Pointer);

    public ScreenFigures<T> ImageFigures => FiguresOf(Images, _lengths.Pointer + (2 * Stride));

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

    private static ScreenFigures<T> FiguresOf(CentredRows<T> rows, T* lengths) => new()
    {
        Squares = rows.Squares,
        ErrorBounds = rows.ErrorBounds,
        Units = rows.Units,
        LengthSquares = lengths,
        InverseLengths = lengths + Stride,
        ErrorShare = T.CreateTruncating(rows.ErrorShare),
    };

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
