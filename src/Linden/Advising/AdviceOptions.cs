namespace Linden;

/// <summary>Settings for <see cref="Advice.Of"/>.</summary>
public sealed record AdviceOptions
{
    /// <summary>What makes a row near.</summary>
    public Metric Metric { get; init; }

    /// <summary>The neighbours that recall counts.</summary>
    public int Top { get; init; } = SearchOptions.DefaultTop;

    /// <summary>The share of the true neighbours that the answers must find: above 0 and below 1.</summary>
    public double Recall { get; init; } = 0.95;

    /// <summary>Chooses the samples, the held-out queries and the random maps.</summary>
    public ulong Seed { get; init; }

    /// <summary>The most threads to use; 0 means one for each core. The result does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Is told, before each step, the steps done, their total and what comes next.</summary>
    internal Action<int, int, string>? OnStep { get; init; }

    /// <summary>The files that the answers' commands name.</summary>
    internal AdviceFiles Files { get; init; } = new("IN");

    /// <summary>The most rows that the curves search, in place of what the budget allows.</summary>
    internal long? MaxCurveRows { get; init; }
}
