namespace Linden.Formats;

/// <summary>What every command says of a file once it has read it: what was guessed, skipped or left out.</summary>
internal sealed class ReadingNotes(VectorReader reader)
{
    private const int MostRowsListed = 100;

    // Copied, since a result outlives its reader.
    private readonly TableLayout layout = reader.Layout;
    private readonly IReadOnlyList<long> skipped = reader.SkippedRows;
    private readonly string? idColumn = reader.IdColumn;
    private readonly long? headerLine = reader.HeaderLine;
    private readonly long emptyRows = reader.EmptyRows;

    public string Name { get; } = reader.Name;

    public string[] Remarks { get; } = [.. reader.Remarks];

    /// <summary>The remarks, for a job with several inputs.</summary>
    public IEnumerable<string> NamedRemarks => Remarks.Select(remark => $"{Name}: {remark}");

    /// <summary>Gives the notices on a file that has been read, and keeps what a result says of it.</summary>
    public static ReadingNotes Of(VectorReader reader, Job job, Recipe? recipe = null)
    {
        if (recipe?.Input?.Columns is { Count: > 1 } named && reader.Layout.DimensionNames?.SequenceEqual(named) != true)
        {
            job.Notice($"The recipe names its dimensions, but those of {reader.Name} were taken by position.");
        }

        job.Notice(reader.Notices);
        if (reader.EmptyRows > 0)
        {
            job.Notice($"Passed over {Wording.Count(reader.EmptyRows, "row")} with nothing but delimiters, the first at "
                + $"{reader.FirstEmptyRow}. Any later rows move up.");
        }

        if (reader.SkippedRows is [_, ..] rows)
        {
            string more = rows.Count > MostRowsListed ? ", … (--json lists all)" : "";
            job.Notice($"Skipped {Wording.Count(rows.Count, "bad row")} of {reader.Name}, counting from 0: "
                + $"{string.Join(", ", rows.Take(MostRowsListed))}{more}.");
            job.Notice(reader.SkipCauses);
        }

        return new ReadingNotes(reader);
    }

    /// <summary>For a table too narrow to reduce, a sentence on --transpose if it is tall enough to lie the other way round.</summary>
    public static string? TransposeHint(VectorReader reader) =>
        FileFormats.Named(reader.Format)?.Takes(FormatOptions.Delimiter) is true
        && reader.RecipeInput is not { Transposed: true } && !(reader.Rows < 10 * reader.InputDimension)
            ? $"If the {reader.InputDimension:N0} columns are the vectors, as in a table with a gene in each row, give --transpose."
            : null;

    /// <summary>Says which side columns an output could not hold.</summary>
    public static void ReportLeftOut(TableLayout layout, FileFormat format, Job job)
    {
        string[] lost = [.. layout.Side.Index()
            .Where(each => format.SideSupport == SideSupport.None
                || (format.SideSupport == SideSupport.Id && each.Index != layout.IdColumn))
            .Select(each => each.Item.Name.Length > 0 ? Excerpt.Quote(each.Item.Name) : "the unnamed column")];
        if (lost.Length > 0)
        {
            job.Notice($"Left out, since {format.Name} has no place for {(lost.Length == 1 ? "it" : "them")}: "
                + $"{Excerpt.List(lost)}. The rows keep their order. Parquet, Arrow, CSV and JSON hold every column.");
        }
    }

    public JsonFields AddSkipped(JsonFields fields, string name = "skipped_rows") =>
        fields.AddValues(name, skipped, fields.Writer.WriteNumberValue);

    public JsonFields AddColumns(JsonFields fields) => AddSkipped(fields
        .AddValues("vector_columns", layout.NamedColumns, fields.Writer.WriteStringValue)
        .AddValues("other_columns", layout.Side.Select(column => column.Name), fields.Writer.WriteStringValue)
        .Add("id_column", idColumn)
        .Add("header_line", headerLine)
        .Add("empty_rows", emptyRows));
}
