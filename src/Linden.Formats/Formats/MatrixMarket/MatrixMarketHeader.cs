using System.Text;

namespace Linden.Formats;

/// <summary>The banner and the size line of a Matrix Market file.</summary>
/// <param name="IsCoordinate">Whether entries come with their places. If not, they all come, column by column.</param>
/// <param name="Field">The type of the numbers; "pattern" has none.</param>
/// <param name="Mirror">What an entry is multiplied by across the diagonal: 1, −1, or 0 for no symmetry.</param>
/// <param name="Rows">The matrix's rows.</param>
/// <param name="Columns">Its columns.</param>
/// <param name="Entries">The entries that the file lists.</param>
internal sealed record MatrixMarketHeader(bool IsCoordinate, string Field, int Mirror, long Rows, long Columns, Int128 Entries)
{
    public const byte CommentMark = (byte)'%';

    public bool IsPattern => Field == "pattern";

    /// <summary>Whether it has the comment that 10x Genomics' Cell Ranger writes.</summary>
    public bool IsTenx { get; private init; }

    private static ReadOnlySpan<byte> Name => "MatrixMarket"u8;

    // Some writers start the banner with one percent sign.
    public static bool IsBanner(ReadOnlySpan<byte> text) =>
        text.TrimStart(" \t\r\n"u8) is [CommentMark, .. var rest] && rest.TrimStart(CommentMark) is var name
        && name.Length >= Name.Length && Ascii.EqualsIgnoreCase(name[..Name.Length], Name);

    public static MatrixMarketHeader Read(LineReader lines)
    {
        TextLine line = Next(lines);
        if (line.NextWord() is var banner && !Ascii.EqualsIgnoreCase(banner.TrimStart(CommentMark), Name))
        {
            throw line.Expected("the banner %%MatrixMarket", banner);
        }

        Keyword(ref line, "matrix");
        bool coordinate = Keyword(ref line, "coordinate", "array") == "coordinate";
        string[] fields = ["real", "double", "integer", "unsigned-integer"];
        string field = Keyword(ref line, coordinate ? [.. fields, "pattern"] : fields);

        // A real Hermitian matrix is symmetric.
        string symmetry = Keyword(ref line, "general", "symmetric", "skew-symmetric", "hermitian");
        int mirror = symmetry switch { "general" => 0, "skew-symmetric" => -1, _ => 1 };

        ReadOnlySpan<byte> first;
        bool isTenx = false;
        do
        {
            line = Next(lines);
            isTenx |= line.Text.StartsWith("%metadata_json:"u8);
            line.CutComment(CommentMark);
            first = line.NextWord();
        }
        while (first.IsEmpty);

        long rows = line.Whole(first, "the number of rows"), columns = line.Whole(line.NextWord(), "the number of columns");
        Int128 entries = coordinate ? line.Whole(line.NextWord(), "the number of entries")
            : mirror == 0 ? (Int128)rows * columns
            : (Int128)rows * (rows + mirror) / 2;
        line.RequireEnd();
        return rows == 0 || columns == 0 ? throw lines.Source.Empty($"it holds a {rows} × {columns} matrix.")
            : mirror != 0 && rows != columns ? throw line.Invalid(first, $"a {symmetry} matrix cannot be {rows} × {columns}.")
            : new MatrixMarketHeader(coordinate, field, mirror, rows, columns, entries) { IsTenx = isTenx };
    }

    private static TextLine Next(LineReader lines) =>
        lines.TryRead(out TextLine line) ? line : throw lines.Source.Invalid("it is cut short before the line with its size.");

    private static string Keyword(ref TextLine line, params string[] choices)
    {
        ReadOnlySpan<byte> word = line.NextWord();
        foreach (string choice in choices)
        {
            if (Ascii.EqualsIgnoreCase(word, choice))
            {
                return choice;
            }
        }

        throw line.Expected(string.Join(" or ", choices), word);
    }
}
