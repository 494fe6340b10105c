namespace Linden;

/// <summary>What a row takes with numbers of some size. Sparse rows count as compressed sparse rows: a start, and an index each.</summary>
internal sealed class RowSizes
{
    private const int ChunkRows = 1024;

    private readonly double _indexBytes;

    public RowSizes(RowSource rows, CancellationToken cancellationToken)
    {
        Numbers = rows.IsSparse ? (double)CountNonZeros(rows, cancellationToken) / rows.Rows : rows.Width;
        _indexBytes = rows.IsSparse ? sizeof(long) + (Numbers * (rows.Width > int.MaxValue ? sizeof(long) : sizeof(int))) : 0;
        Input = With(rows.IsFloat32 ? sizeof(float) : sizeof(double));
    }

    /// <summary>The numbers that a row stores, on average.</summary>
    public double Numbers { get; }

    /// <summary>The bytes of a row as it is.</summary>
    public double Input { get; }

    public double With(int numberBytes) => _indexBytes + (Numbers * numberBytes);

    private static long CountNonZeros(RowSource rows, CancellationToken cancellationToken)
    {
        (var block, long count) = (new RowBlock(rows), 0);
        for (long first = 0; first < rows.Rows; first += ChunkRows)
        {
            cancellationToken.ThrowIfCancellationRequested();
            count += block.Clear().Add(rows, first, (int)Math.Min(ChunkRows, rows.Rows - first)).AllValues.Length;
        }

        return count;
    }
}
