using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// A shift and a power-of-two scale that bring typical rows near the origin and near length 1, where inner products lose the
/// fewest digits. They affect only rounding, so a sample is enough to choose them. Sparse rows are not centred.
/// </summary>
internal sealed class Centring
{
    public Centring(RowBlock sample)
    {
        Centre = sample.IsSparse ? [] : Mean(sample);
        var buffer = new double[Centre.Length];
        var lengths = new List<double>();
        for (int row = 0; row < sample.Count; row++)
        {
            if (RowBlock.Length(Centred(sample.Values(row), buffer)) is > 0 and < double.PositiveInfinity and double length)
            {
                lengths.Add(length);
            }
        }

        lengths.Sort();
        Scale = lengths.Count == 0 ? 1 : Math.ScaleB(1, -Math.Clamp(Math.ILogB(lengths[lengths.Count / 2]), -1000, 1000));
    }

    public double[] Centre { get; }

    public double Scale { get; }

    /// <summary>A row less the centre, not yet scaled.</summary>
    public ReadOnlySpan<double> Centred(ReadOnlySpan<double> row, Span<double> buffer)
    {
        if (Centre.Length == 0)
        {
            return row;
        }

        TensorPrimitives.Subtract(row, Centre, buffer);
        return buffer[..row.Length];
    }

    // Taken about the first row, so that a constant column has exactly its own value as its mean.
    private static double[] Mean(RowBlock rows)
    {
        double[] mean = new double[rows.Width], difference = new double[rows.Width];
        for (int row = 1; row < rows.Count; row++)
        {
            TensorPrimitives.Subtract(rows.Values(row), rows.Values(0), difference);
            TensorPrimitives.MultiplyAdd(difference, 1.0 / rows.Count, mean, mean);
        }

        TensorPrimitives.Add(mean, rows.Values(0), mean);
        return mean;
    }
}
