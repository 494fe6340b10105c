namespace Linden;

/// <summary>
/// Finds, for some probe rows, the nearest few of the rows that stream past. All are placed at length 1, with their lengths beside.
/// </summary>
internal sealed unsafe class NearPairs
{
    public const int PerProbe = 4;

    private readonly PackedMatrix<float> _probes;
    private readonly double[] _lengths, _distances;

    public NearPairs(long[] probes, float* placed, double[] lengths, int width)
    {
        (Probes, _lengths, _probes) = (probes, lengths, new PackedMatrix<float>(Processor.Best, width, probes.Length));
        _probes.SetColumns(placed, width);
        Partners = [.. Enumerable.Range(0, probes.Length * PerProbe).Select(pair => probes[pair / PerProbe])];
        _distances = new double[Partners.Length];
        Array.Fill(_distances, double.PositiveInfinity);
    }

    public long[] Probes { get; }

    /// <summary>Each probe's nearest rows, one probe after another. The probe itself stands in for any that are lacking.</summary>
    public long[] Partners { get; }

    [MethodImpl(AggressiveOptimization)]
    public void Offer(ReadOnlySpan<long> rows, float* placed, double[] lengths, int threads)
    {
        using var products = new Scratch<float>((long)rows.Length * Probes.Length);
        MatrixProduct.MultiplyInParallel(placed, _probes.Depth, rows.Length, _probes, products.Pointer, Probes.Length, threads);
        for (int row = 0; row < rows.Length; row++)
        {
            for (int probe = 0; probe < Probes.Length; probe++)
            {
                double distance = lengths[row] * (lengths[row] - (2 * _lengths[probe] * products.Pointer[(row * Probes.Length) + probe]));
                int place = (probe * PerProbe) + PerProbe - 1;
                if (distance < _distances[place] && rows[row] != Probes[probe])
                {
                    for (; place % PerProbe > 0 && distance < _distances[place - 1]; place--)
                    {
                        (_distances[place], Partners[place]) = (_distances[place - 1], Partners[place - 1]);
                    }

                    (_distances[place], Partners[place]) = (distance, rows[row]);
                }
            }
        }
    }
}
