namespace Linden;

/// <summary>What one call gives to every step of its work.</summary>
internal readonly record struct SearchRun(int Threads, CancellationToken CancellationToken)
{
    /// <summary>A bit for each row that exact search must not return, which may stop short of the last rows; or null.</summary>
    public ulong[]? Barred { get; init; }
}
