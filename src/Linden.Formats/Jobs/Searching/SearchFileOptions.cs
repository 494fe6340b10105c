namespace Linden.Formats;

/// <summary>Settings for <see cref="VectorFiles.Search"/>. <see cref="JobOptions.Input"/> is for all the vectors.</summary>
public sealed record SearchFileOptions : OutputJobOptions
{
    /// <summary><c>--top</c>: the neighbours to find for each query. By default 10.</summary>
    public int? Top { get; init; }

    /// <summary><c>--metric</c>: what makes a row near. By default <see cref="Metric.L2"/>, or a .linden file's own.</summary>
    public Metric? Metric { get; init; }

    /// <summary><c>--recall</c>: the share of the true neighbours to aim at. By default 0.99.</summary>
    public double? Recall { get; init; }

    /// <summary><c>--exact</c>: whether to compare every row in full.</summary>
    public bool Exact { get; init; }

    /// <summary><c>--dim</c>: scan this many dimensions.</summary>
    public int? OutputDimension { get; init; }

    /// <summary><c>--using</c>: the path of a recipe, whose images are scanned.</summary>
    public string? Using { get; init; }

    /// <summary><c>--seed</c>: chooses the samples.</summary>
    public ulong Seed { get; init; }

    /// <summary><c>--query-column</c>: as <see cref="ReadOptions.Columns"/>, for the queries, where they differ.</summary>
    public IReadOnlyList<string> QueryColumns { get; init; } = [];

    /// <summary><c>--distances</c>: where to write the distances too, as an array.</summary>
    public string? DistancesPath { get; init; }

    /// <summary><c>--rerank</c>: the files or folders that a .linden file was made from, in order. They give true distances.</summary>
    public IReadOnlyList<string> Rerank { get; init; } = [];

    /// <summary><c>--only</c>: the path of a list of the ids that may be returned. Rows without ids go by their numbers.</summary>
    public string? Only { get; init; }

    internal override void Validate()
    {
        base.Validate();
        OptionChecks.AtLeast(Top, 1);
        OptionChecks.Defined(Metric);
        OptionChecks.AtLeast(OutputDimension, 1);
        OptionChecks.NotEmpty(Using);
        OptionChecks.NotEmpty(DistancesPath);
        OptionChecks.NotEmpty(Only);
        ArgumentNullException.ThrowIfNull(QueryColumns);
        ArgumentNullException.ThrowIfNull(Rerank);
        foreach (string path in Rerank)
        {
            ArgumentException.ThrowIfNullOrEmpty(path, nameof(Rerank));
        }

        if (Recall is not (null or (> 0 and <= 1)))
        {
            throw new ArgumentOutOfRangeException(
                nameof(Recall), FormattableString.Invariant($"Recall must be above 0 and at most 1, not {Recall}."));
        }
    }
}
