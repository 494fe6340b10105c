using Linden.Reports;

namespace Linden.Formats;

/// <summary>What <see cref="VectorFiles.Export"/> takes.</summary>
public sealed record ExportFileOptions : JobOptions
{
    /// <summary><c>--output-format</c>: by default the output's extension decides.</summary>
    public ExportFormat? OutputFormat { get; init; }

    /// <summary><c>--dtype</c>: by default float32, or float64 for a fitted map that was checked in float64.</summary>
    public Precision? Precision { get; init; }

    internal override void Validate()
    {
        base.Validate();
        OptionChecks.Defined(OutputFormat);
        OptionChecks.Defined(Precision);
    }
}
