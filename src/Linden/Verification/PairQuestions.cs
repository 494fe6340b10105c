namespace Linden;

/// <summary>What a scan of pairs is to find.</summary>
internal sealed record PairQuestions
{
    /// <summary>Ratios outside this range count as violations.</summary>
    public RatioRange Allowed { get; init; } = new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>How many pairs to keep at each end.</summary>
    public int Worst { get; init; } = 10;

    /// <summary>Whether to measure the histogram, inner products and cosines too.</summary>
    public bool Detailed { get; init; }

    /// <summary>How far rounding may move the distance between two images. Ratios are widened by it where that matters.</summary>
    public double ImageNoise { get; init; }

    /// <summary>Image noise below this share of a pair's distance is ignored, so the caller must leave that margin.</summary>
    public double NegligibleNoise { get; init; } = 1;

    /// <summary>Ends the scan early when it returns true for any one thread's findings.</summary>
    public Func<PairTally, bool>? Hopeless { get; init; }
}
