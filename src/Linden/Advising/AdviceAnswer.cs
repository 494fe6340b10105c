namespace Linden;

/// <summary>The smallest size that reaches a recall, and how to get it.</summary>
public sealed record AdviceAnswer
{
    internal AdviceAnswer(AdvicePoint point, long fileBytes) => (Point, FileBytes) = (point, fileBytes);

    /// <summary>The choice, its size and its recall.</summary>
    public AdvicePoint Point { get; }

    /// <summary>The size of all the rows, with a code book if there is one, and without ids or other columns.</summary>
    public long FileBytes { get; }

    /// <summary>The command lines that do it, in order. There are none if the choice needs no Linden.</summary>
    public IReadOnlyList<string> Commands { get; internal init; } = [];

    /// <summary>The size of a learnt map's recipe, which later queries need; 0 for every other choice.</summary>
    public long MapBytes { get; internal init; }
}
