using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// Approximate principal directions, in order of variance, as orthonormal rows found by subspace iteration. Nothing
/// later depends on their being exact, and no d × d matrix is made unless there are more rows than that.
/// </summary>
internal static unsafe class PrincipalDirections
{
    private const int Iterations = 6;

    public static AlignedArray<double> Of(RowBlock rows, int count, RandomStream random, int threads, int iterations = Iterations)
    {
        int width = (int)rows.Width;
        AlignedArray<double> centred = Centred<double>(rows);
        if (rows.Count - 1 <= width)
        {
            return Iterate(centred, rows.Count, width, tall: false, count, random, threads, iterations);
        }

        // The covariance has the same directions as the data, and is smaller.
        var covariance = new AlignedArray<double>((long)width * width);
        for (int first = 0; first < rows.Count; first += 2048)
        {
            Grams.AddOfColumns(
                centred.Pointer + ((long)first * width), Math.Min(2048, rows.Count - first), width, covariance.Pointer, threads);
        }

        GC.KeepAlive(centred);
        return OfCovariance(covariance, width, count, random, threads, 2 * iterations);
    }

    public static AlignedArray<double> OfCovariance(
        AlignedArray<double> covariance, int width, int count, RandomStream random, int threads, int iterations) =>
        Iterate(covariance, width, width, tall: true, count, random, threads, iterations);

    /// <summary>The directions of dense rows about the origin, and not about their mean.</summary>
    public static AlignedArray<double> Uncentred(RowBlock rows, int count, RandomStream random, int threads, int iterations)
    {
        var copy = new AlignedArray<double>(rows.AllValues.Length);
        rows.AllValues.CopyTo(copy.Slice(0, rows.AllValues.Length));
        return Iterate(copy, rows.Count, (int)rows.Width, tall: false, count, random, threads, iterations);
    }

    /// <summary>A basis of all the differences between the rows, with none of the digits that iteration loses.</summary>
    public static AlignedArray<double> Span(RowBlock rows, RandomStream random, int threads)
    {
        int width = (int)rows.Width;
        var basis = new AlignedArray<double>((long)(rows.Count - 1) * width);
        for (int i = 1; i < rows.Count; i++)
        {
            TensorPrimitives.Subtract(rows.Values(i), rows.Values(0), basis.Slice((long)(i - 1) * width, width));
        }

        GramSchmidt.Orthonormalise(basis, 0, rows.Count - 1, width, random, threads);
        return basis;
    }

    /// <summary>The rows in their own <see cref="Centring"/>.</summary>
    public static AlignedArray<T> Centred<T>(RowBlock rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var frame = new Centring(rows);
        var centred = new AlignedArray<T>(rows.AllValues.Length);
        var buffer = new double[rows.Width];
        for (int i = 0; i < rows.Count; i++)
        {
            TensorPrimitives.Multiply(frame.Centred(rows.Values(i), buffer), frame.Scale, buffer);
            TensorPrimitives.ConvertTruncating<double, T>(buffer, centred.Slice(i * rows.Width, buffer.Length));
        }

        return centred;
    }

    private static AlignedArray<double> Iterate(
        AlignedArray<double> spread, int height, int width, bool tall, int count, RandomStream random, int threads, int iterations)
    {
        var directions = new AlignedArray<double>((long)count * width);
        PackedMatrix<double> forth = new(Processor.Best, width, tall ? 1 : height), back = new(Processor.Best, height, width);
        back.SetRows(spread.Pointer, width);
        if (!tall)
        {
            forth.SetColumns(spread.Pointer, width, threads);
        }

        var weights = new AlignedArray<double>((long)count * height);
        for (long i = 0; i < count; i++)
        {
            random.Direction(i, weights.Slice(i * height, height));
        }

        for (int iteration = 0; iteration < iterations; iteration++)
        {
            if (iteration > 0 && tall)
            {
                (weights, directions) = (directions, weights);
            }
            else if (iteration > 0)
            {
                MatrixProduct.MultiplyInParallel(directions.Pointer, width, count, forth, weights.Pointer, height, threads);
            }

            MatrixProduct.MultiplyInParallel(weights.Pointer, height, count, back, directions.Pointer, width, threads);
            GramSchmidt.Orthonormalise(directions, 0, count, width, random, threads);
        }

        GC.KeepAlive(spread);
        GC.KeepAlive(weights);
        return directions;
    }
}
