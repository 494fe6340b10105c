namespace Linden;

/// <summary>How a recipe's vectors were taken from their file.</summary>
public sealed record RecipeInput
{
    /// <summary>The names of the columns that made the vector, in order; null where they had none.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>Which of a file's arrays held the vectors, such as "layers/counts", where <see cref="Columns"/> does not say.</summary>
    internal string? ArrayName { get; init; }

    /// <summary>The number that a sparse text file gave its first column, 0 or 1; null for other input.</summary>
    public int? IndexBase { get; init; }

    /// <summary>Whether the file's columns, and not its rows, were the vectors.</summary>
    public bool Transposed { get; init; }
}
