namespace Linden;

/// <summary>The least and the greatest ratio r of squared distances.</summary>
/// <param name="Min">The least.</param>
/// <param name="Max">The greatest.</param>
public readonly record struct RatioRange(double Min, double Max)
{
    /// <summary>The largest |r − 1|.</summary>
    public double Epsilon => Math.Max(1 - Min, Max - 1);
}
