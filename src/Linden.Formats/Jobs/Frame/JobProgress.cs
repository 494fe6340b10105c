namespace Linden.Formats;

/// <summary>How far a job's current stage has come.</summary>
public sealed class JobProgress
{
    internal JobProgress(string activity, long done, long? total, string unit, string? status) =>
        (Activity, Done, Total, Unit, Status) = (activity, done, total, unit, status);

    /// <summary>The stage, such as "Reading".</summary>
    public string Activity { get; }

    /// <summary>The units done; 0 when the stage begins.</summary>
    public long Done { get; }

    /// <summary>All the units, or null if that is not known.</summary>
    public long? Total { get; }

    /// <summary>What is counted, such as "row".</summary>
    public string Unit { get; }

    /// <summary>What a stage without a total has found so far, or null.</summary>
    public string? Status { get; }
}
