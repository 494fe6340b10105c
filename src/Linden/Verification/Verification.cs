using static System.FormattableString;

namespace Linden;

/// <summary>
/// What a map did to a set of rows: the ratio r = ‖x′ − y′‖²/‖x − y‖² of every pair, and its effect on inner products,
/// angles and neighbours. The images may come from any tool. A figure that has nothing to measure is NaN.
/// </summary>
/// <example>
/// <code>
/// Verification check = Verification.Of&lt;float&gt;(rows, 1536, images, 256, new VerifyOptions { Epsilon = 0.5 });
/// Console.WriteLine($"r from {check.MinRatio} to {check.MaxRatio}; {check.Violations} pairs outside");
/// </code>
/// </example>
public sealed unsafe partial class Verification
{
    private readonly PairTally _tally;

    internal Verification(RowSource original, RowSource projected, bool exhaustive, double? epsilon, PairTally tally)
    {
        (Rows, InputDimension, OutputDimension) = (original.Rows, original.Width, projected.Width);
        (Exhaustive, TargetEpsilon, _tally) = (exhaustive, epsilon, tally);
        Violations = epsilon is null ? null : tally.Violations;
        (MostShrunk, MostStretched) = (tally.Lowest.Sorted(), tally.Highest.Sorted());
    }

    /// <summary>The number of rows.</summary>
    public long Rows { get; }

    /// <summary>The width of the original rows.</summary>
    public long InputDimension { get; }

    /// <summary>The width of their images.</summary>
    public long OutputDimension { get; }

    /// <summary>The tolerance that <see cref="VerifyOptions.Epsilon"/> gave, if any.</summary>
    public double? TargetEpsilon { get; }

    /// <summary>Whether every pair was checked. If not, a pair outside the sample may be worse than any in it.</summary>
    public bool Exhaustive { get; }

    /// <summary>The unordered pairs that were checked, duplicates included.</summary>
    public long Pairs => _tally.Pairs;

    /// <summary>The pairs of equal rows. They have no ratio.</summary>
    public long DuplicatePairs => _tally.Duplicates;

    /// <summary>The pairs of equal rows whose images differ by more than rounding, 1e-5 of their length.</summary>
    public long SplitDuplicatePairs => _tally.SplitDuplicates;

    /// <summary>Of those, the pair whose images are farthest apart.</summary>
    public PairRatio? WorstSplitDuplicate => _tally.WorstSplit;

    /// <summary>The exact number of pairs with r outside 1 ± <see cref="VerifyOptions.Epsilon"/>; null without one.</summary>
    public long? Violations { get; }

    /// <summary>
    /// Whether no pair is outside <see cref="VerifyOptions.Epsilon"/>, and no equal rows have different images; null without an ε.
    /// </summary>
    public bool? Holds => Violations is null ? null : Violations == 0 && SplitDuplicatePairs == 0;

    /// <summary>The least r, within 1e-6 (relative) of plain differences in float64.</summary>
    public double MinRatio => MostShrunk.Count > 0 ? MostShrunk[0].Ratio : double.NaN;

    /// <summary>The greatest r, to the same accuracy.</summary>
    public double MaxRatio => MostStretched.Count > 0 ? MostStretched[0].Ratio : double.NaN;

    /// <summary>The largest |r − 1|.</summary>
    public double Epsilon => Math.Max(1 - MinRatio, MaxRatio - 1);

    /// <summary>The bi-Lipschitz distortion, √(greatest r / least r).</summary>
    public double Distortion => Math.Sqrt(MaxRatio / MinRatio);

    /// <summary>Up to ten pairs with the least r, the worst first.</summary>
    public IReadOnlyList<PairRatio> MostShrunk { get; }

    /// <summary>Up to ten pairs with the greatest r, the worst first.</summary>
    public IReadOnlyList<PairRatio> MostStretched { get; }

    /// <summary>Of those pairs, the worst whose rows are so close that the rounding of their images accounts for its r.</summary>
    public PairRatio? WorstRoundedPair { get; private set; }

    /// <summary>Every pair that a report may name.</summary>
    internal IEnumerable<PairRatio> NamedPairs =>
    [
        .. MostShrunk,
        .. MostStretched,
        .. WorstSplitDuplicate is { } split ? [split] : Array.Empty<PairRatio>(),
        .. WorstRoundedPair is { } rounded ? [rounded] : Array.Empty<PairRatio>(),
    ];

    /// <summary>A bound on the relative error of <see cref="Quantile"/> among the pairs checked, within 1e±37 of a typical r.</summary>
    public double QuantileError => _tally.Histogram.RelativeError;

    /// <summary>The largest |⟨x′,y′⟩ − ⟨x,y⟩|/(‖x‖·‖y‖) of a pair of non-zero rows.</summary>
    public double InnerProductError => _tally.InnerProductError < 0 ? double.NaN : _tally.InnerProductError;

    /// <summary>The largest change in the cosine of a pair of non-zero rows. An image of zero has cosine 0.</summary>
    public double CosineError => _tally.CosineError < 0 ? double.NaN : _tally.CosineError;

    /// <summary>The number of angles, in triangles of rows, that were sampled.</summary>
    public int SampledAngles { get; internal init; }

