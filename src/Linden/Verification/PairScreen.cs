namespace Linden;

/// <summary>One thread's screen: it settles most pairs from inner products, and has its tally measure the rest.</summary>
internal sealed unsafe class PairScreen<T>(RowSample sample, PairQuestions questions)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Stride = RowSample.MaxRows;
    private const int Words = Stride / 64;

    // A pair must beat an extreme by this much to be measured. Otherwise an isometry would have every pair measured.
    private const double Tie = 1e-9;

    private readonly AlignedArray<T> _products = new((2 * Stride * Stride) + Stride);
    private readonly double _unit = sample.RatioUnit;

    public PairTally Tally { get; } = new(questions, sample.RatioUnit);

    /// <summary>A pair is measured exactly if the error bound of its ratio exceeds this.</summary>
    private static double Tolerance => typeof(T) == typeof(float) ? 2e-3 : 1e-5;

    /// <summary>Takes every pair of a left row and a right one; where the chunks hold the same rows, each pair once.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Compare(Chunk<T> left, Chunk<T> right, bool same)
    {
        T* products = _products.Pointer, imageProducts = products + (Stride * Stride);
        left.Rows.Products(right.Rows, products, Stride);
        left.Images.Products(right.Images, imageProducts, Stride);
        ulong* bits = stackalloc ulong[3 * Words];
        ScreenState<T> state = Begin(right, bits);
        (ScreenFigures<T> leftRows, ScreenFigures<T> leftImages) = (left.RowFigures, left.ImageFigures);
        state.Ratios = imageProducts + (Stride * Stride);
        for (int row = 0; row < left.Count; row++)
        {
            state.Columns = same ? row : right.Count;
            state.Gain = left.Gains[row];
            state.Rows.SetRow(leftRows, row, products + (row * Stride));
            state.Images.SetRow(leftImages, row, imageProducts + (row * Stride));
            Processor.Best.Run<T, PairScreenKernel<T>>(new(&state));
            long measured = Tally.Measured;
            Count(state, left, row, right);
            if (Tally.Measured != measured)
            {
                SetCuts(ref state);
            }
        }

        GC.KeepAlive(left);
        GC.KeepAlive(right);
    }

    private ScreenState<T> Begin(Chunk<T> right, ulong* bits)
    {
        double minDistance = questions.ImageNoise / questions.NegligibleNoise * sample.RowFrame.Scale;
        var state = new ScreenState<T>
        {
            Rows = new() { Right = right.RowFigures },
            Images = new() { Right = right.ImageFigures },
            RightGains = right.Gains,
            Detailed = questions.Detailed,
            MinSquare = T.CreateTruncating(minDistance * minDistance),
            RatioTolerance = T.CreateTruncating(questions.Detailed ? Tolerance : 0.1),
            LengthRounding = T.CreateTruncating(24 * CentredRows<T>.UnitRoundoff),
            MinAllowed = T.CreateTruncating(questions.Allowed.Min / _unit),
            MaxAllowed = T.CreateTruncating(questions.Allowed.Max / _unit),
            Precise = bits,
            Settled = bits + Words,
            Outside = bits + (2 * Words),
        };
        SetCuts(ref state);
        if (questions.Detailed)
        {
            Tally.Histogram.ValueError = 1.01 * Tolerance;
        }

        return state;
    }

    private void SetCuts(ref ScreenState<T> state)
    {
        state.LowCut = T.CreateTruncating(Tally.Lowest.Cut / _unit * (1 - Tie));
        state.HighCut = T.CreateTruncating(Tally.Highest.Cut / _unit * (1 + Tie));
        state.CosineCut = T.CreateTruncating(Tally.CosineError + Tie);
        state.InnerProductCut = T.CreateTruncating(Tally.InnerProductError + Tie);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Count(in ScreenState<T> state, Chunk<T> left, int row, Chunk<T> right)
    {
        Tally.Pairs += state.Columns;
        RatioHistogram? histogram = state.Detailed ? Tally.Histogram : null;
        for (int word = 0, first = 0; first < state.Columns; word++, first += 64)
        {
            ulong present = ulong.MaxValue >> Math.Max(0, first + 64 - state.Columns), precise = state.Precise[word] & present;
            Tally.Violations += BitOperations.PopCount(state.Settled[word] & state.Outside[word] & present);

            // Count the estimate even for a measured pair, because the set of measured pairs depends on the threads.
            histogram?.AddScaled(state.Ratios + first, precise);
            for (ulong open = present & ~state.Settled[word]; open != 0; open &= open - 1)
            {
                int bit = BitOperations.TrailingZeroCount(open);
                Tally.Measure(left[row], right[first + bit], inHistogram: ((precise >> bit) & 1) != 0);
            }
        }
    }
}
