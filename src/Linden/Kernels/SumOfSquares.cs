using System.Numerics.Tensors;

namespace Linden;

/// <summary>A sum of squares as <paramref name="Sum"/>·4^<paramref name="Exponent"/>, which neither overflows nor underflows.</summary>
internal readonly record struct SumOfSquares(double Sum, int Exponent)
{
    public double Root => Math.ScaleB(Math.Sqrt(Sum), Exponent);

    /// <summary>Whether a sum of products of this size has neither lost digits to underflow nor overflowed.</summary>
    public static bool IsSafe(double sum) => sum is > 1e-140 and < 1e140;

    public static SumOfSquares Of(ReadOnlySpan<double> values)
    {
        double sum = TensorPrimitives.SumOfSquares(values);
        if (IsSafe(sum) || !values.ContainsAnyExcept(0))
        {
            return new SumOfSquares(sum, 0);
        }

        int exponent = Math.Min(Math.ILogB(TensorPrimitives.MaxMagnitude(values)), 1024);
        sum = 0;
        foreach (double value in values)
        {
            sum += Math.ScaleB(value, -exponent) * Math.ScaleB(value, -exponent);
        }

        return new SumOfSquares(sum, exponent);
    }

    /// <summary>No square root intervenes, so a ratio that lies exactly on a bound stays on it.</summary>
    public double Over(SumOfSquares other) => Math.ScaleB(Sum / other.Sum, 2 * (Exponent - other.Exponent));
}
