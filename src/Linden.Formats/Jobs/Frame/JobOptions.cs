namespace Linden.Formats;

/// <summary>What every job of <see cref="VectorFiles"/> takes.</summary>
public record JobOptions
{
    /// <summary>How to read the input. The job supplies its threads and its recipe.</summary>
    public ReadOptions Input { get; init; } = new();

    /// <summary><c>--threads</c>: the most threads to use; 0 means one for each core.</summary>
    public int Threads { get; init; }

    /// <summary>Is told when a stage begins and as it advances, from any thread.</summary>
    public IProgress<JobProgress>? Progress { get; init; }

    /// <summary>Gets each of <see cref="JobResult.Notices"/> as it arises, from any thread, even if the job fails later.</summary>
    public Action<string>? OnNotice { get; init; }

    /// <summary>Stops the job with an <see cref="OperationCanceledException"/>, and leaves no output.</summary>
    public CancellationToken CancellationToken { get; init; }

    internal virtual void Validate()
    {
        OptionChecks.AtLeast(Threads, 0);
        ArgumentNullException.ThrowIfNull(Input);
        ArgumentNullException.ThrowIfNull(Input.Columns);
        ArgumentNullException.ThrowIfNull(Input.OtherColumns);
        OptionChecks.AtLeast(Input.InputDimension, 1);
        OptionChecks.AtLeast(Input.HeaderLine, 0);
        OptionChecks.InRange(Input.IndexBase, 0, 1);
    }
}

/// <summary>What the jobs that write rows take.</summary>
public abstract record OutputJobOptions : JobOptions
{
    private protected OutputJobOptions()
    {
    }

    /// <summary><c>--output-format</c>: the format's name. By default the output's extension decides.</summary>
    public string? OutputFormat { get; init; }

    /// <summary><c>--keep-formulas</c>: in CSV, put no apostrophe before text that a spreadsheet would run.</summary>
    public bool KeepFormulas { get; init; }
}

/// <summary>What the jobs that write vectors take.</summary>
public abstract record VectorJobOptions : OutputJobOptions
{
    private protected VectorJobOptions()
    {
    }

    /// <summary><c>--dtype</c>: the type to work and write in. By default the smaller that holds the input.</summary>
    public Precision? Precision { get; init; }

    internal override void Validate()
    {
        base.Validate();
        OptionChecks.Defined(Precision);
    }
}
