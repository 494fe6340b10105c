namespace Linden;

/// <summary>The nearest rows to each of some queries, nearest first. Of rows equally near, the lower comes first.</summary>
public sealed class Neighbours
{
    private readonly long[] _rows;
    private readonly double[] _distances;

    internal Neighbours(int queries, int top)
    {
        int length = (long)queries * top <= Array.MaxLength
            ? queries * top
            : throw new ArgumentException(
                FormattableString.Invariant($"{queries:N0} queries of {top:N0} neighbours are too many at once."));
        (Count, Top, _rows, _distances) = (queries, top, new long[length], new double[length]);
    }

    /// <summary>The number of queries.</summary>
    public int Count { get; }

    /// <summary>The neighbours of each query: as many as were asked for, or all the rows if there are fewer.</summary>
    public int Top { get; }

    /// <summary>The numbers, from 0, of a query's nearest rows.</summary>
    /// <param name="query">The query's place, from 0.</param>
    public ReadOnlySpan<long> Indices(int query) => _rows.AsSpan(Start(query), Top);

    /// <summary>
    /// Their distances; for <see cref="Metric.Dot"/>, inner products. A <see cref="SearchIndex"/> gives true ones, from the original
    /// vectors in float64, and a <see cref="CodeIndex"/> gives estimates.
    /// </summary>
    /// <param name="query">The query's place, from 0.</param>
    public ReadOnlySpan<double> Distances(int query) => _distances.AsSpan(Start(query), Top);

    internal void Set(int query, ReadOnlySpan<Candidate> sorted, Metric metric)
    {
        for (int i = 0, start = Start(query); i < Top; i++)
        {
            _rows[start + i] = sorted[i].Row;
            _distances[start + i] = metric == Metric.Dot ? 0 - sorted[i].Distance : sorted[i].Distance;
        }
    }

    internal void Set(int query, int rank, long row, double distance) =>
        (_rows[Start(query) + rank], _distances[Start(query) + rank]) = (row, distance);

    private int Start(int query)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)query, (uint)Count, nameof(query));
        return query * Top;
    }
}
