using System.Globalization;

namespace Linden.Formats;

/// <summary>The rows that <c>--only</c> lets pass.</summary>
/// <param name="Filter">Those rows.</param>
/// <param name="Count">How many they are.</param>
/// <param name="Name">The list's file.</param>
internal sealed record AllowedRows(RowFilter Filter, long Count, string Name)
{
    private const int MaxShown = 5;

    /// <summary>Matches a list to the base's rows. <paramref name="idOf"/> gives a row's id or number, or null if it is removed.</summary>
    public static AllowedRows Read(string path, VectorReader among, long rows, Func<long, RowId?> idOf, Job job)
    {
        using Source source = Open(path);
        (List<string> ids, bool isTable) = IdList.Read(source);
        if (isTable && ids is [string header, ..] && Plain(header) == among.IdColumn)
        {
            ids.RemoveAt(0);
        }

        bool[] mask = new bool[rows];
        List<string> Mark(List<string> listed, Func<string, string> spell)
        {
            HashSet<RowId> wanted = [.. listed.Select(id => new RowId(spell(id)))], met = [];
            for (long row = 0; row < rows && wanted.Count > 0; row++)
            {
                if (idOf(row) is { } id && wanted.Contains(id))
                {
                    mask[row] = true;
                    met.Add(id);
                }
            }

            return listed.FindAll(id => !met.Contains(new RowId(spell(id))));
        }

        // An id may itself have blanks or quotes, so the exact spelling comes first.
        string[] unknown = [.. Mark(Mark(ids, id => id), Plain).Distinct()];
        int count = mask.AsSpan().Count(true);
        string shown = string.Join(", ", unknown.Take(MaxShown).Select(id => Excerpt.Quote(id))) + (unknown.Length > MaxShown ? ", …" : "");
        string hint = among.IdColumn is null ? " Its rows have no ids, and go by their numbers from 0." : "";
        if (count == 0)
        {
            throw source.Invalid(ids.Count == 0
                ? "it lists no ids, so no row could be returned."
                : $"no row of {among.Name} has any of its ids: {shown}.{hint} --only takes one id a line.");
        }

        if (unknown.Length > 0)
        {
            job.Notice(unknown is [string one] && one == ids[0] && Plain(one).ToLowerInvariant() is "id" or "ids" or "row" or "index"
                ? $"{source.Name}: its first line, {shown}, was taken as a header."
                : $"{source.Name} lists {Wording.Count(unknown.Length, "id")} that no row of {among.Name} has: {shown}.{hint}");
        }

        return new(RowFilter.FromMask(mask), count, source.Name);
    }

    private static Source Open(string path)
    {
        try
        {
            return Source.Open(path);
        }
        catch (InvalidDataException fault) when (Source.IsEmpty(fault))
        {
            throw new InvalidDataException($"{path}: it lists no ids, so no row could be returned.");
        }
    }

    /// <summary>An id without what a table's writer adds: blanks, empty cells, quotes, a formula's guard, a fraction of zeros.</summary>
    private static string Plain(string line)
    {
        string cell = line.Trim().Trim(',', ';', '\t').Trim();
        cell = cell is ['"', .. string inner, '"'] ? inner.Replace("\"\"", "\"", StringComparison.Ordinal) : cell;

        // "1.000" may be a thousand, and "1.2E+11" is how a spreadsheet shows an id whose last digits it has dropped.
        int point = cell.IndexOf('.', StringComparison.Ordinal), exponent = cell.AsSpan().IndexOfAny('e', 'E');
        return Formulas.LooksGuarded(cell) ? cell[1..]
            : point > 0 && (exponent < 0 ? cell.Length - point != 4 : exponent - point > 15)
                && decimal.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
                && decimal.IsInteger(number) && Math.Abs(number) < 1L << 53 ? $"{(long)number}"
            : cell;
    }
}
