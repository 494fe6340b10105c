using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace Linden.Formats;

/// <summary>Reads CSV, TSV and columns divided by blanks.</summary>
internal sealed class DelimitedReader : TextRowReader
{
    private const int WholeVector = int.MinValue;

    private readonly TablePlan plan;

    // For each column: its dimension, or the complement of its place among the side columns, or WholeVector.
    private readonly int[] roles;
    private readonly CellKind[] sideKinds;
    private readonly long? rows;
    private long fillers, firstFiller, rowsRead, totalsLine;

    public DelimitedReader(LineReader lines, ReadOptions options, string format, ReadOnlySpan<byte> delimiters, Dialect dialect)
        : base(lines, format)
    {
        plan = new TablePlan(lines, options, delimiters, dialect);
        ColumnChoice choice = plan.Choice;
        roles = new int[plan.Columns];
        for (int i = 0; i < choice.Vector.Length; i++)
        {
            roles[choice.Vector[i]] = choice.InOneCell ? WholeVector : i;
        }

        for (int i = 0; i < choice.Side.Length; i++)
        {
            roles[choice.Side[i]] = ~i;
        }

        sideKinds = new CellKind[choice.Side.Length];
        Array.Fill(sideKinds, CellKind.Text);
        Layout = choice.Layout;
        if (options.Prescan.HasFlag(Prescan.SideKinds) && choice.Side.Length > 0)
        {
            (rows, sideKinds) = SurveySide();
            Layout = Layout with { Side = [.. Layout.Side.Select((column, i) => column with { Kind = sideKinds[i] })] };
            Source.Rewind();
            (Lines, fillers, rowsRead) = (new LineReader(Source), 0, 0);
        }

        SkipToRows();
    }

    public override long? Rows => rows;

    public override long InputDimension => plan.Dimension;

    internal override TableLayout Layout { get; }

    internal override long? HeaderLine => plan.HeaderLine;

    public override IEnumerable<string> Remarks =>
    [
        .. plan.Remarks, .. plan.Decoder.Remarks, .. plan.Choice.Remarks,
        .. totalsLine > 0 ? [$"The last row, on line {totalsLine}, seems to hold totals, but is read as any other."] : (string[])[],
    ];

    public override long EmptyRows => fillers;

    internal override string? FirstEmptyRow => fillers > 0 ? $"line {firstFiller} of {Name}" : null;

