namespace Linden.Formats;

/// <summary>Tables with a gene in each row, its id first, and a column for each sample: GCT, GEO's two, and featureCounts.</summary>
internal sealed class GeneTable(Source source, Func<int, ColumnCandidate, bool> isSample) : Dialect
{
    // The first line of featureCounts is its command, which names every sample's file.
    private const int MaxTitles = 8, MaxTitleLength = 4 << 20;

    private static readonly string[] FeatureColumns = ["chr", "start", "end", "strand", "length"];

    private long lastMetadataLine, endLine = long.MaxValue;
    private long? statedRows, statedColumns;
    private string? endMark;

    /// <summary>Reads on from the first line to the header. Null if the table is none of these.</summary>
    public static GeneTable? Read(LineReader lines, TextLine line, ReadOptions options)
    {
        ReadOnlySpan<byte> text = line.Text.TrimStart(Quotes.Mark);
        return text.TrimEnd(" \t,;\""u8) is [(byte)'#', (byte)'1', (byte)'.', (byte)'2' or (byte)'3'] ? Gct(lines, text[3] == '3')
            : text.StartsWith("!Series_"u8) || text.StartsWith("!Sample_"u8) || text.StartsWith("!series_"u8)
                || (text is [(byte)'^', >= (byte)'A' and <= (byte)'Z', ..] && text.IndexOf(" = "u8) > 0) ? Geo(lines, line, options)
            : FeatureCounts(lines, line);
    }

    public override bool TryRead(LineReader lines, out TextLine line)
    {
        while (lines.TryRead(out line))
        {
            if (endMark is not null && line.Text.TrimStart(Quotes.Mark) is [(byte)'!' or (byte)'^', ..] mark)
            {
                endLine = mark.IndexOf("_table_end"u8) > 0 ? Math.Min(endLine, line.Number) : endLine;
            }
            else if (line.Number > endLine && line.Text.ContainsAnyExcept(",;\t "u8))
            {
                throw source.Invalid($"line {line.Number}: more follows the table's end on line {endLine}. Give each table its own file.");
            }
            else if (line.Number == HeaderLine || line.Number > lastMetadataLine)
            {
                return true;
            }
        }

        return false;
    }

    public override ReadOptions Describe(ColumnCandidate[] columns, ReadOptions options, List<string> remarks)
    {
        if (statedColumns is { } stated && stated != columns.Length)
        {
            throw source.Invalid($"the counts above its header call for {stated:N0} columns, but the header has {columns.Length:N0}.");
        }

        ILookup<bool, ColumnCandidate> parts = columns.Index().ToLookup(each => isSample(each.Index, each.Item), each => each.Item);
        if (options.Columns.Count > 0 || parts[false].Any(column => column.Content == ColumnContent.Vectors))
        {
            return options;
        }

        string? id = Array.Find(columns, column => Plain(column.Name!) == "geneid").Name ?? columns[0].Name;
        if (parts[false].Where(column => column.IsNumeric && column.Name != id).Select(column => Excerpt.Quote(column.Name!)).ToList()
            is [_, ..] numeric)
        {
            remarks.Add($"Numbers set aside as annotations: {Excerpt.List(numeric)}. --column changes that.");
        }

        string[] samples = options.ExpectedColumns is null ? [.. parts[true].Select(column => column.Name!)] : [];
        return parts[true].Any()
            ? options with { Columns = samples, IdColumn = options.IdColumn ?? id }
            : throw source.Empty("its table has no column for a sample.");
    }

    public override void CheckEnd(long rows)
    {
        if (statedRows is { } stated && stated != rows)
        {
            throw source.Invalid($"it has {rows:N0} rows, but the counts above its header say {stated:N0}. "
                + "If it is not cut short, correct the count.");
        }

        if (endMark is not null && endLine == long.MaxValue)
        {
            throw source.Invalid($"it is cut short: the line {endMark} is missing.");
        }
    }

