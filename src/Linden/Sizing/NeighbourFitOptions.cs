namespace Linden;

/// <summary>Settings for <see cref="Projection.FitNeighbours"/>. Give one of the dimension and the recall.</summary>
public sealed record NeighbourFitOptions
{
    /// <summary>Learn the best map of this width.</summary>
    public int? OutputDimension { get; init; }

    /// <summary>Learn the narrowest map whose images give this share of the true neighbours, strictly between 0 and 1.</summary>
    public double? Recall { get; init; }

    /// <summary>What makes a row near, among the rows and among their images.</summary>
    public Metric Metric { get; init; }

    /// <summary>The neighbours of each query that recall counts.</summary>
    public int Top { get; init; } = SearchOptions.DefaultTop;

    /// <summary>Chooses the samples and the random part.</summary>
    public ulong Seed { get; init; }

    /// <summary>The maximum number of threads; 0 means one for each core. The map does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Receives the width of each map that was tried.</summary>
    internal Action<int>? Tried { get; init; }
}
