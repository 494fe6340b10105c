using System.Globalization;
using System.Text;

namespace Linden.Formats;

/// <summary>Writes each row's id, or else row_0, row_1 and so on, and then its vector.</summary>
internal sealed class WordVectorWriter(OutputFile file, int dimension, WriteOptions options, bool counted)
    : TextRowWriter(file, dimension, options)
{
    private readonly long? rows = !counted ? null : options.Rows
        ?? throw new NotSupportedException("A word2vec file starts with its number of rows, so it needs that number beforehand.");

    private readonly int? idColumn = options.Layout.IdColumn;

    // Such words were read from this format, so they read back.
    private readonly bool keepsSpaces = options.InputFormat is WordVectorFile.Glove or WordVectorFile.Word2Vec;

    // Only the content will then tell words from a table's first column.
    private readonly bool isUnmarked = !counted && !WordVectorFile.IsNamedAsWords(file.Name);
    private long changed, numeric, words;

    public override IEnumerable<string> Notices
    {
        get
        {
            if (changed > 0)
            {
                yield return "Ids that were empty or had blanks or line endings, which a word cannot have, "
                    + $"now have '_' instead: {changed:N0}.";
            }

            if (numeric > 0 && 2 * numeric >= words)
            {
                yield return "The ids are numbers, and may pass for a dimension when the file is read. "
                    + "Read it with --format glove, or end its name in .glove.";
            }
        }
    }

    private protected override void SpellHeader(TextBuffer text) =>
        text.Add(rows is null ? "" : string.Create(CultureInfo.InvariantCulture, $"{rows} {OutputDimension}\n"));

    private protected override void SpellRow<T>(TextBuffer text, Batch<T> batch, int row, ReadOnlySpan<T> vector)
    {
        // A bare number would pass for a dimension when the file is read again.
        string word = idColumn is { } id
            ? batch.Side![row, id].Text
            : string.Create(CultureInfo.InvariantCulture, $"row_{batch.FirstRow + row}");
        if (word.Length == 0 || (!keepsSpaces && word.AsSpan().ContainsAny(" \t\r\n")))
        {
            Interlocked.Increment(ref changed);
            word = word.Length == 0 ? "_" : string.Join('_', word.Split([' ', '\t', '\r', '\n']));
        }

        if (isUnmarked)
        {
            Interlocked.Increment(ref words);
            Interlocked.Add(ref numeric, NumberSpellings.Parse(Encoding.UTF8.GetBytes(word)) is null ? 0 : 1);
        }

        text.Add(word);
        text.Add((byte)' ');
        text.AddNumbers(vector, " "u8);
        text.Add((byte)'\n');
    }
}
