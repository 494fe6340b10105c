namespace Linden.Cli;

/// <summary>Options that every command which makes a plan shares.</summary>
internal static class PlanOptions
{
    public static Setting<Preserve> Preserve() =>
        OptionTypes.Choice<Preserve>("--preserve", "What the promise is about; by default distances.");

    public static Setting<long> Points() => OptionTypes.Count(
        "--points", "N", "How many vectors the promise must cover, later queries included. [default: the input's]", least: 2);

    public static Setting<long> Rank(string byDefault = "") => OptionTypes.Count(
        "--rank", "R", $"For --preserve subspace, in place of --points: the dimension of the subspace.{byDefault}");

    /// <summary>Its value always fits an int.</summary>
    public static Setting<long> NonZeros() => OptionTypes.Count(
        "--nonzeros",
        "S",
        "For the sparse method, the non-zeros in each column. Fewer are faster, but may need more dimensions. [default: 2√K]",
        most: int.MaxValue);
}
