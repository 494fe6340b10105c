namespace Linden;

/// <summary>Finds where a condition turns from false, at the low end of a range, to true at the high end.</summary>
internal static class Bisection
{
    /// <summary>The least value in (low, high] at which the condition holds. Neither end is tried.</summary>
    public static long MinInteger(long low, long high, Func<long, bool> holds)
    {
        while (high - low > 1)
        {
            long middle = low + ((high - low) / 2);
            (low, high) = holds(middle) ? (low, middle) : (middle, high);
        }

        return high;
    }

    /// <summary>The same among non-negative doubles, which sort as their bits do: 63 steps reach the last place.</summary>
    public static double MinReal(double low, double high, Func<double, bool> holds) =>
        BitConverter.Int64BitsToDouble(MinInteger(
            BitConverter.DoubleToInt64Bits(low),
            BitConverter.DoubleToInt64Bits(high),
            bits => holds(BitConverter.Int64BitsToDouble(bits))));
}
