namespace Linden;

/// <summary>Settings for a <see cref="Verification"/> or a <see cref="CodeVerification"/>.</summary>
public sealed record VerifyOptions
{
    /// <summary>Count the pairs whose r is outside 1 ± this; for codes, those whose error is above it.</summary>
    public double? Epsilon { get; init; }

    /// <summary>The number of pairs to sample, independently. If the rows have no more pairs than this, all are checked.</summary>
    public long? SamplePairs { get; init; }

    /// <summary>What makes a row near, for the recall. By default L2. Codes have their own metric, which this may only repeat.</summary>
    public Metric? Metric { get; init; }

    /// <summary>Chooses the sampled pairs, triangles and queries.</summary>
    public ulong Seed { get; init; }

    /// <summary>The maximum number of threads; 0 means one for each core. The result does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Receives the number of pairs checked since the last call, from any thread.</summary>
    internal Action<long>? Advance { get; init; }

    /// <summary>The memory for rows that are held while the others stream past.</summary>
    internal long ResidentBytes { get; init; } = 128 << 20;
}
