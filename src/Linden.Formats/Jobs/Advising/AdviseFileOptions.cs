namespace Linden.Formats;

/// <summary>Settings for <see cref="VectorFiles.Advise"/>.</summary>
public sealed record AdviseFileOptions : JobOptions
{
    /// <summary><c>--queries</c>: a file of typical queries, read as the input is. By default some rows are held out.</summary>
    public string? Queries { get; init; }

    /// <summary><c>--metric</c>: what makes a row near. By default <see cref="Metric.L2"/>.</summary>
    public Metric? Metric { get; init; }

    /// <summary><c>--top</c>: see <see cref="AdviceOptions.Top"/>.</summary>
    public int? Top { get; init; }

    /// <summary><c>--recall</c>: see <see cref="AdviceOptions.Recall"/>.</summary>
    public double? Recall { get; init; }

    /// <summary><c>--seed</c>: see <see cref="AdviceOptions.Seed"/>.</summary>
    public ulong Seed { get; init; }

    /// <summary><c>--report</c>: where to write a page with the curves.</summary>
    public string? ReportPath { get; init; }

    internal override void Validate()
    {
        base.Validate();
        OptionChecks.NotEmpty(Queries);
        OptionChecks.Defined(Metric);
        OptionChecks.AtLeast(Top, 1);
        OptionChecks.Fraction(Recall);
        OptionChecks.NotEmpty(ReportPath);
    }
}
