namespace Linden;

/// <summary>What was measured of a map that was learnt for nearest neighbours. Such a map promises no ε.</summary>
public sealed record NeighbourEvidence
{
    internal NeighbourEvidence()
    {
    }

    /// <summary>The metric that the map was learnt for, which is to be used on its images too.</summary>
    public Metric Metric { get; internal init; }

    /// <summary>The neighbours of each query that recall counts.</summary>
    public int Top { get; internal init; }

    /// <summary>The recall that was asked for; null if a dimension was.</summary>
    public double? TargetRecall { get; internal init; }

    /// <summary>The share of the true neighbours that exact search of the images found, with no re-ranking.</summary>
    public double Recall { get; internal init; }

    /// <summary>The standard error of <see cref="Recall"/>, from its spread over the queries.</summary>
    public double StandardError { get; internal init; }

    /// <summary>The queries that it was measured with. They took no part in learning the directions.</summary>
    public int Queries { get; internal init; }

    /// <summary>The rows of the data.</summary>
    public long Rows { get; internal init; }

    /// <summary>The rows that were searched. If they are fewer than <see cref="Rows"/>, expect a lower recall among all.</summary>
    public long SearchedRows { get; internal init; }

    /// <summary>The dimensions that were learnt from the data. The rest are random.</summary>
    public int LearntDimension { get; internal init; }
}
