using Apache.Arrow;
using Apache.Arrow.Ipc;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace Linden.Formats;

/// <summary>A Parquet file, read a page at a time, however large its row groups are.</summary>
internal sealed class ParquetTable : ArrowTable
{
    private const int RowsPerChunk = 1024;

    private readonly FileReader file;
    private readonly ParquetFileReader pages;
    private readonly IReadOnlyList<SchemaField> fields;
    private readonly long[] groupRows;

    private ParquetTable(Source source)
    {
        source.MakeSeekable();
        Span<byte> tail = stackalloc byte[4];
        source.ReadAt(Math.Max(0, source.Length!.Value - tail.Length), tail);
        if (!tail.SequenceEqual("PAR1"u8))
        {
            throw source.Invalid(tail.SequenceEqual("PARE"u8)
                ? "it is encrypted, and Linden takes no keys."
                : "it is cut short or not Parquet: the footer that ends a Parquet file is missing.");
        }

        using ReaderProperties properties = ReaderProperties.GetDefaultReaderProperties();
        properties.EnableBufferedStream();
        properties.EnablePageChecksumVerification();
        using ArrowReaderProperties arrow = ArrowReaderProperties.GetDefault();
        (arrow.PreBuffer, arrow.UseThreads, arrow.BatchSize) = (false, false, RowsPerChunk);

        // Otherwise UUID and JSON columns would become plain bytes and text.
        arrow.ArrowExtensionEnabled = true;

        // In nanoseconds, Spark's times outside the years 1678 to 2261 would wrap around.
        arrow.CoerceInt96TimestampUnit = Apache.Arrow.Types.TimeUnit.Microsecond;
        file = new FileReader(new PositionStream(source), properties, arrow);
        (pages, Schema, fields) = (file.ParquetReader, file.Schema, file.SchemaManifest.SchemaFields);
        groupRows = [.. Enumerable.Range(0, file.NumRowGroups).Select(RowsOf)];
        Rows = groupRows.Sum();
        if (Rows != pages.FileMetaData.NumRows && pages.FileMetaData.NumRows != 0)
        {
            throw new InvalidDataException($"It claims {pages.FileMetaData.NumRows:N0} rows, and its row groups {Rows:N0}.");
        }
    }

    public override Schema Schema { get; }

    public override long? Rows { get; }

    public static VectorReader Open(Source source, ReadOptions options) =>
        ArrowReader.Open(source, ParquetFormat.Name, options, () => new ParquetTable(source));

    /// <summary>Each value of some columns, as a JSON object whose one member has the column's name.</summary>
    public static List<string> RowsAsJson(string path, string[] names)
    {
        using Source source = Source.Open(path);
        try
        {
            using var table = new ParquetTable(source);
            ArrowColumn[] columns = [.. ArrowColumn.AllOf(table.Schema, names).Where(column => names.Contains(column.Name))];
            return [.. from chunk in table.Read(columns, isLast: true)
                       from column in chunk.Columns.Index()
                       from row in Enumerable.Range(0, chunk.Rows)
                       where !column.Item.IsNull(row)
                       select $"{{\"{columns[column.Index].Name}\":{ArrowCells.At(column.Item, row).Text}}}"];
        }
        catch (Exception error) when (ArrowReader.IsDamage(source, error))
        {
            throw ArrowReader.Damaged(source, "", error);
        }
    }

    public override IEnumerable<ArrowChunk> Read(ArrowColumn[] columns, bool isLast)
    {
        int[][] leaves = [.. columns.Select(column => Leaves(Find(column)).ToArray())];
        int[][] paths = PathsAmong(columns, leaves);
        int[] wanted = [.. leaves.SelectMany(each => each).Order()];

        // The library cannot join nested dictionary columns across row groups, and a short one must not shift the next.
        for (int group = 0; group < groupRows.Length; group++)
        {
            using IArrowArrayStream stream = file.GetRecordBatchReader([group], wanted);
            long left = groupRows[group];
            while (left > 0)
            {
                using RecordBatch batch = stream.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult();
                left -= batch?.Length > 0 && batch.Length <= left ? batch.Length : throw WrongRows(group);
                yield return new ArrowChunk(batch.Length, [.. paths.Select(path => ArrowCopy.Of(ArrowColumn.Find(batch, path)))]);
            }
        }
    }

    public override IListCursor? OpenLists(ArrowColumn column) => column.Field.DataType.Element() is { } element
        ? new ParquetLists(pages, groupRows, Leaves(Find(column)).Single(), element)
        : null;

    public override string? LostType(ArrowColumn column) => column.Path is [] ? null
        : Schema.Metadata?.GetValueOrDefault("geo")?.Contains($"\"{column.Name}\"", StringComparison.Ordinal) == true ? "GEOMETRY"
        : column.Field.DataType.Holds(IsVariant) ? "VARIANT"
        : Leaves(Find(column)).Select(LostTypeOfLeaf).FirstOrDefault(name => name is not null);

    public override void Dispose()
    {
        pages.Dispose();
        file.Dispose();
    }

    public static InvalidDataException WrongRows(int group) => new($"Row group {group} does not hold the rows that it claims.");

    private static bool IsVariant(Apache.Arrow.Types.IArrowType type) => type is Apache.Arrow.Types.StructType
    {
        Fields: [{ Name: "metadata", DataType: Apache.Arrow.Types.BinaryType }, { Name: "value" }, ..],
    };

    private static IEnumerable<int> Leaves(SchemaField field) =>
        field.Children is { Count: > 0 } children ? children.SelectMany(Leaves) : [field.ColumnIndex];

    /// <summary>Each column's path in a record batch that has only these columns, in the file's order.</summary>
    private static int[][] PathsAmong(ArrowColumn[] columns, int[][] leaves)
    {
        int[][] paths = new int[columns.Length][];
        int before = -1;
        foreach (int each in Enumerable.Range(0, columns.Length).OrderBy(each => leaves[each][0]))
        {
            paths[each] = new int[columns[each].Path.Length];
            if (before >= 0)
            {
                int shared = columns[each].Path.AsSpan().CommonPrefixLength(columns[before].Path);
                paths[before].AsSpan(0, shared + 1).CopyTo(paths[each]);
                paths[each][shared]++;
            }

            before = each;
        }

        return paths;
    }

    private string? LostTypeOfLeaf(int leaf)
    {
        try
        {
            using LogicalType type = pages.FileMetaData.Schema.Column(leaf).LogicalType;
            return type is TimeLogicalType { IsAdjustedToUtc: true } ? "TIME in UTC"
                : type is IntervalLogicalType or EnumLogicalType or BsonLogicalType ? type.Type.ToString().ToUpperInvariant()
                : null;
        }
        catch (ArgumentException)
        {
            // ParquetSharp has no class for the newest logical types.
            return "GEOMETRY, GEOGRAPHY or a newer one";
        }
    }

    private SchemaField Find(ArrowColumn column) =>
        column.Path.Skip(1).Aggregate(fields[column.Path[0]], (field, index) => field.Children[index]);

    private long RowsOf(int group)
    {
        using RowGroupReader reader = pages.RowGroup(group);
        using ColumnChunkMetaData first = reader.MetaData.GetColumnChunkMetaData(0);
        long rows = reader.MetaData.NumRows;
        return rows >= 0 && rows <= first.NumValues ? rows : throw WrongRows(group);
    }
}