    /// <summary>The largest change in a sampled angle, in degrees.</summary>
    public double MaxAngleErrorDegrees { get; internal init; }

    /// <summary>The mean change in the sampled angles, in degrees.</summary>
    public double MeanAngleErrorDegrees { get; internal init; }

    /// <summary>The number of rows that were sampled as queries.</summary>
    public int RecallQueries { get; internal init; }

    /// <summary>The share of a query's ten nearest images that are among its ten nearest rows, ties included.</summary>
    public double RecallAt10 { get; internal init; }

    /// <summary>What made a row near, for that recall.</summary>
    public Metric Metric { get; internal init; }

    /// <summary>Whether the images of <see cref="WorstRoundedPair"/> are float32, so that float64 would keep it.</summary>
    internal bool IsRoundedToFloat32 { get; private set; }

    /// <summary>Up to 2,000 random pairs of distinct rows, for plotting.</summary>
    internal IReadOnlyList<PairRatio> Scatter { get; init; } = [];

    /// <summary>Compares dense rows with their images.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="original">The rows, one after another.</param>
    /// <param name="inputDimension">Their width.</param>
    /// <param name="projected">Their images, in the same order.</param>
    /// <param name="outputDimension">The images' width.</param>
    /// <param name="options">The tolerance, sampling and threads.</param>
    /// <exception cref="ArgumentException">The numbers of rows differ, or a number is not finite.</exception>
    public static Verification Of<T>(
        ReadOnlySpan<T> original, long inputDimension, ReadOnlySpan<T> projected, long outputDimension, VerifyOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        fixed (T* images = projected)
        {
            RowSource source = ImagesAt(images, projected.Length, outputDimension);
            return MemoryRows<T>.WhilePinned(original, inputDimension, rows => Of(rows, source, options));
        }
    }

    /// <summary>Compares sparse rows with their dense images.</summary>
    /// <inheritdoc cref="Of{T}(ReadOnlySpan{T}, long, ReadOnlySpan{T}, long, VerifyOptions?)"/>
    public static Verification Of<T>(
        SparseRows<T> original, long inputDimension, ReadOnlySpan<T> projected, long outputDimension, VerifyOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        fixed (T* images = projected)
        {
            RowSource source = ImagesAt(images, projected.Length, outputDimension);
            return MemoryRows<T>.WhilePinned(original, inputDimension, rows => Of(rows, source, options));
        }
    }

    /// <summary>The r that this share of the pairs do not exceed, to within <see cref="QuantileError"/>.</summary>
    /// <param name="probability">From 0 to 1.</param>
    public double Quantile(double probability) =>
        probability is not (>= 0 and <= 1) ? throw new ArgumentOutOfRangeException(nameof(probability))
        : MostShrunk.Count == 0 ? double.NaN
        : probability == 0 ? MinRatio
        : probability == 1 ? MaxRatio
        : Math.Clamp(_tally.Histogram.Quantile(probability), MinRatio, MaxRatio);

    /// <summary>Compares the rows of a source with their images.</summary>
    /// <param name="original">The rows.</param>
    /// <param name="projected">Their images, in the same order.</param>
    /// <param name="options">The tolerance, sampling and threads.</param>
    /// <exception cref="ArgumentException">The numbers of rows differ, or a number is not finite.</exception>
    public static Verification Of(RowSource original, RowSource projected, VerifyOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(original);
        ArgumentNullException.ThrowIfNull(projected);
        options ??= new VerifyOptions();
        original.Validate("the original", options.Threads);
        projected.Validate("the projection", options.Threads);
        if (original.Rows != projected.Rows)
        {
            throw new ArgumentException(
                Invariant($"The original has {original.Rows:N0} rows, but the projection has {projected.Rows:N0}."));
        }

        return options.Epsilon is not (null or >= 0) || options.SamplePairs < 1
            ? throw new ArgumentException("Epsilon must not be negative, and a sample needs at least one pair.", nameof(options))
            : Verifier.Run(original, projected, options).WithRounding(original, projected, options.Epsilon);
    }

    /// <summary>Pairs in equal bins of r; outliers count in the end bins. Counts are interpolated, so fractional.</summary>
    internal double[] Histogram(double low, double high, int bins) => _tally.Histogram.Rebin(low, high, bins, MinRatio, MaxRatio);

    private Verification WithRounding(RowSource original, RowSource projected, double? epsilon)
    {
        foreach (PairRatio pair in MostStretched.Concat(MostShrunk).OrderByDescending(pair => Math.Abs(pair.Ratio - 1)))
        {
            RowBlock rows = new RowBlock(original).Add(original, [pair.First, pair.Second]);
            bool isNarrow = ImageRounding.AreFloat32(new RowBlock(projected).Add(projected, [pair.First, pair.Second]).AllValues);
            if (ImageRounding.Explains(pair.Distance, pair.ProjectedDistance, Math.Max(rows.Length(0), rows.Length(1)), epsilon, isNarrow))
            {
                (WorstRoundedPair, IsRoundedToFloat32) = (pair, isNarrow);
                break;
            }
        }

        return this;
    }

    private static MemoryRows<T> ImagesAt<T>(T* images, int numbers, long width)
        where T : unmanaged, IFloatingPointIeee754<T> => new(new(images), Spans.WholeRows(numbers, width), width);
}
