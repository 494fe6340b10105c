using Apache.Arrow;
using Apache.Arrow.Types;

namespace Linden.Formats;

/// <summary>Which of a table's columns are the vector, and how wide it is.</summary>
internal sealed class ArrowSelection
{
    public const int MaxWidth = 1 << 24;

    private const int SampleRows = 100, MinCounter = 3, MinRivals = 8;

    // A stream's rows are held until one shows the width.
    private const int MaxRowsWithoutList = 1 << 20;

    public ArrowSelection(ArrowTable table, ReadOptions options, Source source)
    {
        Index = new PandasIndex(table, options);
        options = SchemaNotes.Apply(Index.Metadata, ArrowColumn.AllOf(table.Schema, [""]), options);
        IReadOnlyList<string> named = options.Columns.Count > 0 ? options.Columns : options.ExpectedColumns ?? [];
        ArrowColumn[] columns = [.. ArrowColumn.AllOf(table.Schema, named), .. Index.Range is { } range ? [range] : (ArrowColumn[])[]];
        ColumnCandidate[] candidates = Candidates(table, columns, named);
        Choice = ColumnChoice.Make(candidates, options, source);
        Vector = [.. Choice.Vector.Select(each => columns[each])];
        Side = [.. Choice.Side.Select(each => columns[each])];
        Types = [.. Vector.Select(column => column.Path is []
            ? throw source.Invalid($"{Excerpt.Quote(column.Name)} is pandas' RangeIndex, which cannot be a dimension.")
            : column.Field.DataType.Leaf() ?? column.Field.DataType.Scalar() ?? (Choice.InOneCell ? ArrowTypes.Float64
            : throw source.Invalid($"the column {Excerpt.Quote(column.Name)} has the type {column.Field.DataType.Name}, "
                + "not numbers or a list of numbers. --column names the vector.")))];
        Layout = Choice.Layout with
        {
            Side = [.. Side.Select(each => new SideColumn(
                each.Name, each.Field.DataType.Kind(), new ArrowField(each.Field, Index.Metadata) { LostType = table.LostType(each) }))],
        };
        Shape = Choice.InOneCell ? ListShapeOf(table, Vector[0], options) : [Vector.Length];
        Width = Product(Shape);
        if (Width is < 1 or > MaxWidth)
        {
            throw source.Invalid($"the column {Excerpt.Quote(Vector[0].Name)} " + (Width < 1
                ? "starts with nothing but nulls and empty lists. --column names another."
                : $"has lists of {Width:N0} numbers, and the limit is {MaxWidth:N0}."));
        }

        if (Vector[0].Field.IsPermutedTensor())
        {
            throw source.Invalid($"the column {Excerpt.Quote(Vector[0].Name)} holds tensors with permuted axes, whose numbers "
                + "could be taken in two orders. Save it from a C-contiguous array.");
        }

        // Such as a bounding box beside a table of measurements.
        int[] rivals = [.. Choice.Side.Where(each => candidates[each] is { Content: ColumnContent.Fractions, IsIndex: false })];
        if (Choice.InOneCell && named.Count + options.OtherColumns.Count == 0 && !ColumnGuess.IsVectorName(Vector[0].Name)
            && rivals.Length >= Math.Max(Width + 1, MinRivals))
        {
            throw source.Invalid($"the vector may be {new ColumnNames(candidates, source, "column").Describe(rivals)}, "
                + $"or the lists in {Excerpt.Quote(Vector[0].Name)}. Choose with --column.");
        }
    }

    public PandasIndex Index { get; }

    public ColumnChoice Choice { get; }

    public TableLayout Layout { get; }

    public ArrowColumn[] Vector { get; }

    /// <summary>The type of the numbers in each column of <see cref="Vector"/>.</summary>
    public NumberType[] Types { get; }

    public ArrowColumn[] Side { get; }

    /// <summary>The width, or for lists of lists the length at each depth.</summary>
    public long[] Shape { get; }

    public long Width { get; }

    public IEnumerable<string> Remarks => Choice.Remarks.Concat(Index.Remarks)
        .Concat(Shape.Length > 1 ? [$"Each cell's {string.Join(" x ", Shape)} numbers are one vector, row after row."] : [])
        .Concat(Layout.Side.Select(column => (column.Native as ArrowField)?.Loss(column.Name)).OfType<string>());

    private static long Product(long[] shape) => shape.Aggregate((product, length) => checked(product * length));

