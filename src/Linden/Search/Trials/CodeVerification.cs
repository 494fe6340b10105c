using static System.FormattableString;

namespace Linden;

/// <summary>
/// What coding did to some rows. An error is |⟨x̂, q⟩ − ⟨x, q⟩|/(‖x‖·‖q‖), for a coded row x and an original row q, which may be x.
/// Removed rows and rows of zeros are in no pair. A figure that has no pairs or rows to come from is NaN.
/// </summary>
public sealed partial class CodeVerification
{
    private readonly CodeErrorTally _tally;

    private CodeVerification(RowSource original, CodeIndex codes, VerifyOptions options)
    {
        (Codec, Rows, TargetEpsilon, PromisedEpsilon) = (codes.Codec, original.Rows, options.Epsilon, codes.Epsilon);
        var scan = new CodeErrorScan(original, codes, options);
        (_tally, Exhaustive, TypicalError, MismatchedRows) = (scan.Tally, scan.Exhaustive, scan.RootMeanSquare, scan.MismatchedRows);
        Kappas = scan.Kappas;
        IEnumerable<double> kappas = scan.Kappas.Where(kappa => !float.IsNaN(kappa)).Select(kappa => (double)kappa);
        MaxKappa = kappas.DefaultIfEmpty(double.NaN).Max();
        TypicalKappa = Math.Sqrt(kappas.DefaultIfEmpty(double.NaN).Average(kappa => kappa * kappa));

        long[]? among = codes.RemovedRows == 0
            ? null
            : [.. Enumerable.Range(0, (int)Rows).Select(row => (long)row).Where(row => !codes.IsRemoved(row))];
        (RecallAt10, RecallQueries) = MeasuredRecall.Of(original, among, Codec.Metric, options, (rows, top) =>
            codes.Search(new RowBlock(original).Add(original, rows).AsSource(), top, null, options.Threads, options.CancellationToken));
    }

    /// <summary>What coded the rows.</summary>
    public Codec Codec { get; }

    /// <summary>The number of rows, removed ones included.</summary>
    public long Rows { get; }

    /// <summary>The ordered pairs of a coded row and a query that were checked.</summary>
    public long Pairs => _tally.Pairs;

    /// <summary>Whether that is all of them.</summary>
    public bool Exhaustive { get; }

    /// <summary>The worst error.</summary>
    public double Epsilon => Pairs > 0 ? _tally.Worst.Error : double.NaN;

    /// <summary>The coded row that has it.</summary>
    public long? WorstRow => Pairs > 0 ? _tally.Worst.Row : null;

    /// <summary>The row that was its query.</summary>
    public long? WorstQuery => Pairs > 0 ? _tally.Worst.Query : null;

    /// <summary>What the index promises of the worst error: its <see cref="CodeIndex.Epsilon"/>.</summary>
    public double? PromisedEpsilon { get; }

    /// <summary>The root mean square of the errors.</summary>
    public double TypicalError { get; }

    /// <summary>
    /// The law's value for it, κ/√(d − 1), if queries were at right angles to the rows; at other angles it is less.
    /// Null for learnt codes, and for an original that does not match.
    /// </summary>
    public double? PredictedTypicalError => Codec is { Codes: CodeKind.Random, InputDimension: > 1 } && MismatchedRows == 0
        ? TypicalKappa / Math.Sqrt(Codec.InputDimension - 1)
        : null;

    /// <summary>Each row's κ: the part of x̂ − x at right angles to x, over ‖x‖. NaN for a row that is in no pair.</summary>
    public ReadOnlyMemory<float> Kappas { get; }

    /// <summary>The root mean square of κ.</summary>
    public double TypicalKappa { get; }

    /// <summary>The greatest κ.</summary>
    public double MaxKappa { get; }

    /// <summary>
    /// The rows that are over 1.25 times as far from their stored code as from a new one, so they are not what was coded.
    /// </summary>
    public long MismatchedRows { get; }

    /// <summary>The tolerance that was asked for.</summary>
    public double? TargetEpsilon { get; }

    /// <summary>The pairs whose error is above it; null without one.</summary>
    public long? Violations => TargetEpsilon is null ? null : _tally.Violations;

    /// <summary>Whether there is no violation and no mismatched row; null without a tolerance.</summary>
    public bool? Holds => TargetEpsilon is null ? null : _tally.Violations == 0 && MismatchedRows == 0;

    /// <summary>The share of sampled rows' ten nearest other rows that the codes alone find, under the codec's metric.</summary>
    public double RecallAt10 { get; }

    /// <summary>The number of those sampled rows.</summary>
    public int RecallQueries { get; }

    /// <summary>Measures codes against the rows that they were made from. Beyond a few blocks of rows, it needs 4 bytes a row.</summary>
    /// <param name="original">The rows, dense or sparse, in the order in which they were added, removed ones included.</param>
    /// <param name="codes">Their codes, which must not change during the call.</param>
    /// <param name="options">The tolerance, the sample and the threads.</param>
    /// <exception cref="ArgumentException">The rows, the width or the metric are not those of the codes.</exception>
    public static CodeVerification Of(RowSource original, CodeIndex codes, VerifyOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(original);
        ArgumentNullException.ThrowIfNull(codes);
        options ??= new VerifyOptions();
        RequireAlike("The original", original.Rows, original.Width, "the index", codes, options.Metric);
        return options.Epsilon is not (null or >= 0) || options.SamplePairs < 1
            ? throw new ArgumentException("Epsilon must not be negative, and a sample needs at least one pair.", nameof(options))
            : new CodeVerification(original.Validate("the original", options.Threads), codes, options);
    }

    internal static void RequireAlike(string name, long? rows, long width, string codesName, CodeIndex codes, Metric? metric)
    {
        string? fault = width != codes.Codec.InputDimension
            ? Invariant($"{name} has {width:N0} dimensions, but {codesName} is for {codes.Codec.InputDimension:N0}.")
            : rows is not null && rows != codes.Rows
            ? Invariant($"{name} has {rows:N0} rows, but {codesName} has {codes.Rows:N0}. They must be the same rows, in the same order.")
                + (rows < codes.Rows ? " If rows were appended, give them all: as one table, or as a folder of files named in order." : "")
            : metric is { } asked && asked != codes.Codec.Metric
            ? $"The metric of {codesName} is {Wording.Name(codes.Codec.Metric)}, not {Wording.Name(asked)}."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }

    internal double[] Histogram(double high, int bins) => _tally.Rebin(high, bins);
}
