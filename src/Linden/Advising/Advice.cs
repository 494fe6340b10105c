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

    /// <summary>The rows that the curves' queries searched: all, or a sample. See <see cref="AdvicePoint.Sampled"/>.</summary>
    public long SearchedRows { get; internal init; }

    /// <summary>One curve for each choice that applies to these rows.</summary>
    public IReadOnlyList<AdviceCurve> Curves { get; internal init; } = [];

    /// <summary>The fewest dimensions that reach the target, for vectors that go into another program; null if all are needed.</summary>
    public AdviceAnswer? FewestDimensions { get; internal init; }

    /// <summary>The fewest bytes that reach the target; null if nothing smaller than the rows themselves does.</summary>
    public AdviceAnswer? FewestBytes { get; internal init; }

    /// <summary>Sentences on how recall was measured, which way it errs, and which choices were left out.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The form that <see cref="InputBytes"/> counts, such as "sparse float32".</summary>
    internal string InputForm { get; init; } = "float32";

    /// <summary>
    /// Measures every choice on some rows. The answers are those that fitting and compressing for a recall come to, unless a
    /// simpler choice does better. Rows are streamed, so memory does not grow with them.
    /// </summary>
    /// <param name="rows">Dense or sparse rows.</param>
    /// <param name="options">The metric, the recall to reach, and more.</param>
    /// <param name="queries">Typical queries. By default some rows are held out of the learning, and serve as queries.</param>
    /// <exception cref="ArgumentException">A row is not finite, there are too few rows, or an option is out of range.</exception>
    public static Advice Of(RowSource rows, AdviceOptions? options = null, RowSource? queries = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        options ??= new();
        Require.Fraction(options.Recall, "The recall", nameof(options));
        return Enum.IsDefined(options.Metric)
            ? new Adviser(rows.Validate("the rows", options.Threads), queries?.Validate("the queries", options.Threads), options).Run()
            : throw new ArgumentException("The metric is not one that Linden has.");
    }
}
