namespace Linden.Formats;

/// <summary>
/// Settings for <see cref="VectorFiles.Verify"/> and <see cref="VectorFiles.VerifyCodes"/>.
/// <see cref="JobOptions.Input"/> is for the original.
/// </summary>
public sealed record VerifyFileOptions : JobOptions
{
    /// <summary>
    /// <c>--eps</c>: count the pairs whose squared distance, or for codes inner product, changed by more than this share.
    /// </summary>
    public double? Epsilon { get; init; }

    /// <summary><c>--sample</c>: check only this many random pairs.</summary>
    public long? SamplePairs { get; init; }

    /// <summary><c>--metric</c>: what makes a row near, for the recall. By default l2, or that of the codes.</summary>
    public Metric? Metric { get; init; }

    /// <summary><c>--seed</c>: chooses the sampled pairs, triangles and queries.</summary>
    public ulong Seed { get; init; }

    /// <summary><c>--report</c>: where to write a page with plots.</summary>
    public string? ReportPath { get; init; }

    /// <summary><c>--using</c>: the recipe of the map. By default the one beside the projected file, if it suits.</summary>
    public string? Using { get; init; }

    /// <summary><c>--projected-column</c>: as <see cref="ReadOptions.Columns"/>, for the projected file.</summary>
    public IReadOnlyList<string> ProjectedColumns { get; init; } = [];

    internal override void Validate()
    {
        base.Validate();
        OptionChecks.Fraction(Epsilon);
        OptionChecks.AtLeast(SamplePairs, 1);
        OptionChecks.NotEmpty(ReportPath);
        OptionChecks.NotEmpty(Using);
        ArgumentNullException.ThrowIfNull(ProjectedColumns);
    }
}
