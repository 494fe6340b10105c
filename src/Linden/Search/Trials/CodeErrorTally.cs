namespace Linden;

/// <summary>The errors of some inner products: their count, the worst, and a histogram with 64 bins to an octave.</summary>
internal sealed class CodeErrorTally(double epsilon)
{
    // A bin is a double's exponent and the top of its fraction, from 2^-40 up.
    private const int Shift = 52 - 6, Bins = 80 << 6;
    private const long FirstBin = (1023L - 40) << 6;

    private readonly long[] _counts = new long[Bins];

    public long Pairs { get; private set; }

    public long Violations { get; private set; }

    public (double Error, long Row, long Query) Worst { get; private set; } = (-1, 0, 0);

    [MethodImpl(AggressiveInlining)]
    public void Add(double error, long row, long query)
    {
        Pairs++;
        Violations += error > epsilon ? 1 : 0;
        _counts[Math.Clamp((BitConverter.DoubleToInt64Bits(error) >> Shift) - FirstBin, 0, Bins - 1)]++;
        if (error >= Worst.Error)
        {
            Offer((error, row, query));
        }
    }

    public CodeErrorTally Merge(CodeErrorTally other)
    {
        (Pairs, Violations) = (Pairs + other.Pairs, Violations + other.Violations);
        System.Numerics.Tensors.TensorPrimitives.Add<long>(_counts, other._counts, _counts);
        Offer(other.Worst);
        return this;
    }

    /// <summary>The counts in equal bins from 0 to <paramref name="high"/>, which is at least the worst error.</summary>
    public double[] Rebin(double high, int bins)
    {
        double[] counts = new double[bins];
        for (int bin = 0; bin < Bins; bin++)
        {
            double middle = BitConverter.Int64BitsToDouble(((FirstBin + bin) << Shift) + (1L << (Shift - 1)));
            counts[(int)Math.Min(bins - 1, Math.Min(middle, Worst.Error) / high * bins)] += _counts[bin];
        }

        return counts;
    }

    // The first pair wins a tie, so the result does not depend on the threads.
    private void Offer((double Error, long Row, long Query) pair)
    {
        if (pair.Error > Worst.Error || (pair.Error == Worst.Error && (pair.Row, pair.Query).CompareTo((Worst.Row, Worst.Query)) < 0))
        {
            Worst = pair;
        }
    }
}
