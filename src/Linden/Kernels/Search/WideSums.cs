namespace Linden;

/// <summary>Sums over dense rows of floats or doubles, always in float64, so that the type of storage changes no result.</summary>
internal static unsafe class WideSums
{
    private static int Step => 2 * Vector<double>.Count;

    [MethodImpl(AggressiveOptimization)]
    public static double SquaredDistance<T>(T* x, double* y, int length)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Vector<double> first = default, second = default, third = default, fourth = default;
        int i = 0;
        for (; i <= length - (2 * Step); i += 2 * Step)
        {
            AddSquaredDifferences(x + i, y + i, ref first, ref second);
            AddSquaredDifferences(x + i + Step, y + i + Step, ref third, ref fourth);
        }

        double sum = Vector.Sum(first + second + (third + fourth));
        for (; i < length; i++)
        {
            double difference = double.CreateTruncating(x[i]) - y[i];
            sum += difference * difference;
        }

        return sum;
    }

    /// <summary>⟨x, y⟩ and ⟨x, x⟩, summed in one order, so that they are equal where x and y are.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static (double Product, double Square) Products<T, TOther>(T* x, TOther* y, int length)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TOther : unmanaged, IFloatingPointIeee754<TOther>
    {
        Vector<double> lowProducts = default, highProducts = default, lowSquares = default, highSquares = default;
        int i = 0;
        for (; i <= length - Step; i += Step)
        {
            (Vector<double> low, Vector<double> high) = (Low(x + i), High(x + i));
            lowProducts = Vector.MultiplyAddEstimate(low, Low(y + i), lowProducts);
            highProducts = Vector.MultiplyAddEstimate(high, High(y + i), highProducts);
            lowSquares = Vector.MultiplyAddEstimate(low, low, lowSquares);
            highSquares = Vector.MultiplyAddEstimate(high, high, highSquares);
        }

        (double product, double square) = (Vector.Sum(lowProducts + highProducts), Vector.Sum(lowSquares + highSquares));
        for (; i < length; i++)
        {
            double value = double.CreateTruncating(x[i]);
            (product, square) = (product + (value * double.CreateTruncating(y[i])), square + (value * value));
        }

        return (product, square);
    }

    /// <summary>Stores v = x·factor − centre as floats, and returns ⟨v, centre⟩ and ⟨v, v⟩ from before that rounding.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static (double Product, double Square) Place<T>(T* x, double factor, double* centre, int length, float* placed)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Vector<double> lowProducts = default, highProducts = default, lowSquares = default, highSquares = default;
        var factors = new Vector<double>(factor);
        int i = 0;
        for (; i <= length - Step; i += Step)
        {
            (Vector<double> lowCentre, Vector<double> highCentre) = (Low(centre + i), High(centre + i));
            (Vector<double> low, Vector<double> high) = ((Low(x + i) * factors) - lowCentre, (High(x + i) * factors) - highCentre);
            Vector.Narrow(low, high).Store(placed + i);
            lowProducts = Vector.MultiplyAddEstimate(low, lowCentre, lowProducts);
            highProducts = Vector.MultiplyAddEstimate(high, highCentre, highProducts);
            lowSquares = Vector.MultiplyAddEstimate(low, low, lowSquares);
            highSquares = Vector.MultiplyAddEstimate(high, high, highSquares);
        }

        (double product, double square) = (Vector.Sum(lowProducts + highProducts), Vector.Sum(lowSquares + highSquares));
        for (; i < length; i++)
        {
            double value = (double.CreateTruncating(x[i]) * factor) - centre[i];
            placed[i] = (float)value;
            (product, square) = (product + (value * centre[i]), square + (value * value));
        }

        return (product, square);
    }

    /// <summary>Stores x = v·factor + centre. Nothing is fused, so every instruction set gives the same bits.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Unplace<T>(float* placed, double factor, ReadOnlySpan<double> centre, T* x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int i = 0;
        for (; i <= centre.Length - Step; i += Step)
        {
            Vector<double> low = (Low(placed + i) * factor) + Vector.Create(centre[i..]);
            Vector<double> high = (High(placed + i) * factor) + Vector.Create(centre[(i + Vector<double>.Count)..]);
            if (typeof(T) == typeof(float))
            {
                Vector.Narrow(low, high).Store((float*)x + i);
            }
            else
            {
                low.Store((double*)x + i);
                high.Store((double*)x + i + Vector<double>.Count);
            }
        }

        for (; i < centre.Length; i++)
        {
            x[i] = T.CreateTruncating((placed[i] * factor) + centre[i]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddSquaredDifferences<T>(T* x, double* y, ref Vector<double> lowSum, ref Vector<double> highSum)
        where T : unmanaged
    {
        (Vector<double> low, Vector<double> high) = (Low(x) - Low(y), High(x) - High(y));
        lowSum = Vector.MultiplyAddEstimate(low, low, lowSum);
        highSum = Vector.MultiplyAddEstimate(high, high, highSum);
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector<double> Low<T>(T* x)
        where T : unmanaged => typeof(T) == typeof(float) ? Vector.WidenLower(Vector.Load((float*)x)) : Vector.Load((double*)x);

    [MethodImpl(AggressiveInlining)]
    private static Vector<double> High<T>(T* x)
        where T : unmanaged =>
        typeof(T) == typeof(float) ? Vector.WidenUpper(Vector.Load((float*)x)) : Vector.Load((double*)x + Vector<double>.Count);
}
