namespace Linden;

/// <summary>
/// How small some rows can go while a search still finds the same neighbours: recall against size, for each way to do it.
/// </summary>
public sealed partial class Advice
{
    internal Advice()
    {
    }

    /// <summary>The number of rows.</summary>
    public long Rows { get; internal init; }

    /// <summary>Their width.</summary>
    public long InputDimension { get; internal init; }

    /// <summary>The size of a row as it is. For sparse rows it is the mean, with an index for each non-zero.</summary>
    public double InputBytes { get; internal init; }

    /// <summary>What makes a row near.</summary>
    public Metric Metric { get; internal init; }

    /// <summary>The neighbours that recall counts.</summary>
    public int Top { get; internal init; }

    /// <summary>The recall that the answers reach.</summary>
    public double TargetRecall { get; internal init; }

    /// <summary>The queries that the curves were measured with. They took no part in the learning.</summary>
    public int Queries { get; internal init; }

    /// <summary>The rows that the curves' queries searched: all, or a sample. See <see cref="AdvicePoint.IsSampled"/>.</summary>
    public long SearchedRows { get; internal init; }

    /// <summary>One curve for each choice that applies to these rows.</summary>
    public IReadOnlyList<AdviceCurve> Curves { get; internal init; } = [];

    /// <summary>The fewest dimensions that reach the target, for vectors that go into another program; null if all are needed.</summary>
    public AdviceAnswer? FewestDimensions { get; internal init; }

    /// <summary>The fewest bytes that reach the target; null if nothing smaller than the rows themselves does.</summary>
    public AdviceAnswer? FewestBytes { get; internal init; }

    /// <summary>Sentences on how recall was measured, which way it errs, and which choices were left out.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];
}
