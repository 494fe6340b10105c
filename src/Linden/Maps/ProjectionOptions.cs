namespace Linden;

/// <summary>Settings for making a <see cref="Projection"/> that most callers leave alone.</summary>
public sealed record ProjectionOptions
{
    /// <summary>Threads to use while making the map; 0 means one for each core. The map does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>For the sparse method, the non-zeros s in each column, from 1 to k. By default min(k, ⌈2√k⌉).</summary>
    public int? NonZeros { get; init; }

    internal static ProjectionOptions Default { get; } = new();

    internal InstructionSet InstructionSet { get; init; } = Processor.Best;

    /// <summary>A larger matrix of independent entries is made again from the seed, block by block, on each call.</summary>
    internal long MaxEntriesKept { get; init; } = 1 << 26;
}
