using Linden.Formats;

namespace Linden.Cli;

/// <summary>What every command says of a file once it has read it: what was guessed, skipped or left out.</summary>
internal static class ReadingNotes
{
    private const int MostRowsListed = 100;

    public static void Report(VectorReader reader, Terminal terminal, Recipe? recipe = null)
    {
        if (recipe?.Input?.Columns is { Count: > 1 } named && reader.Layout.DimensionNames?.SequenceEqual(named) != true)
        {
            terminal.Notice($"The recipe names its dimensions, but those of {reader.Name} were taken by position.");
        }

        foreach (string notice in reader.Notices)
        {
            terminal.Notice(notice);
        }

        if (reader.EmptyRows > 0)
        {
            terminal.Notice($"Passed over {Wording.Count(reader.EmptyRows, "row")} with nothing but delimiters, the first at "
                + $"{reader.FirstEmptyRow}. Any later rows move up.");
        }

        if (reader.SkippedRows is not [_, ..] rows)
        {
            return;
        }

        string more = rows.Count > MostRowsListed ? ", … (--json lists all)" : "";
        terminal.Notice($"Skipped {Wording.Count(rows.Count, "bad row")} of {reader.Name}, counting from 0: "
            + $"{string.Join(", ", rows.Take(MostRowsListed))}{more}.");
        foreach (string cause in reader.SkipCauses)
        {
            terminal.Notice(cause);
        }
    }

    /// <summary>For a table too narrow to reduce, a sentence on --transpose if it is tall enough to lie the other way round.</summary>
    public static string? TransposeHint(VectorReader reader) =>
        reader.Format is "csv" or "tsv" && reader.RecipeInput is not { Transposed: true } && !(reader.Rows < 10 * reader.InputDimension)
            ? $"If the {reader.InputDimension:N0} columns are the vectors, as in a table with a gene in each row, give --transpose."
            : null;

    /// <summary>Says which side columns an output could not hold.</summary>
    public static void ReportLeftOut(TableLayout layout, FileFormat format, Terminal terminal)
    {
        string[] lost = [.. layout.Side.Index()
            .Where(each => format.SideSupport == SideSupport.None || (format.SideSupport == SideSupport.Id && each.Index != layout.IdColumn))
            .Select(each => each.Item.Name.Length > 0 ? Excerpt.Quote(each.Item.Name) : "the unnamed column")];
        if (lost.Length > 0)
        {
            terminal.Notice($"Left out, since {format.Name} has no place for {(lost.Length == 1 ? "it" : "them")}: "
                + $"{Excerpt.List(lost)}. The rows keep their order. Parquet, Arrow, CSV and JSON hold every column.");
        }
    }

    public static JsonFields AddSkipped(this JsonFields fields, VectorReader reader, string name = "skipped_rows") =>
        fields.AddValues(name, reader.SkippedRows, fields.Writer.WriteNumberValue);

    public static JsonFields AddColumns(this JsonFields fields, VectorReader reader) => fields
        .AddValues("vector_columns", reader.Layout.NamedColumns, fields.Writer.WriteStringValue)
        .AddValues("other_columns", reader.Layout.Side.Select(column => column.Name), fields.Writer.WriteStringValue)
        .Add("id_column", reader.IdColumn)
        .Add("header_line", reader.HeaderLine)
        .Add("empty_rows", reader.EmptyRows)
        .AddSkipped(reader);
}
