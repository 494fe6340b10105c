namespace Linden;

/// <summary>The recall of one choice at one size.</summary>
public sealed record AdvicePoint
{
    internal AdvicePoint(AdviceChoice choice, double bytes, long? dimensions, double recall, double standardError) =>
        (Choice, Bytes, ScannedBytes, OutputDimension, Recall, StandardError) = (choice, bytes, bytes, dimensions, recall, standardError);

    /// <summary>What was done to the rows.</summary>
    public AdviceChoice Choice { get; }

    /// <summary>All that must be kept of a row, the original included if it re-ranks. For sparse rows it is the mean.</summary>
    public double Bytes { get; }

    /// <summary>The part of <see cref="Bytes"/> that a search reads of every row: all of it, unless it re-ranks.</summary>
    public double ScannedBytes { get; internal init; }

    /// <summary>The width of the vectors that result; null for codes.</summary>
    public long? OutputDimension { get; }

    /// <summary>The share of the true neighbours that a search finds.</summary>
    public double Recall { get; }

    /// <summary>The standard error of <see cref="Recall"/>, from its spread over the queries.</summary>
    public double StandardError { get; }

    /// <summary>Whether <see cref="Recall"/> is from a sample of the rows, and so likely to be above the whole file's.</summary>
    public bool Sampled { get; internal init; }
}
