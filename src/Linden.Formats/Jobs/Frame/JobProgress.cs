namespace Linden.Formats;

/// <summary>How far a job's current stage has come.</summary>
/// <param name="Activity">The stage, such as "Reading".</param>
/// <param name="Done">The units done; 0 when the stage begins.</param>
/// <param name="Total">All the units, or null if that is not known.</param>
/// <param name="Unit">What is counted, such as "row".</param>
/// <param name="Status">What a stage without a total has found so far, or null.</param>
public sealed record JobProgress(string Activity, long Done, long? Total, string Unit, string? Status);
