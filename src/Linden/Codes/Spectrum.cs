namespace Linden;

/// <summary>
/// How rows of length 1 vary along some orthonormal directions, in order of variance, and how their near neighbours follow them.
/// </summary>
/// <param name="Variances">The mean square of a row along each direction.</param>
/// <param name="Squares">The same for the rows of some near pairs, and last for all that the directions leave out.</param>
/// <param name="Products">The mean product of a near pair's two rows, likewise.</param>
internal sealed record Spectrum(double[] Variances, double[] Squares, double[] Products)
{
    private const double MinAffinity = 0.05;

    /// <summary>The share of a row that its neighbours have too, within some directions.</summary>
    public float Affinity(Range directions) =>
        Squares[directions].Sum() is > 1e-9 and double square ? (float)Math.Clamp(Products[directions].Sum() / square, MinAffinity, 1) : 1;
}
