namespace Linden;

/// <summary>
/// What an <see cref="OutputForm"/> did to some images. Sums of counts and maxima, so the order of adding is of no account.
/// </summary>
internal readonly record struct OutputTally
{
    /// <summary>The images that could not be normalised.</summary>
    public long ZeroRows { get; init; }

    /// <summary>The values beyond int8's range.</summary>
    public long Clipped { get; init; }

    /// <summary>The images that were not zero until they were rounded.</summary>
    public long VanishedRows { get; init; }

    /// <summary>The farthest that rounding and clipping moved an image.</summary>
    public double MaxShift { get; init; }

    /// <summary>The same, as a share of the image's length.</summary>
    public double MaxRelativeShift { get; init; }

    /// <summary>The first row with a value beyond float16's range.</summary>
    public int? OverflowRow { get; init; }

    public OutputTally Add(OutputTally other) => new()
    {
        ZeroRows = ZeroRows + other.ZeroRows,
        Clipped = Clipped + other.Clipped,
        VanishedRows = VanishedRows + other.VanishedRows,
        MaxShift = Math.Max(MaxShift, other.MaxShift),
        MaxRelativeShift = Math.Max(MaxRelativeShift, other.MaxRelativeShift),
        OverflowRow = OverflowRow ?? other.OverflowRow,
    };
}
