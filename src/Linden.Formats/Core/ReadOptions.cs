using System.Text;

namespace Linden.Formats;

/// <summary>What a file cannot say about itself. Each property stands for the command's option that it names.</summary>
public sealed record ReadOptions
{
    private readonly bool? transpose;

    /// <summary><c>--format</c>: a name such as "csv". By default the content decides, and failing that the extension.</summary>
    public string? Format { get; init; }

    /// <summary><c>--transpose</c>: whether the file's columns are the vectors. By default as in <see cref="Recipe"/>.</summary>
    public bool Transpose { get => transpose ?? EarlierInput?.Transposed ?? false; init => transpose = value; }

    /// <summary><c>--input-dim</c>: the width of the vectors. A file that states another is refused.</summary>
    public long? InputDimension { get; init; }

    /// <summary><c>--index-base</c>: an svmlight file's first index, 0 or 1. By default 1, unless index 0 occurs.</summary>
    public int? IndexBase { get; init; }

    /// <summary>
    /// <c>--column</c>: the columns, field, array or data set that hold the vectors. For a table, each is a name, a position
    /// from 1, a range such as <c>a..z</c>, a pattern such as <c>emb_*</c>, or several of these with commas between.
    /// </summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary><c>--id-column</c>: the column that names the rows. By default the columns' names decide.</summary>
    public string? IdColumn { get; init; }

    /// <summary><c>--other-column</c>: columns that are not dimensions, given as in <see cref="Columns"/>.</summary>
    public IReadOnlyList<string> OtherColumns { get; init; } = [];

    /// <summary><c>--sheet</c>: a workbook's sheet, by name or by position from 1. By default the only one that has cells.</summary>
    public string? Sheet { get; init; }

    /// <summary><c>--header</c>: the line of a text table's header, from 1; 0 for none. By default the content decides.</summary>
    public long? HeaderLine { get; init; }

    /// <summary><c>--delimiter</c>: what separates cells; a space for runs of blanks. By default the content decides.</summary>
    public char? Delimiter { get; init; }

    /// <summary><c>--decimal</c>: a text table's decimal mark, '.' or ','. By default the content decides.</summary>
    public char? DecimalMark { get; init; }

    /// <summary><c>--encoding</c>: the code page of text that is not Unicode. By default Windows-1252.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>
    /// <c>--base64</c>: the type of the numbers in JSON's base64 vectors: "float32", "float16", "bfloat16", "float64", "int8" or
    /// "uint8". By default float32, and bytes that look like another type are refused.
    /// </summary>
    public string? Base64Type { get; init => field = value is null ? null : Base64Types.Named(value).Name; }

    /// <summary><c>--skip-bad-rows</c>: pass over rows without a usable vector. <see cref="VectorReader.SkippedRows"/> lists
    /// them.</summary>
    public bool SkipBadRows { get; init; }

    /// <summary><c>--using</c>: the recipe that the vectors are for. Where options are silent, they are read as its input was.
    /// </summary>
    public Recipe? Recipe { get; init; }

    /// <summary><c>--threads</c>: the most threads for work that a reader does by itself; 0 means one for each core.</summary>
    public int Threads { get; init; }

    internal Prescan Prescan { get; init; }

    /// <summary>Whether pandas' default index, 0, 1, 2…, is a column too, because another shard's index goes on from it.</summary>
    internal bool KeepsDefaultIndex { get; init; }

    /// <summary>Whether the table's columns will become the vectors, so that their names say nothing about dimensions.</summary>
    internal bool ColumnsAreVectors { get; init; }

    /// <summary>How the input of the recipe, or of a file of codes, was read.</summary>
    internal RecipeInput? EarlierInput { get => Recipe?.Input ?? field; init; }

    /// <summary>The columns that the vector must have: the recipe's, or else the first shard's.</summary>
    internal IReadOnlyList<string>? ExpectedColumns { get => EarlierInput?.Columns ?? field; init; }

    /// <summary>The index base that an svmlight file must keep to: the recipe's, or else another file's.</summary>
    internal int? ExpectedIndexBase { get => EarlierInput?.IndexBase ?? field; init; }

    /// <summary>Where the expected columns, index base and width come from, for messages.</summary>
    internal string ExpectedBy { get => Recipe is null ? field ?? "the first file" : "the recipe"; init; }

    /// <summary>Whether the choice of columns was made for another file too, so that a file without columns may ignore it.</summary>
    internal bool ColumnsAreOptional { get; init; }

    /// <summary>The type of a raw file whose name tells none, where a recipe says that it is narrow.</summary>
    internal NarrowType ExpectedNarrowType { get; init; }

    /// <summary>The expected width of the vectors, which decides between two readings of an ambiguous file.</summary>
    internal long? ExpectedWidth { get => InputDimension ?? Recipe?.Projection.InputDimension ?? field; init; }
}
