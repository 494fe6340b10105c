namespace Linden.Formats;

/// <summary>Settings for <see cref="VectorFiles.Fit"/>.</summary>
public sealed record FitFileOptions : JobOptions
{
    /// <summary><c>--eps</c>: keep every squared distance of these vectors within this share.</summary>
    public double? Epsilon { get; init; }

    /// <summary><c>--dim</c>: learn the best map of this width for nearest neighbours.</summary>
    public int? OutputDimension { get; init; }

    /// <summary><c>--recall</c>: learn the narrowest map whose images give this share of the true neighbours.</summary>
    public double? Recall { get; init; }

    /// <summary><c>--metric</c>: what makes a row near; by default L2.</summary>
    public Metric? Metric { get; init; }

    /// <summary><c>--queries</c>: the path of queries to measure recall with. By default, some rows are held out.</summary>
    public string? Queries { get; init; }

    /// <summary><c>--top</c>: see <see cref="NeighbourFitOptions.Top"/>.</summary>
    public int? Top { get; init; }

    /// <summary><c>--method</c>: see <see cref="FitOptions.Method"/>.</summary>
    public ProjectionMethod? Method { get; init; }

    /// <summary><c>--refine</c>: see <see cref="FitOptions.Refine"/>.</summary>
    public bool Refine { get; init; }

    /// <summary><c>--seed</c>: chooses the sample and the random draws.</summary>
    public ulong Seed { get; init; }

    /// <summary><c>--max-rows</c>: see <see cref="FitOptions.MaxRows"/>.</summary>
    public int? MaxRows { get; init; }

    /// <summary><c>--dtype</c>: the type that the map must hold in. By default the smaller that holds the input.</summary>
    public Precision? Precision { get; init; }

    internal override void Validate()
    {
        base.Validate();
        OptionChecks.Fraction(Epsilon);
        OptionChecks.AtLeast(OutputDimension, 1);
        OptionChecks.Fraction(Recall);
        OptionChecks.Defined(Metric);
        OptionChecks.NotEmpty(Queries);
        OptionChecks.AtLeast(Top, 1);
        OptionChecks.Defined(Method);
        OptionChecks.AtLeast(MaxRows, 2);
        OptionChecks.Defined(Precision);
    }
}
