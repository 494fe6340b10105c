namespace Linden;

/// <summary>Settings for fitting a <see cref="Projection"/> to data.</summary>
public sealed record FitOptions
{
    internal const int DefaultMaxRows = 20_000;

    /// <summary>Draw and check maps of this method. By default, principal directions with a random remainder.</summary>
    public ProjectionMethod? Method { get; init; }

    /// <summary>Reduce k further by adjusting the map against its worst pairs. Nothing is then guaranteed for new points.</summary>
    public bool Refine { get; init; }

    /// <summary>Chooses the sample and the random draws.</summary>
    public ulong Seed { get; init; }

    /// <summary>With more rows than this, or than memory allows, the fit uses and checks only a sample.</summary>
    public int MaxRows { get; init; } = DefaultMaxRows;

    /// <summary>The maximum number of threads; 0 means one for each core. The map does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Receives, after each map is tried, the smallest dimension that has held so far (0 if none has).</summary>
    internal Action<int>? Tried { get; init; }
}
