namespace Linden.Formats;

/// <summary>How to write a file of vectors.</summary>
public sealed record WriteOptions
{
    /// <summary><c>--output-format</c>: the format's name. By default the extension decides; without one it is "npy".</summary>
    public string? Format { get; init; }

    /// <summary>The number of rows to come. word2vec needs it, and so does .npy if it is gzipped or goes to a pipe.</summary>
    public long? Rows { get; init; }

    /// <summary><c>--dtype</c>: the type of the numbers. By default <see cref="Precision.Float32"/>.</summary>
    public Precision Precision { get; init; }

    /// <summary>The name of a text column for the ids that come with the rows; by default none.</summary>
    public string? IdColumn { get; init; }

    /// <summary><c>--keep-formulas</c>: in CSV, put no apostrophe before text that a spreadsheet would run.</summary>
    public bool KeepFormulas { get; init; }

    /// <summary>The side columns that each batch brings.</summary>
    internal TableLayout Layout { get; init; } = TableLayout.Bare;

    /// <summary>For a text table: the names of the vector's columns, in place of numbered ones.</summary>
    internal IReadOnlyList<string>? DimensionNames { get; init; }

    /// <summary>For a text table with one number a row: the name of its column, in place of a vector.</summary>
    internal string? ScalarName { get; init; }

    /// <summary>Whether the batches' float64 numbers are whole, and go to .npy as int64.</summary>
    internal bool WholeNumbers { get; init; }

    /// <summary>The type that the batches' numbers have been rounded to, and that a binary file stores.</summary>
    internal NarrowType NarrowType { get; init; }

    /// <summary>Whether Arrow is written as a stream, whatever the file's name.</summary>
    internal bool AsStream { get; init; }

    /// <summary>The format that the rows came from.</summary>
    internal string? InputFormat { get; init; }
}
