using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// What a map does to a few fixed sparse rows. A recipe whose seed, shape or method was changed, or a library whose map
/// has drifted, gives other numbers. Stored recipes depend on this definition: never change it.
/// </summary>
internal static unsafe class Fingerprint
{
    private const int Probes = 3;
    private const int SumsPerProbe = 4;

    // Far above the rounding of doubles on any instruction set, and below the effect of one more dimension in 2^26.
    private const double Tolerance = 1e-10;

    private static ReadOnlySpan<long> Starts => [0, 1, 3, 7];

    private static ReadOnlySpan<double> Values => [1, 1, -2, 3, -1, 0.5, 2];

    /// <summary>Each probe's image, folded into four weighted sums so that every output takes part.</summary>
    public static double[] Of(LinearMap map)
    {
        int outputs = map.OutputDimension;
        using var images = new Scratch<double>(Probes * outputs);
        fixed (long* starts = Starts, columns = Columns(map.InputDimension))
        fixed (double* values = Values)
        {
            map.Apply(new SparseView<double>(starts, Probes, columns, values), images.Pointer, threads: 1);
        }

        GC.KeepAlive(map);
        var sums = new double[Probes * SumsPerProbe];
        for (int probe = 0; probe < Probes; probe++)
        {
            Fold(new(images.Pointer + (probe * outputs), outputs), sums.AsSpan(probe * SumsPerProbe));
        }

        return sums;
    }

    public static bool Matches(LinearMap map, double[] stored)
    {
        double[] made = Of(map);
        return stored.Length == made.Length && AreClose(made, stored, Tolerance * Math.Max(1, made.Max(Math.Abs)));
    }

    /// <summary>
    /// False only if the orthogonal map would not match. Making that map takes d·k numbers and d·k² steps, whereas this sends the sum
    /// of the probes through its reflectors, in 2d numbers and d·k steps.
    /// </summary>
    public static bool MayMatchOrthogonal(int width, int outputs, ulong seed, double[] stored)
    {
        if (stored.Length != Probes * SumsPerProbe)
        {
            return false;
        }

        double[] row = new double[width], reflector = new double[width], made = new double[SumsPerProbe], sums = new double[SumsPerProbe];
        long[] columns = Columns(width);
        for (int i = 0; i < columns.Length; i++)
        {
            row[columns[i]] += Values[i];
        }

        var stream = new RandomStream(seed, RandomUse.Reflectors);
        for (int j = 0; j < outputs; j++)
        {
            Span<double> vector = reflector.AsSpan(j), rest = row.AsSpan(j);
            stream.Direction(j, vector);
            double norm = Math.CopySign(TensorPrimitives.Norm<double>(vector), vector[0]);
            vector[0] += norm;
            TensorPrimitives.MultiplyAdd(vector, -TensorPrimitives.Dot<double>(vector, rest) / (norm * vector[0]), rest, rest);
            rest[0] *= -Math.CopySign(Math.Sqrt((double)width / outputs), norm);
        }

        Fold(row.AsSpan(0, outputs), made);
        for (int i = 0; i < stored.Length; i++)
        {
            sums[i % SumsPerProbe] += stored[i];
        }

        // Each probe may use all of its tolerance, and this has rounding of its own.
        return AreClose(made, sums, 2 * Probes * Tolerance * Math.Max(1, stored.Max(Math.Abs)));
    }

    private static long[] Columns(long width) => [0, width / 2, width - 1, width / 7, width / 3, width / 3 * 2, width / 8 * 7];

    private static void Fold(ReadOnlySpan<double> image, Span<double> sums)
    {
        for (int i = 0; i < image.Length; i++)
        {
            sums[i % SumsPerProbe] += (1 + (i % 11 / 8.0)) * image[i];
        }
    }

    private static bool AreClose(double[] made, double[] stored, double allowed) =>
        made.Zip(stored).All(pair => Math.Abs(pair.First - pair.Second) <= allowed);
}
