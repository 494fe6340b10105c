namespace Linden;

/// <summary>How well some rows were coded. For each, x̂ − x has a part along x and a part at right angles, both as shares of ‖x‖.</summary>
/// <param name="MaxKappa">The greatest part at right angles, κ.</param>
/// <param name="MaxBias">The greatest part along the row, which comes from rounding the factors.</param>
/// <param name="UnusualRows">The rows that were coded far worse than those of a learnt book's sample.</param>
internal readonly record struct CodeErrors(double MaxKappa, double MaxBias, long UnusualRows)
{
    public CodeErrors With(CodeErrors other) =>
        new(Math.Max(MaxKappa, other.MaxKappa), Math.Max(MaxBias, other.MaxBias), UnusualRows + other.UnusualRows);
}
