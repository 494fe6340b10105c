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
        double step = 0, largest = 0;
        for (int start = 0, block = 2 * MatrixProduct.Int16Depth(whole.Length / 2); start < row.Length; start += block)
        {
            step = Math.Max(step, RowBlock.Length(row.Slice(start, Math.Min(block, row.Length - start))) / MaxBlockLength);
        }

        foreach (double value in row)
        {
            largest = double.MaxNative(largest, Math.Abs(value));
        }

        float unit = (float)Math.Max(step, largest / (short.MaxValue - 1));
        whole.Clear();
        if (unit is not (> 1e-30f and < 1e30f))
        {
            double length = RowBlock.Length(row);
            return new FixedPointRow(0, 0, length * length);
        }

        (double inverse, double square, double residual) = (1.0 / unit, 0, 0);
        for (int i = 0; i < row.Length; i++)
        {
            double rounded = Math.Round(row[i] * inverse), error = row[i] - (rounded * unit);
            whole[i] = (short)double.ConvertToIntegerNative<int>(rounded);
            (square, residual) = (square + (rounded * rounded), residual + (error * error));
        }

        return new FixedPointRow(unit, square * unit * unit, residual);
    }
}
