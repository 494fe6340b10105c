namespace Linden;

/// <summary>Settings for making a <see cref="Codec"/>.</summary>
public sealed record CodecOptions
{
    /// <summary>What will make a row near. Under <see cref="Metric.Cosine"/>, rows are coded at length 1.</summary>
    public Metric Metric { get; init; }

    /// <summary>
    /// The kind that <see cref="Codec.Learn(RowSource, int, CodecOptions?)"/> makes. By default a trial picks the better.
    /// </summary>
    public CodeKind? Codes { get; init; }

    /// <summary>The rotation of random codes: hadamard, the default, or orthogonal, which is slower and has an exact law.</summary>
    public ProjectionMethod? Method { get; init; }

    /// <summary>Chooses the rotations and the sample.</summary>
    public ulong Seed { get; init; }

    /// <summary>The most threads to learn with; 0 means one for each core. The result does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Stops the learning with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Called after each step of learning that leaves large arrays behind.</summary>
    internal Action? AfterStep { get; init; }
}
