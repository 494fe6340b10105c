using System.Globalization;

namespace Linden.Formats;

/// <summary>Tells dimensions from ids and labels where neither an option nor a recipe does.</summary>
internal static class ColumnGuess
{
    /// <summary>How Linden's own tables name their dimensions, from 0.</summary>
    public const string DimensionPrefix = "dim_";

    private const int MinFamily = 3, MaxStrays = 32, MinFractional = 4;

    private static readonly string[] IdWords = ["id", "ids", "uuid", "key", "idx", "rowid"];
    private static readonly string[] IndexNames =
        ["", "index", "row", "unnamed: 0", "__index_level_0__", "row.names", "rownames"];
    private static readonly string[] NameWords = ["name", "word", "token", "title", "sample", "gene", "symbol", "url", "path"];
    private static readonly string[] LabelWords = ["label", "labels", "class", "target", "cluster", "category", "group", "split"];
    private static readonly string[] VectorWords = ["embedding", "embeddings", "vector", "vectors", "emb", "vec"];

    public static int[] Vector(IReadOnlyList<ColumnCandidate> columns, ColumnNames names, HashSet<int> barred, ReadOptions options)
    {
        int[] open = [.. Enumerable.Range(0, columns.Count).Where(each => !barred.Contains(each))];
        int[] lists = Array.FindAll(open, each => columns[each].Content == ColumnContent.Vectors);
        int[] numeric = Array.FindAll(open, each => columns[each].IsNumeric);
        int[] family = options.ColumnsAreVectors ? [] : Numbered(columns, numeric);
        if (lists.Length > 0 && family.Length == 0)
        {
            return lists.Length == 1 ? lists
                : Array.FindAll(lists, each => IsVectorName(columns[each].Name)) is [int named] ? [named]
                : throw names.Invalid(
                    $"several {names.Noun}s hold lists of numbers: {names.List(lists)}. Choose one with --column.");
        }

        if (family.Length > 0)
        {
            return lists.Length == 0 || columns[family[0]].Name == DimensionPrefix + 0 ? family : throw names.Invalid(
                $"the vector may be {names.Describe(family)}, or the lists in {names.List(lists)}. Choose with --column.");
        }

        bool hasX = columns.Any(column => column.Name is "x" or "X");
        int[] kept = Array.FindAll(numeric, each => !IsNamedAsNoDimension(columns[each], hasX));
        kept = kept.Length == options.ExpectedWidth ? kept : WithoutOddEnds(columns, kept);
        kept = kept.Length > 0 ? kept : Array.FindAll(open, each => columns[each].Content == ColumnContent.Flags);
        return kept.Length > 0 ? kept : throw names.Invalid(
            $"it has no {names.Noun} of numbers or of lists of numbers to take as the vector. "
            + $"It has {names.List(Enumerable.Range(0, columns.Count))}; --column names the vector.");
    }

    /// <summary>The side column that best names the rows.</summary>
    public static int? Id(IReadOnlyList<ColumnCandidate> columns, int[] side)
    {
        Func<ColumnCandidate, bool>[] ranks =
        [
            column => column.IsIndex && IdWords.Contains(LastWord(column.Name)),
            column => column.IsIndex && !IsIndexName(column.Name),
            column => IdWords.Contains(column.Name?.Trim('_').ToLowerInvariant()),
            column => IdWords.Contains(LastWord(column.Name)),
            column => IsIndexName(column.Name) && column.Content == ColumnContent.Other,
            column => NameWords.Contains(LastWord(column.Name)),
            column => IsIndexName(column.Name) || column.Content == ColumnContent.Counter,
        ];
        foreach (Func<ColumnCandidate, bool> rank in ranks)
        {
            int at = Array.FindIndex(side, each => columns[each].Content != ColumnContent.Vectors && rank(columns[each]));
            if (at >= 0)
            {
                return side[at];
            }
        }

        return side is [0, ..] && columns[0].Content != ColumnContent.Vectors && !LabelWords.Contains(LastWord(columns[0].Name))
            ? 0
            : null;
    }

