namespace Linden.Formats;

/// <summary>Which side columns an output can hold.</summary>
internal enum SideSupport
{
    None,

    /// <summary>Only the id, as the word before each vector.</summary>
    Id,

    /// <summary>All, without types.</summary>
    Text,

    /// <summary>All, with types.</summary>
    Typed,
}

/// <summary>Whether a format's writer stores integers, as row numbers need.</summary>
internal enum IntegerSupport
{
    None,

    /// <summary>With <see cref="WriteOptions.WholeNumbers"/>.</summary>
    Optional,

    /// <summary>It stores nothing else.</summary>
    Only,
}

/// <summary>The options of <see cref="ReadOptions"/> that only some formats take.</summary>
[Flags]
internal enum FormatOptions
{
    None = 0,
    Header = 1,

    /// <summary>The delimiter and the decimal mark.</summary>
    Delimiter = 2,
    Sheet = 4,
    IndexBase = 8,
    Base64 = 16,
}

/// <summary>All that the rest of Linden knows about a format: its entry in <see cref="FileFormats"/>.</summary>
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

    /// <summary>For a guessed format: recognises a variant of it for certain, whatever the file's ending.</summary>
    public Func<ReadOnlySpan<byte>, bool>? HasSignature { get; init; }

    /// <summary>Whether a file that starts with these bytes is the format's streaming variant, which an output shard keeps.</summary>
    public Func<ReadOnlySpan<byte>, bool>? IsStream { get; init; }

    /// <summary>How to read a folder whose files make one data set in this format. Returns null for any other folder.</summary>
    public Func<string, ReadOptions, FileFormat?>? ForFolder { get; init; }

    public FormatOptions Options { get; init; }

    /// <summary>Whether its reader always knows <see cref="VectorReader.Rows"/>, even from a pipe.</summary>
    public bool StatesRows { get; init; }

    /// <summary>Whether its reader obeys <see cref="ReadOptions.Transpose"/>. The others are transposed from a copy.</summary>
    public bool Transposes { get; init; }

    /// <summary>Whether its reader obeys <see cref="ReadOptions.Columns"/>. The others refuse it.</summary>
    public bool HasColumns { get; init; }

    /// <summary>Whether its writer needs <see cref="WriteOptions.Rows"/> where it cannot seek.</summary>
    public bool StartsWithRows { get; init; }

    public bool IsText { get; init; }

    public SideSupport SideSupport { get; init; }

    public IntegerSupport IntegerSupport { get; init; }

    /// <summary>The only type of number that its writer takes, if it is so limited.</summary>
    public Precision? OnlyPrecision { get; init; }

    /// <summary>Whether its writer stores both narrow types. A text format needs no such word: it spells the rounded values.</summary>
    public bool TakesNarrow { get; init; }

    /// <summary>The narrow type that its writer takes, if it takes nothing else.</summary>
    public NarrowType OnlyNarrowType { get; init; }

    public bool Holds(NarrowType type) => type == OnlyNarrowType || TakesNarrow || IsText;

    /// <summary>Throws unless <see cref="Holds"/>.</summary>
    public void RequireHolds(NarrowType type, string path)
    {
        if (!Holds(type))
        {
            throw new NotSupportedException(OnlyNarrowType != NarrowType.None
                ? $"{path}: {Name} holds only {Wording.Name(OnlyNarrowType)}, "
                    + $"which linden project --dtype {Wording.Name(OnlyNarrowType)} writes."
                : $"{path}: {Name} has no {Wording.Name(type)} numbers. Choose npy, parquet, arrow, "
                    + $"{(type == NarrowType.Int8 ? "i8bin" : "f16")} or a text format, by the name or with --output-format.");
        }
    }

    public bool Takes(FormatOptions option) => (Options & option) != 0;

    public bool MatchesName(string path) => FileNames.HasEnding(path, Endings);
}
