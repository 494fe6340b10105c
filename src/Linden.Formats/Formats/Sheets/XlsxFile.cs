using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Linden.Formats;

/// <summary>One sheet of an Excel workbook, read as a table from a temporary copy that has a line for each of its rows.</summary>
internal static class XlsxFile
{
    public const string Format = "xlsx";
    private const int ZipNameOffset = 30;

    // It has no ending, so that a workbook of notes beside a folder's shards is passed over.
    public static FileFormat Descriptor =>
        new(Format, [], Recognises, Open) { HasColumns = true, Options = FormatOptions.Header | FormatOptions.Sheet };

    private static bool Recognises(ReadOnlySpan<byte> head) =>
        head.StartsWith("PK\u0003\u0004"u8) && head.Length > ZipNameOffset && head[ZipNameOffset..] is var name
        && (name.StartsWith("[Content_Types].xml"u8) || name.StartsWith("xl/"u8) || name.StartsWith("docProps/"u8)
            || name.StartsWith("_rels/"u8));

    private static SheetReader Open(Source source, ReadOptions options)
    {
        if (options.Delimiter is not null || options.Encoding is not null)
        {
            throw source.Invalid("it is a workbook, to which --delimiter and --encoding do not apply.");
        }

        source.MakeSeekable();
        FileStream spool = TemporaryFiles.CreateSpool();
        try
        {
            string sheet = Excerpt.Quote(CopyOrRefuse(source, options.Sheet, spool));
            Source copy = Source.OverSpool($"{source.Name}, sheet {sheet}", spool);
            copy.Rewind();
            var dialect = new Dialect { Remark = $"The table is the sheet {sheet}.", IsSheet = true };
            return new SheetReader(new DelimitedReader(new LineReader(copy), options, Format, "\t"u8, dialect), source);
        }
        catch
        {
            spool.Dispose();
            throw;
        }
    }

    private static string CopyOrRefuse(Source source, string? wanted, FileStream spool)
    {
        try
        {
            return Copy(source, wanted, spool);
        }
        catch (Exception error) when (Damage.Explains(error) && !Damage.IsRefusal(source, error))
        {
            throw source.Invalid($"it is damaged, or is no Excel workbook. {Damage.Cause(error)}");
        }
    }

    /// <summary>Copies the wanted sheet, or else the only one that has cells, and returns its name.</summary>
    private static string Copy(Source source, string? wanted, FileStream spool)
    {
        // The library asks for Windows-1252 whatever the file.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader book = ExcelReaderFactory.CreateOpenXmlReader(new PositionStream(source));
        List<string> all = [], filled = [];
        for (bool more = book.ResultsCount > 0; more; more = book.NextResult())
        {
            all.Add(book.Name);
            filled.AddRange(book.FieldCount > 0 ? [book.Name] : []);
        }

        string listed = Excerpt.List(filled.ConvertAll(Excerpt.Quote));
        int chosen = wanted is null
            ? filled switch
            {
                [] => throw source.Empty("its sheets are empty."),
                [string only] => all.IndexOf(only),
                _ => throw source.Invalid($"it has several sheets: {listed}. Choose one with --sheet."),
            }
            : all.Contains(wanted) ? all.IndexOf(wanted)
            : int.TryParse(wanted, out int position) && position >= 1 && position <= all.Count ? position - 1
            : throw source.Invalid($"it has no sheet {Excerpt.Quote(wanted)}. It has {listed}.");
        book.Reset();
        for (int i = 0; i < chosen; i++)
        {
            book.NextResult();
        }

        RequireSize(source, book);
        for (long length = 0; book.Read();)
        {
            string row = string.Join('\t', Enumerable.Range(0, book.FieldCount).Select(column => Spell(book.GetValue(column))));
            byte[] line = Encoding.UTF8.GetBytes(row + "\n");
            source.WriteSpool(spool, line, length);
            length += line.Length;
        }

        return all[chosen];
    }

    /// <summary>The library gives every cell up to the last one, whose address may be anything.</summary>
    private static void RequireSize(Source source, IExcelDataReader book)
    {
        const int MaxRows = 1 << 20, MaxColumns = 1 << 14, CellsOfAnyFile = 1 << 26;
        (long rows, long columns) = (book.RowCount, book.FieldCount);
        string extent = $"the sheet {Excerpt.Quote(book.Name)} reaches row {rows:N0} and column {columns:N0}";
        if (rows is < 0 or > MaxRows || columns > MaxColumns)
        {
            throw source.Invalid($"it is damaged: {extent}, which is beyond Excel's limits.");
        }

        if (rows * columns > Math.Max(CellsOfAnyFile, source.Length!.Value * Source.MaxGzipRatio))
        {
            throw source.Invalid($"{extent}, but is nearly empty. Delete the stray cells beyond its table.");
        }
    }

    private static string Spell(object? value) => value switch
    {
        // NumPy prints a vector over several lines.
        string text when text.Contains('\n') && new ListCell(Encoding.UTF8.GetBytes(text)).Measure() > 0 =>
            text.Replace('\n', ' ').Replace('\r', ' ').Replace('\t', ' '),
        string text => CopyText.Escape(text),
        DateTime time => time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private sealed class SheetReader(VectorReader table, Source workbook) : ReaderView(table, workbook, XlsxFile.Format)
    {
        private protected override void Close() => Inner.Dispose();
    }
}
