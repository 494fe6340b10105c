namespace Linden;

/// <summary>
/// The 2^(B+1) ascending levels among which the trellis rounds a unit Gaussian at B bits. Level j is slope·t/(1 − bend·t²) at
/// t = (j + ½)/2^B − 1. That is within 0.3% of the error of levels trained by Lloyd's steps, and has an inverse in closed form.
/// Stored codes depend on the slopes and bends: never change one.
/// </summary>
/// <param name="Bits">B.</param>
/// <param name="Slope">The spacing at the middle.</param>
/// <param name="Bend">How fast the spacing widens.</param>
/// <param name="Distortion">The mean squared error, as measured.</param>
internal sealed record Quantiser(int Bits, float Slope, float Bend, double Distortion)
{
    public const int MaxBits = 8;

    private static readonly Quantiser[] All =
    [
        new(1, 1.26f, 0.395f, 0.303),
        new(2, 1.43f, 0.425f, 0.0854),
        new(3, 1.505f, 0.487f, 0.0233),
        new(4, 1.47f, 0.57f, 0.00617),
        new(5, 1.475f, 0.613f, 0.0016),
        new(6, 1.5f, 0.63f, 0.000408),
        new(7, 1.5f, 0.65f, 0.000105),
        new(8, 1.51f, 0.67f, 0.0000268),
    ];

    private readonly (double[] Weights, double Distortion)[] _fits = new (double[], double)[Bits + 1];

    /// <summary>The step in t from one level to the next.</summary>
    public float Step => 1f / (1 << Bits);

    public float Top => field > 0 ? field : field = Level((2 << Bits) - 1);

    public static Quantiser Of(int bits) => All[bits - 1];

    public static double DistortionAt(int bits) => bits == 0 ? 1 : Of(bits).Distortion;

    public float Level(int index)
    {
        float t = ((index + 0.5f) * Step) - 1;
        return Slope * t / (1 - (Bend * t * t));
    }

    /// <summary>
    /// The least-squares estimate of a level as a signed sum of its leading bits, and that estimate's mean squared error.
    /// </summary>
    public (double[] Weights, double Distortion) LinearFit(int planes)
    {
        lock (_fits)
        {
            return _fits[planes].Weights is null ? _fits[planes] = Fit(planes) : _fits[planes];
        }
    }

    private (double[] Weights, double Distortion) Fit(int planes)
    {
        double[] gram = new double[planes * planes], products = new double[planes], weights = new double[planes];
        double energy = 0, explained = 0;
        for (int index = 0; index < 2 << Bits; index++)
        {
            double level = Level(index), share = Math.Exp(-level * level / 2) * (Level(Math.Max(index, 1)) - Level(Math.Max(index, 1) - 1));
            energy += share * level * level;
            for (int p = 0; p < planes; p++)
            {
                products[p] += share * level * Sign(index, p);
                for (int q = 0; q < planes; q++)
                {
                    gram[(p * planes) + q] += share * Sign(index, p) * Sign(index, q);
                }
            }
        }

        // Gauss-Seidel steps. The system is tiny and positive definite.
        for (int step = 0; step < 200 * planes; step++)
        {
            int p = step % planes;
            double residual = products[p];
            for (int q = 0; q < planes; q++)
            {
                residual -= gram[(p * planes) + q] * weights[q];
            }

            weights[p] += residual / gram[(p * planes) + p];
        }

        for (int p = 0; p < planes; p++)
        {
            explained += weights[p] * products[p] / energy;
        }

        return (weights, 1 - (explained * (1 - Distortion)));
    }

    private int Sign(int index, int plane) => (2 * ((index >> (Bits - plane)) & 1)) - 1;
}
