namespace Linden;

/// <summary>The threads and the cancellation token of one call.</summary>
internal readonly record struct SearchRun(int Threads, CancellationToken CancellationToken);
