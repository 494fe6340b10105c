using System.Numerics.Tensors;

namespace Linden;

/// <summary>Counts of r in fine bins of equal relative width, found from a float's leading bits with no logarithm.</summary>
/// <param name="unit">A typical r. The bins reach some 1e38 times above and below it.</param>
internal sealed class RatioHistogram(double unit)
{
    private const int DroppedBits = 12;
    private const int BinsPerOctave = 1 << (23 - DroppedBits);
    private const int Bins = (255 * BinsPerOctave) + 1;

    private readonly long[] _counts = new long[Bins];

    /// <summary>The most by which a counted value differs from its true r, as a share of it.</summary>
    public double ValueError { get; set; }

    public double RelativeError => ValueError + (0.5 / BinsPerOctave);

    public void Add(double ratio) => _counts[BinOf((float)(ratio / unit))]++;

    /// <summary>Counts those of 64 ratios whose bit is set. They are finite, and have been divided by the unit already.</summary>
    [MethodImpl(AggressiveOptimization)]
    public unsafe void AddScaled<T>(T* scaled, ulong chosen)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (typeof(T) == typeof(float) && chosen == ulong.MaxValue)
        {
            AddAll((uint*)scaled);
            return;
        }

        for (long[] counts = _counts; chosen != 0; chosen &= chosen - 1)
        {
            counts[BinOf(float.CreateTruncating(scaled[BitOperations.TrailingZeroCount(chosen)]))]++;
        }
    }

    public void Merge(RatioHistogram other)
    {
        TensorPrimitives.Add<long>(_counts, other._counts, _counts);
        ValueError = Math.Max(ValueError, other.ValueError);
    }

    /// <summary>The middle of the bin that holds a quantile; zero or infinity if it lies beyond the bins.</summary>
    public double Quantile(double probability)
    {
        double wanted = probability * _counts.Sum();
        int bin = 0;
        for (long passed = _counts[0]; passed < wanted && bin < Bins - 1; passed += _counts[bin])
        {
            bin++;
        }

        return bin == 0 ? 0 : bin == Bins - 1 ? double.PositiveInfinity : (Edge(bin) + Edge(bin + 1)) / 2;
    }

    /// <summary>Shares each fine bin, cut to the true range of r, among equal bins from low to high.</summary>
    public double[] Rebin(double low, double high, int bins, double min, double max)
    {
        double Place(double ratio) =>
            high > low ? Math.Clamp((Math.Clamp(ratio, min, max) - low) / (high - low) * bins, 0, bins) : 0;

        var coarse = new double[bins];
        for (int bin = 0; bin < Bins; bin++)
        {
            if (_counts[bin] == 0)
            {
                continue;
            }

            double from = Place(Edge(bin)), to = Place(Edge(bin + 1));
            for (int i = Math.Min((int)from, bins - 1), first = i; i == first || i < to; i++)
            {
                coarse[i] += _counts[bin] * (to > from ? (Math.Min(to, i + 1) - Math.Max(from, i)) / (to - from) : 1);
            }
        }

        return coarse;
    }

    /// <summary>Takes the bits of 64 finite floats.</summary>
    [MethodImpl(AggressiveInlining)]
    private unsafe void AddAll(uint* bits)
    {
        fixed (long* counts = _counts)
        {
            for (uint* end = bits + 64; bits < end; bits += 4)
            {
                counts[(bits[0] & int.MaxValue) >> DroppedBits]++;
                counts[(bits[1] & int.MaxValue) >> DroppedBits]++;
                counts[(bits[2] & int.MaxValue) >> DroppedBits]++;
                counts[(bits[3] & int.MaxValue) >> DroppedBits]++;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static int BinOf(float scaled) => Math.Min((BitConverter.SingleToInt32Bits(scaled) & int.MaxValue) >> DroppedBits, Bins - 1);

    private double Edge(int bin) => unit * BitConverter.Int32BitsToSingle(Math.Min(bin, Bins - 1) << DroppedBits);
}
