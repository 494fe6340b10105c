using System.Numerics.Tensors;

namespace Linden;

/// <summary>Centroids of some points, by Lloyd's steps. A point's nearest centroid does not depend on the points beside it.</summary>
internal sealed unsafe class KMeans
{
    private const int Steps = 8;

    private readonly AlignedArray<float> _centroids;
    private readonly PackedMatrix<float> _packed;
    private readonly float[] _squares;
    private readonly int _width;

    /// <summary>Starts from evenly spaced points.</summary>
    public KMeans(AlignedArray<float> points, int width, int count, SearchRun run)
    {
        (_width, _squares, _centroids, _packed) = (width, new float[count], new((long)count * width), new(Processor.Best, width, count));
        int[] nearest = new int[points.Length / width], sizes = new int[count];
        for (int step = 0; step <= Steps; step++)
        {
            run.CancellationToken.ThrowIfCancellationRequested();
            _centroids.Slice(0, count * width).Clear();
            Array.Clear(sizes);
            for (int point = 0; point < nearest.Length && step > 0; point++)
            {
                TensorPrimitives.Add(Centroid(nearest[point]), points.Slice((long)point * width, width), Centroid(nearest[point]));
                sizes[nearest[point]]++;
            }

            for (int i = 0; i < count; i++)
            {
                // A centroid without points starts again from one.
                Span<float> sum = sizes[i] > 0 ? Centroid(i) : points.Slice((((long)i * nearest.Length / count) + step) * width, width);
                TensorPrimitives.Divide(sum, Math.Max(1, sizes[i]), Centroid(i));
                _squares[i] = (float)WideSums.Products(_centroids.Pointer + (i * width), _centroids.Pointer + (i * width), width).Square;
            }

            _packed.SetColumns(_centroids.Pointer, width);
            Workers.ForRanges(step < Steps ? nearest.Length : 0, BlockSizes.MC, run.Threads, (first, some) =>
                Assign(points.Pointer + (first * width), nearest.AsSpan((int)first, some)));
        }
    }

    public int Count => _squares.Length;

    /// <summary>The first of the least.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static int IndexOfLeast(ReadOnlySpan<float> scores) => Math.Max(0, scores.IndexOf(TensorPrimitives.MinNumber(scores)));

    /// <summary>Each point's squared distance to every centroid, less its own squared length.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Score(float* points, int count, float* scores)
    {
        MatrixProduct.Multiply(points, _width, count, _packed, scores, Count);
        for (int point = 0; point < count; point++)
        {
            var line = new Span<float>(scores + ((long)point * Count), Count);
            TensorPrimitives.MultiplyAdd(line, -2, _squares, line);
        }
    }

    public void Assign(float* points, Span<int> nearest)
    {
        using var scores = new Scratch<float>((long)nearest.Length * Count);
        Score(points, nearest.Length, scores.Pointer);
        for (int point = 0; point < nearest.Length; point++)
        {
            nearest[point] = IndexOfLeast(new ReadOnlySpan<float>(scores.Pointer + ((long)point * Count), Count));
        }
    }

    /// <summary>The distances between all the centroids, as a square.</summary>
    public float[] Distances()
    {
        float[] distances = new float[Count * Count];
        fixed (float* scores = distances)
        {
            Score(_centroids.Pointer, Count, scores);
        }

        for (int i = 0; i < distances.Length; i++)
        {
            distances[i] = MathF.Sqrt(Math.Max(0, distances[i] + _squares[i / Count]));
        }

        return distances;
    }

    private Span<float> Centroid(int index) => _centroids.Slice((long)index * _width, _width);
}