    public static bool IsVectorName(string? name) => VectorWords.Contains(LastWord(name));

    /// <summary>Whether only the values tell a measurement, such as heat_index, from a label, such as fold_index.</summary>
    public static bool DependsOnWholes(string? name) => LastWord(name) is { } word && IsMarkWord(word)
        && !word.Equals(name!.Trim(' ', '_'), StringComparison.OrdinalIgnoreCase);

    private static bool IsIndexName(string? name) => IndexNames.Contains(name?.Trim().ToLowerInvariant());

    // IDS is a gene.
    private static bool IsNamedAsNoDimension(ColumnCandidate column, bool hasX) =>
        IsIndexName(column.Name) || (column.Name is "y" or "Y" && !hasX)
        || (IsMarkWord(LastWord(column.Name)) && column.Name != "IDS" && (column.IsWhole || !DependsOnWholes(column.Name)));

    private static bool IsMarkWord(string? word) => IdWords.Contains(word) || LabelWords.Contains(word) || word == "index";

    /// <summary>"id" of "user_id", "user id" and "userId".</summary>
    private static string? LastWord(string? name)
    {
        if (name is null)
        {
            return null;
        }

        name = name.Trim();
        int start = name.Length;
        while (start > 0 && char.IsLetterOrDigit(name[start - 1])
            && !(start < name.Length && char.IsUpper(name[start]) && char.IsLower(name[start - 1])))
        {
            start--;
        }

        return name[start..].ToLowerInvariant();
    }

    /// <summary>Columns numbered without a gap, such as V1 to V384, if nearly all the numeric ones are.</summary>
    private static int[] Numbered(IReadOnlyList<ColumnCandidate> columns, int[] numeric)
    {
        var families = new Dictionary<string, List<(int Number, int Position)>>();
        foreach (int position in numeric)
        {
            if (columns[position].Name is { } name && name.AsSpan().TrimEnd("0123456789").ToString() is var prefix
                && int.TryParse(name.AsSpan(prefix.Length), NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            {
                (families.TryGetValue(prefix, out var members) ? members : families[prefix] = []).Add((number, position));
            }
        }

        static bool IsRun(List<(int Number, int Position)> members) =>
            members.Max(each => each.Number) - members.Min(each => each.Number) + 1 == members.Count;
        if (families.TryGetValue(DimensionPrefix, out var own) && IsRun(own) && own[0].Number == 0)
        {
            return [.. own.Select(each => each.Position)];
        }

        int[] all = [.. families.Values.Where(members => members.Count >= MinFamily && IsRun(members))
            .SelectMany(members => members, (_, each) => each.Position).Order()];
        int strays = numeric.Except(all).Count(each => !IsNamedAsNoDimension(columns[each], hasX: false));
        return strays <= MaxStrays && all.Length >= 2 * strays ? all : [];
    }

    /// <summary>Drops a first column that counts the rows, and whole numbers at either end of columns of fractions.</summary>
    private static int[] WithoutOddEnds(IReadOnlyList<ColumnCandidate> columns, int[] numeric)
    {
        bool IsWhole(int position) => columns[position].Content is ColumnContent.Integers or ColumnContent.Counter;
        int[] inner = [.. numeric.SkipWhile(IsWhole).Reverse().SkipWhile(IsWhole).Reverse()];
        int fractional = inner.Count(each => columns[each].Content == ColumnContent.Fractions);
        if (numeric.Length - inner.Length <= 2 && fractional >= MinFractional && !inner.Any(IsWhole))
        {
            return inner;
        }

        return numeric is [0, _, _, ..] && columns[0].Content == ColumnContent.Counter
            && columns[numeric[1]].Content != ColumnContent.Counter ? numeric[1..] : numeric;
    }
}
