using System.Globalization;

namespace Linden.Formats;

/// <summary>The dimensions that are taken of a matrix whose file may name them.</summary>
/// <param name="Names">Their names, if they have any.</param>
/// <param name="Taken">Where each is in the file; null if all are taken as they stand.</param>
/// <param name="Remarks">What was taken, for the user.</param>
internal sealed record DimensionChoice(IReadOnlyList<string>? Names, int[]? Taken, string[] Remarks)
{
    public static DimensionChoice Make(Source file, Axis? axis, StoredArray[] beside, ReadOptions options)
    {
        string[] names = axis?.Index is { } index ? TextsOf(index) : [];
        string[] barred = [.. options.OtherColumns.Where(text =>
            !text.Split(',', StringSplitOptions.TrimEntries).All(name => beside.Any(each => each.IsCalled(name))))];
        if (names.Length == 0)
        {
            return barred.Length == 0 || options.ColumnsAreOptional ? new(null, null, []) : throw file.Invalid(
                $"it has no {Excerpt.Quote(barred[0])} for --other-column: its dimensions have no names.");
        }

        ColumnNames Named(string[] texts) =>
            new(Array.ConvertAll(texts, name => new ColumnCandidate(name, ColumnContent.Fractions)), file, "dimension");

        // 10x Genomics names genes by their ids, and people know them by the symbols beside those.
        ColumnNames columns = Named(names);
        IEnumerable<ColumnNames> aliases =
            axis!.Others.Where(each => each.IsList && each.CellKind == CellKind.Text).Select(each => Named(TextsOf(each)));
        int[] dropped = columns.Select(barred, "--other-column", aliases), taken = [.. Enumerable.Range(0, names.Length).Except(dropped)];
        IReadOnlyList<string> chosen = Array.ConvertAll(taken, each => names[each]);
        StoredArray by = axis.Index!;
        string how = "";

        // One expected name is that of an array or a column of lists.
        if (options.ExpectedColumns is [string first, ..] expected && (expected.Count > 1 || names.Contains(first))
            && !expected.SequenceEqual(chosen) && !((IsCount(names) || IsCount(expected)) && !names.Intersect(expected).Any()))
        {
            // One file may name genes by their symbols, and another by their ids with the symbols beside them.
            by = axis.All.FirstOrDefault(each =>
                each.IsList && each.CellKind == CellKind.Text && !expected.Except(TextsOf(each)).Any()) ?? by;
            string?[] present = [.. TextsOf(by)];
            Array.ForEach(dropped, each => present[each] = null);
            string remedy = beside is [var ids, ..] && ids.Cells().Any(cell => cell.Text == first)
                ? $" They seem to name its vectors; give '--transpose {(options.Transpose ? "false" : "true")}'."
                : "";
            taken = columns.Require(expected, present, ColumnNames.Match(expected, present), options.ExpectedBy, remedy);
            (chosen, how) = (expected, $", and taken as {options.ExpectedBy} lists them");
        }

        string[] rest = [.. Enumerable.Range(0, names.Length).Except(taken).Select(columns.Show)];
        return taken.Length == 0 ? throw file.Invalid("--other-column leaves it no dimension.") : new(
            chosen,
            taken.SequenceEqual(Enumerable.Range(0, names.Length)) ? null : taken,
            [
                $"The dimensions are named by {by.Quoted}{how}.",
                .. rest.Length == 0 ? [] : (string[])[$"Numbers not taken as dimensions: {Excerpt.List(rest)}."],
            ]);
    }

    private static string[] TextsOf(StoredArray list) => [.. list.Cells().Select(cell => cell.Text)];

    // AnnData and pandas call unnamed columns 0, 1, 2 and so on.
    private static bool IsCount(IReadOnlyList<string> names) =>
        names.Index().All(each => each.Item == each.Index.ToString(CultureInfo.InvariantCulture));
}
