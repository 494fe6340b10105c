namespace Linden.Formats;

/// <summary>All that is settled from a table's first rows and the options.</summary>
internal sealed class TablePlan
{
    private readonly Source source;
    private readonly Sample sample;
    private readonly TableStart start;
    private readonly long? firstLine;
    private readonly List<string> remarks = [];
    private bool hasUnguarded;

    /// <param name="lines">Left at the first row or above it.</param>
    /// <param name="options">The user's choices.</param>
    /// <param name="delimiters">Those to try, the likeliest first.</param>
    /// <param name="dialect">What the file says of itself.</param>
    public TablePlan(LineReader lines, ReadOptions options, ReadOnlySpan<byte> delimiters, Dialect dialect)
    {
        (source, Dialect) = (lines.Source, dialect);
        Decoder = new TextDecoder(source, options);
        if (options.HeaderLine < 0 || options.DecimalMark is not (null or '.' or ',')
            || options.Delimiter is > '\x7f' or '"' or '\r' or '\n')
        {
            throw new ArgumentException("The header's line, the decimal mark or the delimiter is not a possible one.");
        }

        long? headerLine = options.HeaderLine ?? dialect.HeaderLine;
        byte? declared = SkipToTable(lines, Math.Max(headerLine ?? 0, dialect.PreambleEnd + 1)) ?? dialect.Delimiter;
        sample = Sample.Take(lines, ((byte?)options.Delimiter ?? declared) is { } given ? new[] { given } : delimiters, dialect);
        if (options.HeaderLine is > 0 and long wanted && (sample.Rows is [] || sample.Rows[0].Line != wanted))
        {
            throw source.Invalid($"--header names line {wanted}, which is blank or past the end.");
        }

        start = sample.Rows.Count == 0 ? throw NoRows()
            : dialect.Names is { } names ? new TableStart(null, sample.Rows, names.Length, LacksFirstName: false)
            : new HeaderFinder(sample, source).Find(headerLine);
        IsEscaped = dialect.IsSheet || (dialect.Remark is null && Delimiter == '\t' && options.Format is null
            && CopyText.Wrote(start.Body, start.Header is not null));
        firstLine = start.Header is null && start.Body.Count > 0 ? start.Body[0].Line : null;
        List<SampleRow> body = start.Body.FindAll(row => !SampleRow.StartsAsComment(row.Text) || row.Count == sample.Cells);
        List<SampleRow> regular = body.FindAll(row => row.Count >= Columns && row.Filled <= Columns && row.Values > 0);
        if (regular.Count == 0)
        {
            throw body.Count == 0 ? NoRows() : NoRegularRow(body.Find(row => row.Values > 0) ?? body[0]);
        }

        Names = dialect.Names ?? new string?[Columns];
        for (int column = 0, shift = start.LacksFirstName ? 1 : 0; start.Header is not null && column < Columns; column++)
        {
            Names[column] = column < shift ? "" : Restore(start.Header.Name(column - shift, Decoder));
            foreach (SampleRow level in start.Levels)
            {
                // The index's own name stands below the names of the levels.
                string part = Restore(level.Name(column, Decoder));
                Names[column] = part == "" ? Names[column]
                    : Names[column] == "" || level.Filled < Columns ? part : $"{Names[column]}_{part}";
            }
        }

        body.ForEach(row => Decoder.Foresee(row.Text));
        ColumnCandidate[] candidates = ColumnSurvey.Take(regular, Names);
        Choice = ColumnChoice.Make(candidates, dialect.Describe(candidates, options, remarks), source);
        StartsWithNumber = candidates[0].IsNumeric;
        MarkIsGiven = options.DecimalMark is not null;
        DecimalMark = Choice.InOneCell ? NumberSpellings.Point
            : (byte?)options.DecimalMark ?? sample.DecimalMark(regular, Choice.Vector, source);
        Dimension = Choice.InOneCell ? ListLength(regular, options.ExpectedWidth) : Choice.Vector.Length;
        if (Choice.InOneCell && options.DecimalMark == ',')
        {
            remarks.Add("--decimal does not apply to lists, whose numbers always have decimal points.");
        }

        if (!Choice.InOneCell
            && regular.Exists(row => row.Text.Contains((byte)'(') && Choice.Vector.Any(each => row[each] is [(byte)'(', ..])))
        {
            remarks.Add("Numbers in brackets are read as negative.");
        }
    }

    public Dialect Dialect { get; }

    /// <summary>Whether cells are as in <see cref="CopyText"/>.</summary>
    public bool IsEscaped { get; }

    public byte Delimiter => sample.Delimiter;

    public byte DecimalMark { get; }

    public bool MarkIsGiven { get; }

    public TextDecoder Decoder { get; }

    public long? HeaderLine => start.Header?.Line;

    /// <summary>The rows are at this line and below.</summary>
    public long FirstLine => firstLine ?? (start.Levels.LastOrDefault() ?? start.Header!).Line + 1;

