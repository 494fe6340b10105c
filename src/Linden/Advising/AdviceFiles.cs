namespace Linden;

/// <summary>The files that an advice is about, and how they were read.</summary>
internal sealed record AdviceFiles(string Input)
{
    public string? Queries { get; init; }

    /// <summary>The options that make another command read the input the same way.</summary>
    public IReadOnlyList<string> Reading { get; init; } = [];

    /// <summary>Whether the rows have ids or labels, for which a .npy file has no place.</summary>
    public bool HasOtherColumns { get; init; }
}
