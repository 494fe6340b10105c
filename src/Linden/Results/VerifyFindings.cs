namespace Linden;

/// <summary>A verification, with what a report needs to say whose it is.</summary>
/// <param name="Result">What was measured.</param>
/// <param name="OriginalName">The original file, as the user named it.</param>
/// <param name="ProjectedName">The projected file.</param>
/// <param name="InputDimension">The original's width.</param>
/// <param name="Dimension">The projection's width.</param>
/// <param name="Epsilon">The tolerance that was asked for, if any.</param>
/// <param name="Recipe">The recipe that made the projection, if it is at hand.</param>
/// <param name="IdOf">A row's id, or null where it has none.</param>
internal sealed record VerifyFindings(
    Verification Result,
    string OriginalName,
    string ProjectedName,
    long InputDimension,
    long Dimension,
    double? Epsilon,
    Recipe? Recipe,
    Func<long, string?> IdOf)
{
    /// <summary>No pair is outside ε. Equal rows whose images differ are outside any ε.</summary>
    public bool Holds => Result.Holds ?? true;

    /// <summary>The pairs that have a ratio: those of rows that differ.</summary>
    public long RatioPairs => Result.Pairs - Result.DuplicatePairs;

    public bool IsOutside(double ratio) => ratio < 1 - Epsilon || ratio > 1 + Epsilon;
}
