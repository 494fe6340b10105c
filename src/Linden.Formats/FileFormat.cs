namespace Linden.Formats;

/// <summary>Which side columns an output can hold.</summary>
internal enum SideRoom
{
    None,

    /// <summary>Only the id, as the word before each vector.</summary>
    Id,

    /// <summary>All, without types.</summary>
    Text,

    /// <summary>All, with types.</summary>
    Typed,
}

/// <summary>A format's entry in <see cref="FileFormats"/>.</summary>
/// <param name="Name">The value of --format.</param>
/// <param name="Endings">How its files' names end, before any ending of a compression.</param>
/// <param name="Recognises">Whether a file that starts with these bytes, once decompressed, is in this format.</param>
/// <param name="Open">Makes its reader.</param>
internal sealed record FileFormat(
    string Name, string[] Endings, Func<ReadOnlySpan<byte>, bool> Recognises, Func<Source, ReadOptions, VectorReader> Open)
{
    /// <summary>Makes its writer, for a width, if it has one.</summary>
    public Func<OutputFile, int, WriteOptions, VectorWriter>? Create { get; init; }

    /// <summary>Endings that choose this format for an output, but say nothing about an input.</summary>
    public string[] WrittenEndings { get; init; } = [];

    /// <summary>Whether <see cref="Recognises"/> only guesses, so that another format's ending counts for more.</summary>
    public bool IsGuessed { get; init; }

    /// <summary>Whether its reader always knows <see cref="VectorReader.Rows"/>, even from a pipe.</summary>
    public bool StatesRows { get; init; }

    /// <summary>Whether its reader obeys <see cref="ReadOptions.Transpose"/>. The others are transposed from a copy.</summary>
    public bool Transposes { get; init; }

    /// <summary>Whether its reader obeys <see cref="ReadOptions.Columns"/>. The others refuse it.</summary>
    public bool HasColumns { get; init; }

    /// <summary>Whether its writer needs <see cref="WriteOptions.Rows"/> where it cannot seek.</summary>
    public bool StartsWithRows { get; init; }

    public bool IsText { get; init; }

    public SideRoom SideRoom { get; init; }

    /// <summary>The only type of number that its writer takes, if it is so limited.</summary>
    public Precision? OnlyPrecision { get; init; }
}
