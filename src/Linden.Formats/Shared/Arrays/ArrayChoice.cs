namespace Linden.Formats;

/// <summary>Picks the array that holds the vectors, among the several of a file, and the lists that travel beside it.</summary>
internal static class ArrayChoice
{
    private const int MaxBeside = 1024;

    /// <param name="file">The whole file, which the reader takes over.</param>
    /// <param name="format">The format's name.</param>
    /// <param name="noun">The format's word for an array.</param>
    /// <param name="arrays">All that the file holds.</param>
    /// <param name="options">The user's choices, then the recipe's, count before any guess.</param>
    /// <param name="belongsWith">Whether the first array, given the right length, describes the rows of the second.</param>
    public static VectorReader Open(
        Source file, string format, string noun, List<StoredArray> arrays, ReadOptions options,
        Func<StoredArray, StoredArray, bool> belongsWith)
    {
        StoredArray chosen = Choose(file, noun, arrays, options);
        if (chosen is { Type: null, OpenSparse: null })
        {
            throw file.Invalid($"the {noun} {chosen.Quoted}: {chosen.Refusal}");
        }

        bool isMatrix = chosen.Shape.Length == 2;
        Axis? rows = Checked(file, chosen, chosen.Shape.Length > 1 ? chosen.Rows : null, 0);
        Axis? columns = Checked(file, chosen, isMatrix ? chosen.Columns : null, 1);
        (rows, columns) = options.Transpose ? (columns, rows) : (rows, columns);
        long count = !options.Transpose && chosen.Shape.Length > 1 ? chosen.Shape[0] : isMatrix ? chosen.Shape[1] : -1;
        bool Fits(StoredArray list) => list.IsList && list.Count == count;
        StoredArray[] related = [.. (rows?.All ?? [.. arrays.Where(each => !options.Transpose && belongsWith(each, chosen))]).Where(Fits)];
        StoredArray? id = options.IdColumn is not { } wanted ? rows?.Index ?? GuessId(related)
            : related.Concat(arrays.Where(Fits)).FirstOrDefault(each => each.IsCalled(wanted)) ?? throw file.Invalid(
                $"it has no {noun} {Excerpt.Quote(wanted)} with one item for each vector, for --id-column."
                + (related.Length > 0 ? $" It has {List(related)}." : ""));
        StoredArray[] beside = [.. related.Take(MaxBeside).Union(id is null ? [] : [id])];
        var dimensions = DimensionChoice.Make(file, columns, beside, options);
        var layout = new TableLayout(Array.ConvertAll(beside, each => new SideColumn(each.ShortName, each.CellKind)))
        {
            VectorName = chosen.OpenSparse is null ? chosen.Name : null,
            ArrayName = chosen.Name.Length > 0 && (chosen.OpenSparse is not null || dimensions.Names is not null) ? chosen.Name : null,
            DimensionNames = dimensions.Names,
            VectorPosition = beside.Length,
            IdColumn = id is null ? null : Array.IndexOf(beside, id),
        };
        HashSet<string> used = [chosen.Name, columns?.Index?.Name ?? chosen.Name, .. beside.Select(each => each.Name)];
        StoredArray[] left = [.. arrays.Where(each => !used.Contains(each.Name)).OrderBy(each => each.Shape is not [long n] || n != count)];
        string?[] remarks =
        [
            chosen.Name.Length == 0 ? null : $"The vectors are the {noun} {chosen.Description}.",
            .. chosen.Remarks,
            beside.Length == 0 ? null
                : $"Beside it: {Excerpt.List([.. beside.Select(each => each.Quoted)])}"
                    + (id is null ? "." : $"; the id is {id.Quoted}."),
            .. dimensions.Remarks,
            left.Length == 0 ? null : $"Left out: {List(left)}.",
            .. left.Where(each => each.Shape is [long length] && length == count && !each.IsList).Take(3)
                .Select(each => $"{each.Quoted} has an item for each vector, but {each.Refusal.Split(". ")[0].TrimEnd('.')}."),
        ];
        VectorReader matrix = chosen.OpenSparse?.Invoke(options) ?? OpenDense(chosen, format, options);
        return new LabelledReader(matrix, file, layout, beside, dimensions.Taken, [.. remarks.OfType<string>()]);
    }

    private static string List(IEnumerable<StoredArray> some) => Excerpt.List([.. some.Select(each => each.Description)]);

    private static ArrayReader OpenDense(StoredArray array, string format, ReadOptions options)
    {
        Source data = array.Open();
        try
        {
            return new ArrayReader(data, format, new ArrayLayout(array.Type!.Value, array.Shape, array.FortranOrder), options);
        }
        catch
        {
            data.Dispose();
            throw;
        }
    }

    /// <summary>Names that cannot be read, or are too few or too many, must not pass for no names.</summary>
    private static Axis? Checked(Source file, StoredArray matrix, Axis? axis, int number) => axis?.Index switch
    {
        { IsList: false } index => throw file.Invalid($"the names in {index.Description}: {index.Refusal}"),
        { } index when index.Count != matrix.Shape[number] => throw file.Invalid(
            $"{index.Quoted} has {index.Count:N0} names for the {matrix.Shape[number]:N0} {(number == 0 ? "rows" : "columns")} "
            + $"of {matrix.Description}."),
        _ => axis is null ? null : axis with { Others = Array.FindAll(axis.Others, each => each.Count == matrix.Shape[number]) },
    };

    private static StoredArray? GuessId(StoredArray[] lists) =>
        ColumnGuess.Id([.. lists.Select(each => new ColumnCandidate(each.ShortName, ColumnContent.Other))],
            [.. Enumerable.Range(0, lists.Length)])
            is { } guess && lists[guess] is { CellKind: not CellKind.Real, ShortName: not ("y" or ['y', '_', ..]) } id
            ? id
            : null;

    private static StoredArray Choose(Source file, string noun, List<StoredArray> arrays, ReadOptions options)
    {
        if (arrays.Count == 0)
        {
            throw file.Empty($"it holds no {noun}s.");
        }

        List<StoredArray> numeric = arrays.FindAll(each => each.Type is not null || each.OpenSparse is not null);
        List<StoredArray> tables = arrays.FindAll(each => each.IsTable);
        List<StoredArray> likely = tables.Count > 0 ? tables : arrays.Count == 1 ? arrays : [];
        if (options.Columns.Count > 0)
        {
            string name = options.Columns is [string only] ? only : throw file.Invalid($"--column must name one {noun}.");
            return arrays.Find(each => each.Name == name.TrimStart('/'))
                ?? (arrays.FindAll(each => each.IsCalled(name)) is [var called] ? called : throw file.Invalid(
                    $"it has no one {noun} {Excerpt.Quote(name)} for --column. It has {List([.. likely.Union(arrays)])}."));
        }

        string? remembered = options.EarlierInput?.ArrayName ?? (options.ExpectedColumns is [string first] ? first : null);
        return numeric.Find(each => each.Name == remembered)
            ?? likely switch
            {
                [var one] => one,
                [] when arrays.Exists(each => each.ShortName is "indptr" or "col") => throw file.Invalid(
                    "it seems to hold the parts of a sparse matrix, but not its form and shape. Save it with scipy.sparse.save_npz."),
                [] => throw file.Invalid(
                    $"it has no {noun} of numbers with two axes. It has {List(arrays)}; --column takes one."),
                _ => throw file.Invalid($"several {noun}s may be the vectors: {List(likely)}. Choose one with --column."),
            };
    }
}
