namespace Linden;

/// <summary>Three things known of a fitted map, which must not be confused: what was checked, tried, and guaranteed.</summary>
public sealed record FitEvidence
{
    internal FitEvidence()
    {
    }

    /// <summary>The ε that was asked for.</summary>
    public double TargetEpsilon { get; internal init; }

    /// <summary>The rows of the data.</summary>
    public long Rows { get; internal init; }

    /// <summary>The rows of which every pair was checked: all, or a uniform sample.</summary>
    public long CheckedRows { get; internal init; }

    /// <summary>The range of r among those rows, on the map as stored.</summary>
    public RatioRange Checked { get; internal init; }

    /// <summary>Whether the check was made in float64: the data is float64, or has rows too close for float32.</summary>
    public bool CheckedInFloat64 { get; internal init; }

    /// <summary>The dimensions that were learnt from the data. The rest are random.</summary>
    public int LearntDimension { get; internal init; }

    /// <summary>The maps that were tried.</summary>
    public int Draws { get; internal init; }

    /// <summary>The rows that a trial fit of the same shape never saw; 0 if there were too few for a trial.</summary>
    public long TrialRows { get; internal init; }

    /// <summary>The range of r that the trial fit gave those rows.</summary>
    public RatioRange? Trial { get; internal init; }

    /// <summary>
    /// The range that the random part holds for any <see cref="Rows"/> new points, with 99% probability. Null where the
    /// map has no random part, or was refined.
    /// </summary>
    public RatioRange? Guaranteed { get; internal init; }

    /// <summary>What stands behind <see cref="Guaranteed"/>.</summary>
    public Guarantee? Guarantee { get; internal init; }
}
