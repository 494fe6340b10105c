using System.Numerics;
using System.Runtime.CompilerServices;

namespace Linden.Formats;

/// <summary>What a spot check found. Without a pair of distinct rows, the range is NaN.</summary>
internal sealed record SpotResult(int Rows, int Pairs, RatioRange Range, SpotPair[] Extremes);

/// <summary>Two rows, their distance before and after, and the length of the first.</summary>
internal sealed record SpotPair(long First, long Second, double Before, double After, double Length);

/// <summary>
/// Keeps evenly spaced rows and their images as they stream past, and measures some of their pairs. The spacing doubles
/// whenever too much is held, so it ends the same in whatever order the batches come, and needs no count of rows.
/// </summary>
internal sealed class SpotCheck
{
    private const int MostRows = 256, MostPairs = 2048;

    // 8 MB of float64.
    private const long MostNumbers = 1 << 20;

    // Bounds the time on wide rows.
    private const long MostNumbersCompared = 1 << 22;

    private readonly Lock keeping = new();
    private readonly List<Spot> spots = [];
    private long spacing;
    private long numbers;

    public SpotCheck(VectorReader reader, int outputDimension)
    {
        long fitting = Math.Clamp(MostNumbers / ((reader.IsSparse ? 0 : reader.InputDimension) + outputDimension), 2, MostRows);
        spacing = (((reader.Rows ?? 1) - 1) / fitting) + 1;
    }

    /// <summary>Takes what it needs of a batch and its images, on any thread.</summary>
    public void Offer<T>(Batch<T> input, Batch<T> output)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        lock (keeping)
        {
            for (long row = NextFrom(input.FirstRow); row < input.FirstRow + input.Rows; row = NextFrom(row + 1))
            {
                int index = (int)(row - input.FirstRow);
                long size = output.InputDimension
                    + (input.IsSparse ? 2 * (input.Sparse.Starts[index + 1] - input.Sparse.Starts[index]) : input.InputDimension);
                if (size <= MostNumbers / 2)
                {
                    Keep(new Spot(row, size, Copy(input, index), Copy(output, index)));
                }
            }
        }
    }

    public SpotResult Measure()
    {
        spots.Sort((a, b) => a.Row.CompareTo(b.Row));
        long affordable = Math.Clamp(MostNumbersCompared * spots.Count / Math.Max(1, numbers), 1, MostPairs);
        long step = (((spots.Count * (spots.Count - 1) / 2) - 1) / affordable) + 1;
        (double least, double greatest, int pairs) = (double.PositiveInfinity, 0, 0);
        (int X, int Y) shrunk = default, stretched = default;

        // Every so many of all the pairs, in the order (1, 0), (2, 0), (2, 1), (3, 0) and so on.
        for (int first = 1, second = 0; first < spots.Count; second -= first++)
        {
            for (; second < first; second += (int)step)
            {
                (Spot x, Spot y) = (spots[first], spots[second]);
                if (Distance(x.Before, y.Before) is > 0 and double before)
                {
                    double ratio = Math.Pow(Distance(x.After, y.After) / before, 2);
                    (shrunk, stretched) = (ratio <= least ? (second, first) : shrunk, ratio >= greatest ? (second, first) : stretched);
                    (least, greatest, pairs) = (Math.Min(least, ratio), Math.Max(greatest, ratio), pairs + 1);
                }
            }
        }

        return pairs > 0
            ? new SpotResult(spots.Count, pairs, new(least, greatest), [Pair(stretched), Pair(shrunk)])
            : new SpotResult(spots.Count, 0, new(double.NaN, double.NaN), []);
    }

    private SpotPair Pair((int X, int Y) places)
    {
        (Spot x, Spot y) = (spots[places.X], spots[places.Y]);

        // The pair matters only if it is very close, when either length will do.
        double length = PlainDistance(x.Before.AllValues, new double[x.Before.AllValues.Length]);
        return new(x.Row, y.Row, Distance(x.Before, y.Before), Distance(x.After, y.After), length);
    }

    private static RowBlock Copy<T>(Batch<T> batch, int index)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var block = new RowBlock(batch.InputDimension, batch.IsSparse);
        if (batch.IsSparse)
        {
            SparseRows<T> rows = batch.Sparse;
            Range entries = (int)rows.Starts[index]..(int)rows.Starts[index + 1];
            block.AddSparse(rows.Columns[entries], rows.Values[entries]);
        }
        else
        {
            int width = (int)batch.InputDimension;
            Widen<T>(batch.Values.Slice(index * width, width), block.AddDense(1));
        }

        return block;
    }

    // The check is over before the JIT would optimise TensorPrimitives, so these two loops are optimised from the start.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen<T>(ReadOnlySpan<T> values, Span<double> wide)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0; i < values.Length; i++)
        {
            wide[i] = double.CreateTruncating(values[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double PlainDistance(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            sum += (x[i] - y[i]) * (x[i] - y[i]);
        }

        return Math.Sqrt(sum);
    }

    // Outside this range the squares may have underflowed or overflowed.
    private static double Distance(RowBlock x, RowBlock y) =>
        !x.IsSparse && PlainDistance(x.AllValues, y.AllValues) is > 1e-140 and < 1e140 and double plain
            ? plain
            : x.Distance(0, y, 0);

    private long NextFrom(long row) => row + ((spacing - (row % spacing)) % spacing);

    private void Keep(Spot spot)
    {
        spots.Add(spot);
        numbers += spot.Size;
        while (spots.Count > MostRows || numbers > MostNumbers)
        {
            spacing *= 2;
            spots.RemoveAll(each => each.Row % spacing != 0);
            numbers = spots.Sum(each => each.Size);
        }
    }

    private sealed record Spot(long Row, long Size, RowBlock Before, RowBlock After);
}
