using System.Numerics.Tensors;

namespace Linden;

/// <summary>Shares a row's bits among its coordinates, and chooses the coarse planes that a search scans first.</summary>
internal static class BitAllocation
{
    // Directions are weighed in groups, so that a run is long enough for its rotation to make it Gaussian.
    private const int Group = 8;

    // A signed sum of more bits than this comes no nearer to the levels.
    private const int MaxCoarsePlanes = 4;

    // Fewer coarse bytes save the scan less than they cost in rows to decode.
    private const int MinCoarseBytes = 28;

    /// <summary>Some coordinates get one bit more than the rest, which may get none.</summary>
    public static (int Count, int Bits)[] Even(int width, int planeBytes)
    {
        (int bits, int more) = Math.DivRem(8 * planeBytes, width);
        return Array.FindAll<(int Count, int Bits)>([(more, bits + 1), (width - more, bits)], run => run is ( > 0, > 0));
    }

    /// <summary>
    /// Gives each bit to the direction where it removes most error. A direction of variance λ counts λ·√λ, since a query differs
    /// from its neighbours by about √λ there. The variances descend.
    /// </summary>
    public static (int Count, int Bits)[] ByVariance(double[] variances, int planeBytes)
    {
        double[] weights = new double[variances.Length];
        int group = Math.Clamp(weights.Length / Group, 1, Group);
        for (int first = 0; first < weights.Length; first += group)
        {
            int count = Math.Min(group, weights.Length - first);
            weights.AsSpan(first, count).Fill(Weight(variances[first..(first + count)].Average()));
        }

        // Each further bit of a direction gains less than the one before, so the best offers need no other order.
        double[] losses = new double[weights.Length * Quantiser.MaxBits];
        for (int offer = 0; offer < losses.Length; offer++)
        {
            (int direction, int depth) = Math.DivRem(offer, Quantiser.MaxBits);
            losses[offer] = weights[direction] * (Quantiser.DistortionAt(depth + 1) - Quantiser.DistortionAt(depth));
        }

        int[] atLeast = new int[Quantiser.MaxBits + 1];
        foreach (int offer in Enumerable.Range(0, losses.Length).OrderBy(offer => losses[offer]).Take(8 * planeBytes))
        {
            atLeast[offer % Quantiser.MaxBits]++;
        }

        var runs = new List<(int Count, int Bits)>();
        for (int bits = Quantiser.MaxBits; bits > 0; bits--)
        {
            runs.Add((atLeast[bits - 1] - atLeast[bits], bits));
        }

        return [.. runs.FindAll(run => run.Count > 0)];
    }

    /// <summary>
    /// The layout of runs with these spreads, and affinities (the last for the rest). A run is split where only some of it has a coarse
    /// plane.
    /// </summary>
    public static CodeLayout Layout(
        (int Count, int Bits)[] runs, float[] spreads, float[] affinities, int width, int bytes, int? minCoarseBytes)
    {
        int factorBytes = CodeSizes.FactorBytes(width, bytes);
        int budget = 8 * Math.Min(Math.Max(minCoarseBytes ?? MinCoarseBytes, DefaultCoarseBytes(runs, spreads)), CodeLayout.MaxCoarseBytes);
        var offers = new List<(double Gain, int Run)>();
        for (int run = 0; run < runs.Length; run++)
        {
            Quantiser levels = Quantiser.Of(runs[run].Bits);
            double gain = double.PositiveInfinity;
            for (int planes = 1; planes <= Math.Min(levels.Bits, MaxCoarsePlanes); planes++)
            {
                gain = Math.Min(gain, levels.LinearFit(planes - 1).Distortion - levels.LinearFit(planes).Distortion);
                offers.Add((gain * Weight((double)spreads[run] * spreads[run]), run));
            }
        }

        // Each run's whole planes, and the coordinates that get one more.
        int[] whole = new int[runs.Length], more = new int[runs.Length];
        foreach ((_, int run) in offers.OrderByDescending(offer => offer.Gain))
        {
            int taken = Math.Min(budget, runs[run].Count);
            (whole[run], more[run]) = taken == runs[run].Count ? (whole[run] + 1, 0) : (whole[run], more[run] + taken);
            budget -= taken;
        }

        var split = new List<CodeRun>();
        double kept = 0, coarseKept = 0;
        for (int i = 0; i < runs.Length; i++)
        {
            Quantiser levels = Quantiser.Of(runs[i].Bits);
            foreach ((int count, int planes) in new[] { (more[i], whole[i] + 1), (runs[i].Count - more[i], whole[i]) })
            {
                if (count > 0)
                {
                    (double[] weights, double distortion) = levels.LinearFit(planes);
                    double energy = count * (double)spreads[i] * spreads[i];
                    (kept, coarseKept) = (kept + (energy * (1 - levels.Distortion)), coarseKept + (energy * (1 - distortion)));
                    split.Add(new(count, levels.Bits, spreads[i], affinities[i], Array.ConvertAll(weights, weight => (float)weight)));
                }
            }
        }

        foreach (CodeRun run in split)
        {
            TensorPrimitives.Multiply(run.CoarseWeights, (float)(run.Spread / coarseKept), run.CoarseWeights);
        }

        return new CodeLayout([.. split], bytes, factorBytes, (float)(1 / kept)) { RestAffinity = affinities[^1] };
    }

    private static double Weight(double variance) => variance * Math.Sqrt(variance);

    /// <summary>A bit for each direction that counts, in whole groups of tables.</summary>
    private static int DefaultCoarseBytes((int Count, int Bits)[] runs, float[] spreads)
    {
        double sum = runs.Select((run, i) => run.Count * (double)spreads[i]).Sum();
        double squares = runs.Select((run, i) => run.Count * (double)spreads[i] * spreads[i]).Sum();
        return Sizes.RoundUp((int)Math.Ceiling(sum * sum / squares / 8), CoarseTables.GroupBytes);
    }
}
