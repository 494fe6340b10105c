using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// An endless table of random numbers. Each is a pure function of the seed, the use, a column and a position in that
/// column, so any part can be made alone, on any thread or machine.
/// </summary>
internal readonly unsafe struct RandomStream(ulong seed, RandomUse use, InstructionSet set)
{
    private const int Group = PhiloxKernel.GroupWords;
    private const int BufferWords = 16 * Group;

    public RandomStream(ulong seed, RandomUse use)
        : this(seed, use, Processor.Best)
    {
    }

    /// <summary>Fills <paramref name="destination"/> with a column's words from position <paramref name="start"/> on.</summary>
    public void Words(long column, long start, Span<uint> destination)
    {
        uint* buffer = stackalloc uint[BufferWords];
        while (!destination.IsEmpty)
        {
            int skipped = (int)(start % Group), count = Math.Min(destination.Length, BufferWords - skipped);
            Groups(column, start / Group, buffer, Sizes.DivideUp(skipped + count, Group));
            new Span<uint>(buffer + skipped, count).CopyTo(destination);
            destination = destination[count..];
            start += count;
        }
    }

    /// <summary>The first standard Gaussians of a column. They are drawn as floats, so doubles get the same values.</summary>
    public void Gaussians<T>(long column, Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        float* buffer = stackalloc float[BufferWords];
        for (int start = 0; start < destination.Length; start += BufferWords)
        {
            int count = Math.Min(destination.Length - start, BufferWords), groups = Sizes.DivideUp(count, Group);
            Groups(column, start / Group, (uint*)buffer, groups);
            set.Run<float, BoxMullerKernel>(new(buffer, groups));
            TensorPrimitives.ConvertTruncating(new ReadOnlySpan<float>(buffer, count), destination[start..]);
        }
    }

    /// <summary>Gaussians whose first is never zero, as a float draw is about once in 2^25, so that they have a direction.</summary>
    public void Direction(long column, Span<double> destination)
    {
        Gaussians(column, destination);
        if (destination[0] == 0)
        {
            destination[0] = float.Epsilon;
        }
    }

    /// <summary>A χ² number with at least two degrees of freedom, by Marsaglia and Tsang's rejection method (2000).</summary>
    public double ChiSquared(long column, long degrees)
    {
        double shape = (degrees / 2.0) - (1.0 / 3);
        for (int attempts = 1; ; attempts++)
        {
            var draws = new double[3 * attempts];
            Gaussians<double>(column, draws);

            // Two Gaussians give the logarithm of a uniform number.
            (double normal, double logUniform) = (draws[^3], -((draws[^2] * draws[^2]) + (draws[^1] * draws[^1])) / 2);
            double cube = Math.Pow(1 + (normal / Math.Sqrt(9 * shape)), 3);
            if (cube > 0 && logUniform < (normal * normal / 2) + (shape * (1 - cube + Math.Log(cube))))
            {
                return 2 * shape * cube;
            }
        }
    }

    /// <summary>Fills <paramref name="destination"/> with <paramref name="size"/> or its negative, one bit each.</summary>
    public void Signs<T>(long column, T size, Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var bits = new uint[Sizes.DivideUp(destination.Length, 32)];
        Words(column, 0, bits);
        ReadOnlySpan<T> choices = [size, -size];
        for (int i = 0; i < destination.Length; i++)
        {
            destination[i] = choices[(int)(bits[i >> 5] >> i) & 1];
        }
    }

    /// <summary><paramref name="count"/> independent numbers below <paramref name="bound"/>.</summary>
    public long[] WithReplacement(long column, int count, long bound)
    {
        var words = new uint[2 * count];
        Words(column, 0, words);
        var draws = new long[count];
        for (int i = 0; i < count; i++)
        {
            draws[i] = Below(bound, words[2 * i], words[(2 * i) + 1]);
        }

        return draws;
    }

    /// <summary><paramref name="count"/> distinct numbers below <paramref name="bound"/>, ascending (Floyd's sampling).</summary>
    public long[] Distinct(long column, int count, long bound)
    {
        var words = new uint[2 * count];
        Words(column, 0, words);
        var chosen = new HashSet<long>(count);
        for (int i = 0; i < count; i++)
        {
            long newest = bound - count + i;
            if (!chosen.Add(Below(newest + 1, words[2 * i], words[(2 * i) + 1])))
            {
                chosen.Add(newest);
            }
        }

        long[] sorted = [.. chosen];
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>A number below <paramref name="bound"/> from two words, uniform to within bound/2^64.</summary>
    private static long Below(long bound, uint low, uint high) =>
        (long)Math.BigMul(((ulong)high << 32) | low, (ulong)bound, out _);

    private void Groups(long column, long firstGroup, uint* words, int groups) =>
        set.Run<float, PhiloxKernel>(
            new(seed, checked((uint)(firstGroup * PhiloxKernel.GroupBlocks)), (ulong)column, (uint)use, words, groups));
}
