using Apache.Arrow;
using Apache.Arrow.Types;

namespace Linden.Formats;

/// <summary>A column of a table, or a member of a struct under a dotted name.</summary>
/// <param name="Name">As users give it.</param>
/// <param name="Field">Its type.</param>
/// <param name="Path">Its position in the table, then in each struct. Empty for pandas' RangeIndex, which is not stored.</param>
internal sealed record ArrowColumn(string Name, Field Field, int[] Path)
{
    /// <summary>Whether its type makes each cell a vector.</summary>
    public bool IsList => Field.DataType.Leaf() is not null;

    public bool IsNamedAsVector => IsList && ColumnGuess.IsVectorName(Name);

    /// <summary>The table's columns. A struct stays whole unless the vector may be inside it.</summary>
    /// <param name="schema">The table's.</param>
    /// <param name="named">What the user, the recipe or the file names as the vector.</param>
    public static ArrowColumn[] AllOf(Schema schema, IReadOnlyList<string> named)
    {
        ArrowColumn[] top = [.. schema.FieldsList.Select((field, i) => new ArrowColumn(field.Name, field, [i]))];
        bool isSought = named.Count == 0 && !top.Any(column => column.IsNamedAsVector);

        IEnumerable<ArrowColumn> Open(ArrowColumn column)
        {
            if (column.Field.DataType.Storage() is not StructType record)
            {
                return [column];
            }

            bool isEntered = named.Any(name => name.StartsWith(column.Name + ".", StringComparison.Ordinal));
            if (record.IsSparkVector())
            {
                return [isEntered ? column with { Name = column.Name + ".values" } : column];
            }

            ArrowColumn[] members = [.. record.Fields.Select((field, i) => new ArrowColumn(
                $"{column.Name}.{field.Name}",
                new Field(field.Name, field.DataType, true, field.Metadata),
                [.. column.Path, i])).SelectMany(Open)];
            return isEntered || (isSought && members.Any(member => member.IsList || ColumnGuess.IsVectorName(member.Name)))
                ? members
                : [column];
        }

        return [.. top.SelectMany(Open)];
    }

    /// <summary>The array at a path of a record batch.</summary>
    public static ArrayData Find(RecordBatch batch, int[] path) =>
        path.Skip(1).Aggregate(batch.Column(path[0]).Data, (data, index) => data.Member(index));
}