    private protected override bool TryReadRow(out TextLine line)
    {
        while (plan.Dialect.TryRead(Lines, out line))
        {
            if (Sample.IsFiller(line.Text, plan.Delimiter))
            {
                firstFiller = fillers++ == 0 ? line.Number : firstFiller;
            }
            else if (!IsComment(line.Text) && !(plan.IsEscaped && line.Text.SequenceEqual(CopyText.End)))
            {
                rowsRead++;
                totalsLine = IsTotals(line.Text) ? line.Number : 0;
                return true;
            }
        }

        plan.Dialect.CheckEnd(rowsRead);
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private protected override string? ParseRow<T>(TextLine line, Span<T> vector, PlainSideRows? side, int row)
    {
        (byte delimiter, byte mark, int[] columns) = (plan.Delimiter, plan.DecimalMark, roles);
        CellCursor cursor = Cells(line.Text);
        ReadOnlySpan<byte> text = cursor.Row;

        // A delimiter that can be part of a number must be found before the number is parsed.
        bool direct = delimiter != mark && !"+-0123456789eE"u8.Contains(delimiter);
        for (int column = 0, at = 0; column < columns.Length; column++)
        {
            if (at > text.Length)
            {
                return plan.Ragged(line.Number, column);
            }

            if (columns[column] is >= 0 and int dimension && direct)
            {
                int first = at;
                while (first < text.Length && text[first] == ' ')
                {
                    first++;
                }

                int end = first + TextNumbers.ParseStart(text[first..], mark, out double value);
                T number = T.CreateTruncating(value);
                if (end > first && (end == text.Length || text[end] == delimiter) && T.IsFinite(number))
                {
                    vector[dimension] = number;
                    cursor.At = at = end + 1;
                    continue;
                }
            }

            CellPlace cell = cursor.Next();
            at = cursor.At;
            if (ParseCell(cell, text, columns[column], vector, side, row) is { } cause)
            {
                return Fault(line, cell, column, cause);
            }
        }

        while (cursor.HasMore)
        {
            if (!NumberSpellings.Trim(cursor.Next().In(text)).IsEmpty)
            {
                return plan.Ragged(line.Number, new CellCursor(text, delimiter).CountRest());
            }
        }

        return null;
    }

    // COPY is a guess from the first rows, so a later row that needs its quotes keeps them.
    private CellCursor Cells(ReadOnlySpan<byte> row) => new(row, plan.Delimiter,
        hasQuoting: !plan.IsEscaped || row.Count(plan.Delimiter) != plan.Columns - 1 || row.Contains((byte)'\n'));

    private bool IsNull(ReadOnlySpan<byte> cell) => plan.IsEscaped && cell.SequenceEqual(Quotes.Null);

    private string? ParseCell<T>(CellPlace cell, ReadOnlySpan<byte> text, int role, Span<T> vector, PlainSideRows? side, int row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (cell.IsUnclosed)
        {
            return "the quote that opens the cell is not closed at the cell's end. The file may be cut short.";
        }

        if (role == WholeVector)
        {
            return plan.IsCutByExcel(cell.In(text))
                ? $"the list is cut short at {ListCell.ExcelLimit:N0} characters, the most that Excel keeps in a cell. "
                    + "Export the vectors again, without Excel or with a column for each dimension."
                : new ListCell(cell.In(text)).Parse(vector);
        }

        if (role < 0)
        {
            CellKind kind = sideKinds[~role];
            bool isNull = (cell.Length == 0 && kind != CellKind.Text) || IsNull(cell.In(text));
            side!.Set(row, ~role, isNull ? Cell.Null : new Cell(kind, plan.Restore(cell.Decode(text, plan.Decoder))));
            return null;
        }

        ReadOnlySpan<byte> number = NumberSpellings.Trim(cell.In(text));
        double? parsed = NumberSpellings.ParseCell(number, plan.DecimalMark, plan.MarkIsGiven);
        if (T.IsFinite(vector[role] = T.CreateTruncating(parsed ?? double.NaN)))
        {
            return null;
        }

        byte otherMark = plan.DecimalMark == NumberSpellings.Point ? NumberSpellings.Comma : NumberSpellings.Point;
        return NoCoordinate(number, parsed) + (parsed is not null ? ""
            : NumberSpellings.ParseCell(number, otherMark) is not null
                ? $" The decimal mark is taken to be '{(char)plan.DecimalMark}'; --decimal sets it."
                : " If the column is no dimension, name it with --other-column.");
    }

    private string Fault(TextLine line, CellPlace cell, int column, string cause)
    {
        string name = plan.Names[column] is { Length: > 0 } known ? $" ({Excerpt.Quote(known)})" : "";
        string hint = line.Number < plan.FirstLineOfNumbers && plan.Dialect.HeaderLine is null
            ? $" If this line is the header, give --header {line.Number}."
            : "";
        return $"line {line.Number + Quotes.LineEndings(line.Text[..cell.Start])}, column {column + 1}{name}: {cause}{hint}";
    }

    private static bool IsTotals(ReadOnlySpan<byte> line) =>
        line.TrimStart(Quotes.Mark) is { Length: > 5 } text && (text[0] | 0x20) == 't' && Ascii.EqualsIgnoreCase(text[..5], "total"u8);

    // Where the first column is text, "# 1" may be an id.
    private bool IsComment(ReadOnlySpan<byte> line) => SampleRow.StartsAsComment(line)
        && (plan.StartsWithNumber || (new CellCursor(line, plan.Delimiter).CountRest() != plan.Columns
            && new SampleRow(new TextLine(Source, 0, line), plan.Delimiter, Source) is var row && row.Values <= row.Words));

    private void SkipToRows()
    {
        TextLine line;
        do
        {
            Lines.Hold();
            Lines.Delimiter = plan.Dialect.JoinsLines ? plan.Delimiter : null;
        }
        while (Lines.TryRead(out line) && line.Number < plan.FirstLine);

        Lines.GoBack();
    }

    /// <summary>Reads to the end for the number of rows and the kind of each side column.</summary>
    private (long Rows, CellKind[] Kinds) SurveySide()
    {
        SkipToRows();
        var kinds = new SideKind[sideKinds.Length];
        long count = 0;
        for (; TryReadRow(out TextLine line); count++)
        {
            CellCursor cursor = Cells(line.Text);
            for (int column = 0; column <= plan.Choice.Side[^1] && cursor.HasMore; column++)
            {
                CellPlace cell = cursor.Next();
                if (roles[column] is < 0 and not WholeVector and int role)
                {
                    kinds[~role].Add(IsNull(cell.In(line.Text)) ? [] : cell.In(line.Text));
                    plan.Decoder.Foresee(cell.In(line.Text));
                }
            }
        }

        return (count, Array.ConvertAll(kinds, kind => kind.Kind));
    }
}
