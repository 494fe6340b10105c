namespace Linden.Formats;

/// <summary>Says what each column holds. A few bad cells do not make a column of numbers into text: they are reported.</summary>
internal static class ColumnSurvey
{
    private const int MinCounted = 3;

    /// <param name="rows">Rows of the right length.</param>
    /// <param name="names">A name or null for each column.</param>
    public static ColumnCandidate[] Take(List<SampleRow> rows, string?[] names)
    {
        var columns = new ColumnCandidate[names.Length];
        for (int column = 0; column < columns.Length; column++)
        {
            columns[column] = new ColumnCandidate(names[column], Content(rows, column))
            {
                IsWhole = ColumnGuess.DependsOnWholes(names[column])
                    && rows.TrueForAll(row => row.Number(column) is not { } number || number % 1 is 0 or double.NaN),
            };
        }

        // "007" is an id, unless other columns are padded too.
        bool IsPadded(int column) =>
            rows.Exists(row => row.LookAt(column) == Look.Whole && row[column] is [(byte)'0', _, ..] or { Length: > 18 });
        if (columns is [{ IsNumeric: true, Content: not ColumnContent.Fractions }, _, ..] && IsPadded(0)
            && !Enumerable.Range(1, columns.Length - 1).Any(IsPadded))
        {
            columns[0] = columns[0] with { Content = ColumnContent.Other };
        }

        // Both ways, so that a stretch of lost dimensions is found from either end.
        for (int i = 0; i < 2 * columns.Length; i++)
        {
            int column = i < columns.Length ? i : (2 * columns.Length) - 1 - i;
            if (columns[column].Content == ColumnContent.Other && IsLostDimension(rows, columns, column))
            {
                columns[column] = columns[column] with { Content = ColumnContent.Fractions };
            }
        }

        return columns;
    }

    private static ColumnContent Content(List<SampleRow> rows, int column)
    {
        int words = 0, lists = 0, wholes = 0, fractions = 0, zeros = 0, steps = 0;
        double? previous = null;
        foreach (SampleRow row in rows)
        {
            Look look = row.LookAt(column);
            double? whole = look == Look.Whole ? row.Number(column) : null;
            words += look == Look.Word ? 1 : 0;
            lists += look == Look.List ? 1 : 0;
            fractions += look == Look.Fraction ? 1 : 0;
            wholes += look == Look.Whole ? 1 : 0;
            zeros += whole == 0 ? 1 : 0;
            steps += whole - previous == 1 ? 1 : 0;
            previous = whole;
        }

        return lists > 0 && lists >= words && lists >= wholes + fractions ? ColumnContent.Vectors
            : wholes + fractions == 0 || wholes + (4 * fractions) < words ? ColumnContent.Other
            : fractions > 0 ? ColumnContent.Fractions
            : zeros == wholes ? ColumnContent.Zeros
            : steps + 1 == rows.Count && rows.Count >= MinCounted ? ColumnContent.Counter
            : ColumnContent.Integers;
    }

    /// <summary>Whether a column without numbers is a dimension all the same, to judge by its neighbours.</summary>
    private static bool IsLostDimension(List<SampleRow> rows, ColumnCandidate[] columns, int column)
    {
        bool IsNumeric(int other) => other >= 0 && other < columns.Length && columns[other].IsNumeric;
        bool IsKin(int other) => IsNumeric(other) && Stem(columns[column].Name) is { } stem && stem == Stem(columns[other].Name);
        if (IsKin(column - 1) || IsKin(column + 1))
        {
            return true;
        }

        bool before = IsNumeric(column - 1), after = IsNumeric(column + 1), unnamed = columns[column].Name is null;
        bool between = before && after && (column > 1 || columns[0].Content == ColumnContent.Fractions);
        return rows.Exists(row => row.LookAt(column) == Look.Word)
            ? between && rows.Count < MinCounted
            : between || ((before || (after && unnamed)) && rows.Exists(row => row.LookAt(column) == Look.Missing));
    }

    /// <summary>"V" of "V12"; null if the name ends in no number.</summary>
    private static string? Stem(string? name) =>
        name is [.., >= '0' and <= '9'] ? name.AsSpan().TrimEnd("0123456789").ToString() : null;
}
