using System.Runtime.InteropServices;

namespace Linden;

/// <summary>A row rounded to 16-bit multiples of a unit, which <see cref="MatrixProduct.MultiplyInt16"/> multiplies exactly.</summary>
/// <param name="Unit">What 1 stands for. It is 0 for a row that is too short or too long to round.</param>
/// <param name="Square">The rounded row's squared length.</param>
/// <param name="Residual">The squared distance between the row and the rounded one.</param>
internal readonly record struct FixedPointRow(float Unit, double Square, double Residual)
{
    // By Cauchy-Schwarz, two blocks of this length have a product below 2^31, also after each entry has moved by a half.
    private const double MaxBlockLength = 46_300;

    /// <summary>Rounds as finely as the product allows. <paramref name="whole"/> has an even length, and may end in a spare zero.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static FixedPointRow Round(ReadOnlySpan<double> row, Span<short> whole)
    {
        double step = 0;
        for (int start = 0, block = 2 * MatrixProduct.Int16Depth(whole.Length / 2); start < row.Length; start += block)
        {
            step = Math.Max(step, RowBlock.Length(row.Slice(start, Math.Min(block, row.Length - start))) / MaxBlockLength);
        }

        float unit = (float)Math.Max(step, Largest(row) / (short.MaxValue - 1));
        whole.Clear();
        if (unit is not (> 1e-30f and < 1e30f))
        {
            double length = RowBlock.Length(row);
            return new FixedPointRow(0, 0, length * length);
        }

        (double inverse, int lanes, int i) = (1.0 / unit, Vector<double>.Count, 0);
        Vector<double> squares = default, residuals = default;
        for (; i <= row.Length - (4 * lanes); i += 4 * lanes)
        {
            Vector<float> low = Vector.Narrow(Rounded(row[i..]), Rounded(row[(i + lanes)..]));
            Vector<float> high = Vector.Narrow(Rounded(row[(i + (2 * lanes))..]), Rounded(row[(i + (3 * lanes))..]));
            Vector.Narrow(Vector.ConvertToInt32Native(low), Vector.ConvertToInt32Native(high)).CopyTo(whole[i..]);
        }

        (double square, double residual) = (Vector.Sum(squares), Vector.Sum(residuals));
        for (; i < row.Length; i++)
        {
            double rounded = Math.Round(row[i] * inverse), error = row[i] - (rounded * unit);
            whole[i] = (short)double.ConvertToIntegerNative<int>(rounded);
            (square, residual) = (square + (rounded * rounded), residual + (error * error));
        }

        return new FixedPointRow(unit, square * unit * unit, residual);

        [MethodImpl(AggressiveInlining)]
        Vector<double> Rounded(ReadOnlySpan<double> values)
        {
            Vector<double> exact = Vector.Create(values), rounded = Vector.Round(exact * inverse), error = exact - (rounded * unit);
            (squares, residuals) = (squares + (rounded * rounded), residuals + (error * error));
            return rounded;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static double Largest(ReadOnlySpan<double> row)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(row);
        Vector<double> each = default;
        foreach (Vector<double> vector in vectors)
        {
            each = Vector.MaxNative(each, Vector.Abs(vector));
        }

        double largest = 0;
        for (int i = 0, rest = vectors.Length * Vector<double>.Count; i < Vector<double>.Count; i++)
        {
            largest = Math.Max(largest, Math.Max(each[i], rest + i < row.Length ? Math.Abs(row[rest + i]) : 0));
        }

        return largest;
    }
}