    /// <summary>The first line that has numbers. A row above it may be the real header.</summary>
    public long FirstLineOfNumbers => start.Body.Find(row => row.Values > 0)!.Line;

    public int Columns => start.Columns;

    public string?[] Names { get; }

    public ColumnChoice Choice { get; }

    public int Dimension { get; }

    public bool StartsWithNumber { get; }

    public IEnumerable<string> Remarks
    {
        get
        {
            string delimiter = Delimiter switch
            {
                (byte)',' => "commas",
                (byte)';' => "semicolons",
                (byte)'\t' => "tabs",
                Quotes.Blanks => "blanks",
                _ => Excerpt.Quote([Delimiter]),
            };
            string mark = DecimalMark == NumberSpellings.Point ? "point" : "comma";
            string header = HeaderLine is null ? $"There is no header; the rows start at line {FirstLine}."
                : start.Levels.Count > 0 ? $"Lines {HeaderLine} to {FirstLine - 1} are the header."
                : $"Line {HeaderLine} is the header" + (start.LacksFirstName ? ", with no name for the first column." : ".");
            string titles = sample.Rows[0].Line < (HeaderLine ?? FirstLine) ? " What stands above is passed over." : "";
            if ((Dialect.Remark ?? (IsEscaped ? CopyText.Remark : null)) is { } kind)
            {
                yield return kind;
            }

            if (!Dialect.IsSheet)
            {
                yield return $"Cells are divided by {delimiter}, and numbers have a decimal {mark}.";
            }

            yield return Dialect.Names is null ? header + titles : $"The rows start at line {FirstLine}.";
            foreach (string remark in remarks)
            {
                yield return remark;
            }

            if (hasUnguarded)
            {
                yield return "The header is Linden's own, so the apostrophes that it puts before formulas are taken off.";
            }
        }
    }

    /// <summary>A cell's text without escapes, and as it was before Linden wrote it, if the header shows that Linden did.</summary>
    public string Restore(string cell)
    {
        cell = IsEscaped ? CopyText.Unescape(cell) : cell;
        if (start.Header is not { HasOwnName: true } || !Formulas.LooksGuarded(cell))
        {
            return cell;
        }

        hasUnguarded = true;
        return cell[1..];
    }

    /// <summary>Whether a list has lost its end in Excel. Outside a sheet, one without brackets may be that long by chance.</summary>
    public bool IsCutByExcel(ReadOnlySpan<byte> cell) => cell.Length == ListCell.ExcelLimit
        && (Dialect.IsSheet || cell[0] == '[') && !new ListCell(cell).IsWhole;

    /// <summary>The fault of a row with too few cells or too many.</summary>
    public string Ragged(long line, int cells) =>
        $"line {line}, column {Math.Min(cells, Columns) + 1}: the row has {cells:N0} {(cells == 1 ? "cell" : "cells")}, "
        + (HeaderLine is { } header ? $"but the header on line {header} is for {Columns:N0}."
            : Dialect.Names is not null ? $"but {Columns:N0} are declared."
            : $"where others have {Columns:N0}.");

    /// <summary>Passes over Excel's "sep=;", and the lines above a given header. Returns the delimiter so declared.</summary>
    private static byte? SkipToTable(LineReader lines, long headerLine)
    {
        byte? declared = null;
        for (bool first = true; ; first = false)
        {
            lines.Hold();
            bool more = lines.TryRead(out TextLine line);
            ReadOnlySpan<byte> text = line.Text.Trim(Quotes.Mark);
            if (first && text is [_, _, _, (byte)'=', < 128 and not Quotes.Mark and byte named, .. var rest]
                && System.Text.Ascii.EqualsIgnoreCase(text[..3], "sep") && !rest.ContainsAnyExcept(named))
            {
                declared = named;
            }
            else if (!more || line.Number >= headerLine)
            {
                lines.GoBack();
                return declared;
            }
        }
    }

    private int ListLength(List<SampleRow> rows, long? expected)
    {
        rows = rows.FindAll(row => !IsCutByExcel(row[Choice.Vector[0]])) is [_, ..] whole ? whole : rows;
        List<int> lengths = rows.ConvertAll(row => new ListCell(row[Choice.Vector[0]]).Measure()).FindAll(length => length > 0);
        int length = lengths.Exists(each => each == expected) ? (int)expected!.Value : Sample.Commonest(lengths, _ => 0);
        return length <= TextRowReader.MaxWidth ? length
            : throw source.Invalid($"its lists have {length:N0} numbers, more than the limit of {TextRowReader.MaxWidth:N0}.");
    }

    private InvalidDataException NoRows() => source.Empty("it has no rows of numbers.");

    private InvalidDataException NoRegularRow(SampleRow row) => source.Invalid(row.Values > 0
        ? Ragged(row.Line, row.Count) + (Dialect.HeaderLine is null ? " If that line is not the header, give --header." : "")
        : $"line {row.Line}, column 1: expected numbers or a list of numbers, but found {Excerpt.Quote(row.Text)}. "
            + "If the table starts further down or has an unusual delimiter, give --header or --delimiter.");
}
