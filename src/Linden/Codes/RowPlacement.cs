using System.Numerics.Tensors;

namespace Linden;

/// <summary>A row less the centre, after it is brought to length 1 for the cosine.</summary>
/// <param name="Length">Its length; NaN if that is out of the range that codes hold, or the row is not finite.</param>
/// <param name="Product">Its inner product with the centre.</param>
/// <param name="IsZero">Whether the row itself is all zeros.</param>
internal readonly unsafe record struct RowPlacement(double Length, double Product, bool IsZero)
{
    public const double MinLength = 1e-30, MaxLength = 1e30;

    /// <summary>Whether a code can hold a row of this length, other than 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool Holds(double length, Metric metric) =>
        metric == Metric.Cosine ? double.IsNormal(length) : length is >= MinLength and <= MaxLength;

    /// <summary>Stores the placed row as floats, or zeros if its length is 0 or NaN.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static RowPlacement Of<T>(T* row, Metric metric, double[] centre, float* placed)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double square = WideSums.Products(row, row, centre.Length).Square;
        double length = SumOfSquares.IsSafe(square) ? Math.Sqrt(square) : CarefulLength(new ReadOnlySpan<T>(row, centre.Length));
        RowPlacement placement = new(length == 0 ? 0 : double.NaN, 0, length == 0);
        if (Holds(length, metric))
        {
            fixed (double* origin = centre)
            {
                (double product, square) = WideSums.Place(row, metric == Metric.Cosine ? 1 / length : 1, origin, centre.Length, placed);

                // What is left of a row this near the centre is below the last digit of a float.
                placement = Math.Sqrt(square) < MinLength * 1e-4 ? default : new(Math.Sqrt(square), product, false);
            }
        }

        if (!(placement.Length > 0))
        {
            new Span<float>(placed, centre.Length).Clear();
        }

        return placement;
    }

    private static double CarefulLength<T>(ReadOnlySpan<T> row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var wide = new Scratch<double>(row.Length);
        var values = new Span<double>(wide.Pointer, row.Length);
        TensorPrimitives.ConvertTruncating(row, values);
        return Spans.AreFinite<double>(values) ? RowBlock.Length(values) : double.NaN;
    }
}
