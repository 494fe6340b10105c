namespace Linden.Formats;

/// <summary>Finds the further header rows that pandas writes for a MultiIndex, and refuses rows that may be metadata.</summary>
internal sealed class HeaderLevels(List<int> valueColumns, Source source)
{
    private const int MaxLevels = 4, MaxMetadataRows = 100, MinColumns = 3;

    /// <summary>The same start, with the rows that belong to the header taken out of the body.</summary>
    public TableStart Settle(TableStart start)
    {
        if (valueColumns.Count < 2 || start.Body.Count < 2)
        {
            return start;
        }

        // A first level of numbers has passed for a row.
        TableStart headed = start.Header is null ? start with { Header = start.Body[0], Body = start.Body[1..] } : start;
        int levels = CountLevels(headed.Header!, headed.Body);
        if (levels > 0 && (start.Header is not null || IsPatterned(headed.Header!)))
        {
            int rows = levels + (IsIndexName(headed.Body[levels]) ? 1 : 0);
            return headed with { Levels = headed.Body[..rows], Body = headed.Body[rows..] };
        }

        return Doubtful(start) is not { } row ? start : throw source.Invalid(
            $"line {row.Line} may be a header or describe the columns, so it is not clear where the rows start. "
            + $"Give --header {row.Line} if they start below it, or --header {start.Header?.Line ?? 0} if it is one of them.");
    }

    private int CountLevels(SampleRow header, List<SampleRow> body)
    {
        // Nothing stands above the index in any level, unless the levels have names. The index's own name has a row to itself.
        int blank = header.LookAt(0) == Look.Empty ? body.FindIndex(row => row.LookAt(0) != Look.Empty) : 0;
        int levels = blank > 0 ? blank : body.FindIndex(IsIndexName);
        if (levels is < 1 or >= MaxLevels || body.Take(levels).Any(row => row.Count != header.Count))
        {
            return 0;
        }

        List<SampleRow> rows = body[..levels];
        bool areLabels = rows.TrueForAll(row => AreWords(row) || IsPatterned(row) || AreWholesOverFractions(row, body));
        bool isSure = (Repeats(header) && areLabels) || (blank > 0 && header.Values == 0 && rows.TrueForAll(AreWords));
        return isSure && TellApart([header, .. rows]) ? levels : 0;
    }

    /// <summary>The last row near the top that may be a part of the header, and would make a vector of it or of one above.</summary>
    private SampleRow? Doubtful(TableStart start)
    {
        List<SampleRow> top = start.Body[..Math.Min(start.Body.Count - 1, MaxMetadataRows)];
        int numbers = top.FindIndex(row => row.Values > 0 && !AreWords(row) && !SampleRow.StartsAsComment(row.Text));
        if (numbers < 0 || valueColumns.Count < MinColumns)
        {
            return null;
        }

        // Files joined end to end repeat their header.
        SampleRow? names = top[numbers..].FindLast(row => AreWords(row) && TellApart([row])
            && !(start.Header is { } known && row.Text.SequenceEqual(known.Text)));
        if (names is not null || start.Header is not { } header)
        {
            return names;
        }

        SampleRow first = top[numbers];
        bool lacksId = header[0].IsEmpty && first[0].IsEmpty && start.Body.Count(row => row[0].IsEmpty) == 1;
        bool isLabels = IsPatterned(first) || AreWholesOverFractions(first, start.Body);
        bool isLevel = numbers == 0 && (lacksId ? isLabels || Repeats(header) : isLabels && Repeats(header) && TellApart([header, first]));
        return isLevel ? first
            : numbers > 0 && AreWords(top[numbers - 1]) && AreWholesOverFractions(first, start.Body)
                ? top.TakeWhile(row => AreWords(row) || AreWholesOverFractions(row, start.Body)).LastOrDefault() ?? first
            : null;
    }

    private bool IsIndexName(SampleRow row) => row.Count > valueColumns[^1] && row.Values == 0 && row.Filled <= valueColumns[^1]
        && row.Words == row.Filled && 2 * row.Filled <= row.Count;

    private bool AreWords(SampleRow row) => valueColumns.TrueForAll(column => column == 0 || row.LookAt(column) == Look.Word);

    private bool AreWholesOverFractions(SampleRow row, List<SampleRow> body) => valueColumns.TrueForAll(column => column == 0
        || (row.LookAt(column) == Look.Whole && 2 * body.Count(each => each.LookAt(column) == Look.Fraction) >= body.Count));

    /// <summary>Whether the cells come round again and again, or rise in equal steps.</summary>
    private bool IsPatterned(SampleRow row) => 2 * Distinct([row]) <= valueColumns.Count || (valueColumns.Count > MinColumns
        && valueColumns.Zip(valueColumns.Skip(1), (a, b) => row.Number(b) - row.Number(a)).Distinct().ToList() is [> 0]);

    private bool Repeats(SampleRow row) => !TellApart([row]);

    private bool TellApart(SampleRow[] rows) => Distinct(rows) == valueColumns.Count;

    private int Distinct(SampleRow[] rows) =>
        valueColumns.Select(column => string.Join('\n', rows.Select(row => TextEncodings.Decode(row[column])))).Distinct().Count();
}
