using System.CommandLine;
using System.Text;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>The options of every command that reads vectors.</summary>
internal sealed class InputOptions
{
    private readonly Option<string?> format = OptionTypes.Text(
        "--format",
        "NAME",
        $"The input's format, if its content and name do not tell. One of: {string.Join(", ", VectorFiles.ReadableFormats)}.");

    private readonly Option<bool?> transpose = new("--transpose") { Description = "Take the file's columns as the vectors." };

    private readonly Setting<long> width =
        OptionTypes.Count("--input-dim", "D", "The width of the vectors; for svmlight, by default as its largest index needs.");

    private readonly Setting<long> indexBase = OptionTypes.Count(
        "--index-base", "0|1", "The first index of an svmlight file. [default: 1, unless 0 occurs]", least: 0, most: 1);

    private readonly Option<string[]> columns = new("--column")
    {
        HelpName = "NAME",
        Description = "The column, field or data set with the vectors; or many: a,b,c or a..z or 'emb_*' or 2..385.",
    };

    private readonly Option<string?> idColumn = OptionTypes.Text("--id-column", "NAME", "The column that names the rows.");

    private readonly Option<string[]> otherColumns =
        new("--other-column") { HelpName = "NAME", Description = "A column of numbers that is no dimension, such as a label." };

    private readonly Option<string?> sheet = OptionTypes.Text("--sheet", "NAME", "The sheet of a workbook, if it has several.");

    private readonly Setting<long> header =
        OptionTypes.Count("--header", "LINE", "The line of a text table's header, from 1; 0 if it has none.", least: 0);

    private readonly Option<string?> delimiter =
        OptionTypes.Text("--delimiter", "C", "What separates a text table's cells: a character, 'tab' or 'space'.");

    private readonly Option<string?> decimalMark = OptionTypes.Text("--decimal", ".|,", "A text table's decimal mark.");

    private readonly Option<string?> encoding =
        OptionTypes.Text("--encoding", "NAME", "The code page of text that is not Unicode. [default: windows-1252]");

    private readonly Option<string?> base64 = OptionTypes.Text(
        "--base64", "TYPE", "The numbers in JSON's base64 vectors, such as float16, bfloat16 or int8. [default: float32]");

    private readonly Option<bool> skip =
        new("--skip-bad-rows") { Description = "Pass over rows that hold no usable vector, and say which." };

    public Option[] All =>
    [
        columns, idColumn, otherColumns, transpose, skip, format, width, indexBase,
        sheet, header, delimiter, decimalMark, encoding, base64,
    ];

    /// <summary>An absent --transpose is left unset, so that a recipe decides.</summary>
    public ReadOptions Read(ParseResult parsed) =>
        parsed.GetValue(transpose) is { } given ? ReadOthers(parsed) with { Transpose = given } : ReadOthers(parsed);

    private ReadOptions ReadOthers(ParseResult parsed) => new()
    {
        Format = parsed.GetValue(format),
        InputDimension = parsed.GetValue(width),
        IndexBase = (int?)parsed.GetValue(indexBase),
        Columns = parsed.GetValue(columns) ?? [],
        IdColumn = parsed.GetValue(idColumn),
        OtherColumns = parsed.GetValue(otherColumns) ?? [],
        Sheet = parsed.GetValue(sheet),
        HeaderLine = parsed.GetValue(header),
        Delimiter = parsed.GetValue(delimiter) switch
        {
            null => null,
            "tab" or @"\t" => '\t',
            "space" => ' ',
            [< (char)128 and not ('"' or '\n' or '\r') and char one] => one,
            string other => throw new ArgumentException($"--delimiter takes one ASCII character, 'tab' or 'space', not '{other}'."),
        },
        DecimalMark = parsed.GetValue(decimalMark) switch
        {
            null => null,
            ['.' or ','] one => one[0],
            string other => throw new ArgumentException($"--decimal takes '.' or ',', not '{other}'."),
        },
        Encoding = parsed.GetValue(encoding) is { } name ? CodePage(name) : null,
        Base64Type = parsed.GetValue(base64),
        SkipBadRows = parsed.GetValue(skip),
    };

    private static Encoding CodePage(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (ArgumentException)
        {
            throw new ArgumentException($"--encoding takes a name such as windows-1251, shift_jis or gb18030, not '{name}'.");
        }
    }
}