    // The counts are of rows and samples; then, in 1.3, of the columns that describe rows and the rows that describe samples.
    private static GeneTable? Gct(LineReader lines, bool hasMetadata)
    {
        string[] words = lines.TryRead(out TextLine line)
            ? TextEncodings.Decode(line.Text).Split(['\t', ' ', ',', ';', '"'], StringSplitOptions.RemoveEmptyEntries)
            : [];
        int[] counts = Array.ConvertAll(words, word => int.TryParse(word, out int count) ? count : -1);
        if (!(counts.Length == 2 || (hasMetadata && counts.Length == 4)) || counts.Min() < 0 || !lines.TryRead(out line))
        {
            return null;
        }

        (int annotations, int metadata) = counts.Length == 4 ? (counts[2], counts[3]) : (hasMetadata ? 0 : 1, 0);
        (long header, byte delimiter) = (line.Number, DelimiterOf(line.Text));
        long last = header;
        for (int i = 0; i < metadata && lines.TryRead(out line); i++)
        {
            last = line.Number;
        }

        return new GeneTable(lines.Source, (position, _) => position > annotations)
        {
            Remark = "It is a GCT file." + (metadata > 0 ? $" Lines {header + 1} to {last} describe the samples, and are left out." : ""),
            HeaderLine = header,
            Delimiter = delimiter,
            lastMetadataLine = last,
            statedRows = counts[0],
            statedColumns = 1L + annotations + counts[1],
        };
    }

    private static GeneTable? Geo(LineReader lines, TextLine line, ReadOptions options)
    {
        do
        {
            ReadOnlySpan<byte> text = line.Text.TrimStart(Quotes.Mark);
            bool isSeries = text.StartsWith("!series_matrix_table_begin"u8);
            if ((isSeries || text.StartsWith("!dataset_table_begin"u8)) && lines.TryRead(out line))
            {
                // A full data set has the platform's annotations after its samples.
                return new GeneTable(lines.Source, (position, column) =>
                    isSeries ? position > 0 : column.Name!.StartsWith("GSM", StringComparison.Ordinal))
                {
                    Remark = $"It is a GEO {(isSeries ? "series matrix" : "data set")}. The metadata around its table is left out.",
                    HeaderLine = line.Number,
                    Delimiter = DelimiterOf(line.Text),
                    endMark = isSeries ? "!series_matrix_table_end" : "!dataset_table_end",
                };
            }
        }
        while (line.Text.IndexOf("_table_begin"u8) < 0 && lines.TryRead(out line));

        return options.HeaderLine is not null ? null : throw lines.Source.Invalid(
            "it is a file from GEO with no table of all samples, such as a SOFT family, platform or sample, or it is cut short. "
            + "Linden reads a series matrix (GSE…_series_matrix.txt) and a data set (GDS….soft).");
    }

    private static GeneTable? FeatureCounts(LineReader lines, TextLine line)
    {
        for (int i = 0; i < MaxTitles && line.Text.Length < MaxTitleLength && !HasStrand(line.Text); i++)
        {
            lines.TryRead(out line);
        }

        if (!HasStrand(line.Text))
        {
            return null;
        }

        byte delimiter = DelimiterOf(line.Text);
        string[] names = Array.ConvertAll(TextEncodings.Decode(line.Text).Split((char)delimiter), Plain);
        bool isOne = names.AsSpan().IndexOf(FeatureColumns) >= 0 || !FeatureColumns.Append("geneid").Except(names).Any();
        static bool IsAnnotation(string name) => name == "geneid" || FeatureColumns.Contains(name);

        // The first column is an id or an index, unless the samples have been moved ahead of the genes' ids.
        bool samplesLead = names.Contains("geneid") && names is [not "", string second, ..] && !IsAnnotation(second);
        return !isOne ? null : new GeneTable(lines.Source, (position, column) =>
            (position > 0 || samplesLead) && column.IsNumeric && !IsAnnotation(Plain(column.Name!)))
        {
            Remark = "It is a table from featureCounts.",
            JoinsLines = true,
            HeaderLine = line.Number,
            Delimiter = delimiter,
        };

        static bool HasStrand(ReadOnlySpan<byte> text) =>
            !text.TrimStart(Quotes.Mark).StartsWith("# "u8) && (text.IndexOf("trand"u8) > 0 || text.IndexOf("TRAND"u8) > 0);
    }

    private static string Plain(string name) => name.Trim(' ', '"').ToLowerInvariant();

    // All have tabs, until a spreadsheet saves them.
    private static byte DelimiterOf(ReadOnlySpan<byte> header) =>
        header.Contains((byte)'\t') ? (byte)'\t' : header.IndexOfAny(",;"u8) is >= 0 and int at ? header[at] : Quotes.Blanks;
}