    private static ColumnContent Content(IArrowType type) => type.Decoded() switch
    {
        BooleanType => ColumnContent.Flags,
        IntegerType => ColumnContent.Integers,
        var other when other.Decimal() is (_, <= 0) => ColumnContent.Integers,
        _ when type.Scalar() is not null => ColumnContent.Fractions,
        _ => type.Leaf() is null ? ColumnContent.Other : ColumnContent.Vectors,
    };

    private static ColumnCandidate Refine(ColumnCandidate column, IArrowType type, (ArrayData Data, int Row)[] sample)
    {
        if (type.IsText())
        {
            long[] lengths = [.. sample.Select(cell => ArrowNumbers.Shape(cell.Data, cell.Row)).OfType<long[]>().Select(Product)];
            int lists = lengths.Count(length => length > 1);
            return 2 * lists > lengths.Length || (lists > 0 && ColumnGuess.IsVectorName(column.Name))
                ? column with { Content = ColumnContent.Vectors }
                : column;
        }

        double?[] values = [.. sample.Select(cell => ArrowNumbers.At(cell.Data, cell.Row))];
        return column.Content == ColumnContent.Fractions ? column with { IsWhole = values.All(each => each % 1 is null or 0 or double.NaN) }
            : values.Length >= MinCounter && values.Zip(values.Skip(1)).All(pair => pair.Second - pair.First == 1)
                ? column with { Content = ColumnContent.Counter }
            : column;
    }

    private ColumnCandidate[] Candidates(ArrowTable table, ArrowColumn[] columns, IReadOnlyList<string> named)
    {
        ColumnCandidate[] candidates = [.. columns.Select(column =>
            new ColumnCandidate(column.Name, Content(column.Field.DataType)) { IsIndex = Index.Names.Contains(column.Name) })];

        // Text may be long, so it is sampled only where it could be the vector.
        bool hasList = columns.Any(column => column.IsList);
        bool isSettled = named.Count > 1 || columns.Any(column => named is [string only] ? column.IsList && column.Name == only
            : column.IsNamedAsVector);
        int[] doubtful = [.. Enumerable.Range(0, columns.Length).Where(each => columns[each].Path is not [] && candidates[each] switch
        {
            { Content: ColumnContent.Other } => !isSettled && columns[each].Field.DataType.IsText(),
            { Content: ColumnContent.Integers } => !hasList,
            { Content: ColumnContent.Fractions, Name: var name } => !hasList && ColumnGuess.DependsOnWholes(name),
            _ => false,
        })];
        if (doubtful.Length > 0)
        {
            (ArrayData[] Columns, int Row)[] sample = [.. table.Read([.. doubtful.Select(each => columns[each])], isLast: false)
                .SelectMany(chunk => Enumerable.Range(0, chunk.Rows), (chunk, row) => (chunk.Columns, row)).Take(SampleRows)];
            foreach ((int i, int at) in doubtful.Index())
            {
                candidates[at] = Refine(candidates[at], columns[at].Field.DataType, [.. sample.Select(row => (row.Columns[i], row.Row))]);
            }
        }

        return candidates;
    }

    /// <summary>The first list's shape, or where bad rows are skipped the commonest among the first.</summary>
    private static long[] ListShapeOf(ArrowTable table, ArrowColumn column, ReadOptions options)
    {
        if (column.Field.DataType.Storage() is FixedSizeListType list && list.Element() is not null)
        {
            return [list.ListSize];
        }

        long[][] shapes = [.. Shapes(table, column).Take(MaxRowsWithoutList).Where(shape => Product(shape) > 0)
            .Take(options.SkipBadRows ? SampleRows : 1)];
        return System.Array.Find(shapes, shape => Product(shape) == options.ExpectedWidth)
            ?? shapes.GroupBy(shape => string.Join(' ', shape)).MaxBy(group => group.Count())?.First() ?? [0];
    }

    private static IEnumerable<long[]> Shapes(ArrowTable table, ArrowColumn column)
    {
        using IListCursor? cursor = table.OpenLists(column);
        for (long row = 0; cursor is not null && row < table.Rows; row++)
        {
            yield return [cursor.Next([]).Length];
        }

        foreach (ArrowChunk chunk in cursor is null ? table.Read([column], isLast: false) : [])
        {
            for (int row = 0; row < chunk.Rows; row++)
            {
                yield return ArrowNumbers.Shape(chunk.Columns[0], row) ?? [0];
            }
        }
    }
}
