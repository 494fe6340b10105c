namespace Linden;

/// <summary>Settings for a <see cref="SearchIndex"/>.</summary>
public sealed record SearchOptions
{
    internal const int DefaultTop = 10;
    internal const double DefaultRecall = 0.99;

    /// <summary>What makes a row near.</summary>
    public Metric Metric { get; init; }

    /// <summary>The neighbours that each query will ask for. The index is tuned for this many, and for at least 10.</summary>
    public int Top { get; init; } = DefaultTop;

    /// <summary>The share of the true neighbours to aim at. 1 means exact search.</summary>
    public double Recall { get; init; } = DefaultRecall;

    /// <summary>Whether to compare every row in full, and not project at all.</summary>
    public bool Exact { get; init; }

    /// <summary>The width of reduced vectors, to be scanned in place of codes.</summary>
    public int? OutputDimension { get; init; }

    /// <summary>The map that makes such vectors. With a width alone, the rows' principal directions do.</summary>
    public Projection? Projection { get; init; }

    /// <summary>Typical queries, dense, to tune on and to measure with. By default the rows themselves stand in.</summary>
    public ReadOnlyMemory<float> SampleQueries { get; init; }

    /// <summary>How many queries there will be in all. For few, exact search is faster than building. By default, many.</summary>
    public long? ExpectedQueries { get; init; }

    /// <summary>Chooses the samples and any random map.</summary>
    public ulong Seed { get; init; }

    /// <summary>The most threads to use for building; 0 means one for each core. The result does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Stops the building with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }
}
