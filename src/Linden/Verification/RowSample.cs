namespace Linden;

/// <summary>A small uniform sample of the rows and their images, used to centre and scale them and for sampled figures.</summary>
internal sealed class RowSample
{
    /// <summary>Rows that are screened together. Their products with as many others stay in the second-level cache.</summary>
    public const int MaxRows = BlockSizes.MC;

    private const int ChunkNumbers = 1 << 21;

    public RowSample(RowSource original, RowSource projected, ulong seed)
    {
        (Original, Projected) = (original, projected);
        long denseWidth = (original.IsSparse ? 0 : original.Width) + (projected.IsSparse ? 0 : projected.Width);
        ChunkRows = (int)Math.Min(original.Rows, Math.Clamp(ChunkNumbers / (denseWidth + 1) / 16 * 16, 16, MaxRows));
        Stream = new RandomStream(seed, RandomUse.SampledRows);
        Numbers = Stream.Distinct(0, ChunkRows, original.Rows);
        Rows = new RowBlock(original).Add(original, Numbers);
        Images = new RowBlock(projected).Add(projected, Numbers);
        (RowFrame, ImageFrame) = (new Centring(Rows), new Centring(Images));
    }

    public RowSource Original { get; }

    public RowSource Projected { get; }

    /// <summary>The sample's size, and that of every chunk.</summary>
    public int ChunkRows { get; }

    /// <summary>The stream's column 0 chose the sample; callers may use its other columns.</summary>
    public RandomStream Stream { get; }

    public long[] Numbers { get; }

    public RowBlock Rows { get; }

    public RowBlock Images { get; }

    public Centring RowFrame { get; }

    public Centring ImageFrame { get; }

    /// <summary>The true r of a pair whose scaled distances are equal.</summary>
    public double RatioUnit => Math.Pow(RowFrame.Scale / ImageFrame.Scale, 2);

    public RowAndImage this[int index] => new(Rows, Images, index, Numbers[index]);

    /// <summary>About the memory that a prepared chunk takes.</summary>
    public long ChunkBytes => Bytes(Rows) + Bytes(Images) + (64 * ChunkRows);

    private static long Bytes(RowBlock block) => block.AllValues.Length * (block.IsSparse ? 80L : 12L);
}
