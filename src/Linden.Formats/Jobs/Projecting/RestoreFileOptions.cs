namespace Linden.Formats;

/// <summary>Settings for <see cref="VectorFiles.Restore"/>.</summary>
public sealed record RestoreFileOptions : VectorJobOptions
{
    /// <summary><c>--using</c>: for projected vectors, the path of their map's recipe. A .linden file needs none.</summary>
    public string? Using { get; init; }

    internal override void Validate()
    {
        base.Validate();
        OptionChecks.NotEmpty(Using);
    }
}
