namespace Linden.Formats;

/// <summary>What a column of a table holds, by its type or by the first rows.</summary>
internal enum ColumnContent
{
    Other,

    /// <summary>Numbers, some of them with a fraction or an exponent.</summary>
    Fractions,

    /// <summary>Only zeros, so far.</summary>
    Zeros,

    /// <summary>Whole numbers.</summary>
    Integers,

    /// <summary>Whole numbers that rise by one from row to row, over at least three rows.</summary>
    Counter,

    /// <summary>True and false, which are dimensions only if they are named or there are no numbers.</summary>
    Flags,

    /// <summary>A list of numbers in each cell.</summary>
    Vectors,
}

/// <summary>A column that a table offers. Its name is null if the table has no header.</summary>
internal readonly record struct ColumnCandidate(string? Name, ColumnContent Content)
{
    public bool IsNumeric => Content is not (ColumnContent.Other or ColumnContent.Flags or ColumnContent.Vectors);

    /// <summary>Whether the file says that it names the rows, as pandas does of its index.</summary>
    public bool IsIndex { get; init; }

    /// <summary>Whether its numbers are whole, if only as 1.0 is. See <see cref="ColumnGuess.DependsOnWholes"/>.</summary>
    public bool IsWhole { get => field || Content != ColumnContent.Fractions; init; }
}

/// <summary>The one place that decides which of a table's columns are the vector, for every format.</summary>
/// <param name="Vector">Positions in the table: one for each dimension in order, or the one that holds whole vectors.</param>
/// <param name="InOneCell">Whether it is the latter.</param>
/// <param name="Side">The positions of the other columns, rising.</param>
/// <param name="Layout">The same by name. Its side columns are all text: a reader that knows better replaces them.</param>
/// <param name="Remarks">What was taken, for the user.</param>
internal sealed record ColumnChoice(int[] Vector, bool InOneCell, int[] Side, TableLayout Layout, string[] Remarks)
{
    /// <param name="columns">The table's columns.</param>
    /// <param name="options">The user's choices, then the recipe's, count before any guess.</param>
    /// <param name="source">Named in errors.</param>
    /// <param name="noun">The format's word for a column.</param>
    public static ColumnChoice Make(IReadOnlyList<ColumnCandidate> columns, ReadOptions options, Source source, string noun = "column")
    {
        var names = new ColumnNames(columns, source, noun);
        int? givenId = options.IdColumn is null ? null : names.One(options.IdColumn, "--id-column");
        HashSet<int> barred = [.. names.Select(options.OtherColumns, "--other-column")];
        if (givenId is { } position)
        {
            barred.Add(position);
        }

        // A range or a pattern passes over an index. Its own name takes it.
        HashSet<string> spelt = [.. options.Columns.SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries).Append(text))];
        barred.UnionWith(Enumerable.Range(0, columns.Count).Where(each => columns[each].IsIndex && !spelt.Contains(names[each])));
        int[] vector = options.Columns.Count > 0
            ? names.InOrderOf(options.ExpectedColumns, [.. names.Select(options.Columns, "--column").Except(barred)])
            : Remembered(columns, names, options) ?? ColumnGuess.Vector(columns, names, barred, options);
        bool inOneCell = vector is [int only] && columns[only].Content == ColumnContent.Vectors;
        if (vector.Length == 0 || (!inOneCell && Array.Exists(vector, each => columns[each].Content == ColumnContent.Vectors)))
        {
            throw source.Invalid($"--column must name one {noun} of lists, or {noun}s of numbers.");
        }

        int[] side = [.. Enumerable.Range(0, columns.Count).Except(vector)];
        int? id = givenId ?? ColumnGuess.Id(columns, side);
        int first = vector.Min();
        var layout = new TableLayout(Array.ConvertAll(side, each => new SideColumn(names[each], CellKind.Text)))
        {
            VectorName = inOneCell ? columns[first].Name : null,
            DimensionNames = inOneCell || columns[first].Name is null ? null : Array.ConvertAll(vector, each => names[each]),
            VectorPosition = side.Count(each => each < first),
            IdColumn = id is { } chosen && Array.IndexOf(side, chosen) is >= 0 and int place ? place : null,
        };
        List<string> remarks = [$"The {(options.ColumnsAreVectors ? "vectors are" : "vector is")} {names.Describe(vector)}."];
        if (side.Length > 0)
        {
            remarks.Add($"Beside {(options.ColumnsAreVectors ? "them" : "it")}: {names.List(side)}"
                + (layout.IdColumn is null ? "." : $"{BeforeId(options)}{names.Show(id!.Value)}."));
        }

        bool IsSetAside(int each) => !barred.Contains(each) && (columns[each].IsNumeric || columns[each].Content == ColumnContent.Flags);
        if (options.Columns.Count == 0 && !inOneCell && Array.FindAll(side, IsSetAside) is [_, ..] numeric)
        {
            string role = options.ColumnsAreVectors ? "vectors" : "dimensions";
            remarks.Add($"Numbers not taken as {role}: {names.List(numeric)}. --column changes that.");
        }

        if (options.Columns.Count == 0
            && Array.FindAll(side, each => columns[each].Content == ColumnContent.Vectors && !barred.Contains(each)) is [_, ..] lists)
        {
            remarks.Add($"Lists of numbers not taken: {names.List(lists)}. --column changes that.");
        }

        return new ColumnChoice(vector, inOneCell, side, layout, [.. remarks]);
    }

    /// <summary>The words that lead to the id column's name, at the end of a remark.</summary>
    public static string BeforeId(ReadOptions options) => options.ColumnsAreVectors ? "; the dimensions are named by " : "; the id is ";

    /// <summary>The columns that a recipe or the first shard names; null if this table is of another shape altogether.</summary>
    private static int[]? Remembered(IReadOnlyList<ColumnCandidate> columns, ColumnNames names, ReadOptions options)
    {
        if (options.ExpectedColumns is not { } expected || columns.All(column => column.Name is null))
        {
            return null;
        }

        string?[] present = [.. columns.Select(column => column.Name)];
        int[] found = ColumnNames.Match(expected, present);
        bool wasOneCell = expected.Count == 1 && options.ExpectedWidth != 1;
        bool isOneCell = found.All(each => each < 0) && columns.Any(column => column.Content == ColumnContent.Vectors);
        string remedy = $" If other {names.Noun}s stand for them, give all in order with --column."
            + (found.All(each => each < 0) ? " If they name its rows, give --transpose." : "");
        return found.Contains(-1) && (wasOneCell || isOneCell) ? null : names.Require(expected, present, found, options.ExpectedBy, remedy);
    }
}
