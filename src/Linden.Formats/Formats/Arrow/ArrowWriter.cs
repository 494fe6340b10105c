using System.Globalization;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Linden.Formats;

/// <summary>Makes record batches of the side columns and one column of fixed-size lists, for Parquet and IPC.</summary>
internal abstract class ArrowWriter : VectorWriter
{
    private readonly TableLayout layout;
    private readonly FixedSizeListType vectorType;
    private readonly List<string> notices = [];

    private protected ArrowWriter(OutputFile file, int dimension, WriteOptions options)
        : base(file, dimension, options)
    {
        (Output, layout) = (new OutputStream(file), options.Layout);
        VectorName = layout.VectorName ?? "vector";
        IArrowType number = NarrowType switch
        {
            NarrowType.Int8 => Int8Type.Default,
            NarrowType.Float16 => HalfFloatType.Default,
            _ => Precision == Precision.Float32 ? FloatType.Default : DoubleType.Default,
        };
        vectorType = new FixedSizeListType(new Field("item", number, nullable: true), dimension);

        HashSet<string> taken = [VectorName], unchanged = [];
        HashSet<string> given = [.. layout.Side.Select(column => column.Name)];
        List<Field> fields = [];
        foreach (SideColumn column in layout.Side)
        {
            // The library takes no empty name. This is what pandas calls such a column of a CSV file.
            string stem = column.Name.Length == 0 ? $"Unnamed: {fields.Count}" : column.Name, name = stem;
            for (int copy = 1; (name != column.Name && given.Contains(name)) || !taken.Add(name); copy++)
            {
                name = $"{stem}_{copy}";
            }

            Field? native = (column.Native as ArrowField)?.Field;
            fields.Add(new Field(name, native?.DataType ?? TypeOf(column.Kind), native?.IsNullable ?? true, native?.Metadata));
            notices.AddRange((column.Native as ArrowField)?.Loss(name) is { } loss ? [loss] : []);
            if (name != column.Name)
            {
                notices.Add($"The column {Excerpt.Quote(column.Name)} is written as {Excerpt.Quote(name)}, "
                    + "since each column needs a name of its own.");
            }
            else if (native is not null)
            {
                unchanged.Add(name);
            }
        }

        var metadata = layout.Side.Select(column => column.Native).OfType<ArrowField>().FirstOrDefault()?.TableMetadata;
        string? id = layout.IdColumn is { } position ? fields[position].Name : null;
        fields.Insert(layout.VectorPosition, new Field(VectorName, vectorType, nullable: true));
        Schema = new Schema(fields, SchemaNotes.For(metadata, unchanged, VectorName, id));
    }

    internal override bool TakesAnyOrder => false;

    public override IEnumerable<string> Notices => notices;

    private protected OutputStream Output { get; }

    private protected Schema Schema { get; }

    private protected string VectorName { get; }

    private protected abstract void Write(ArrayData[] columns);

    private protected RecordBatch Record(IEnumerable<ArrayData> columns) =>
        new(Schema, columns.Select(ArrowArrayFactory.BuildArray), columns.First().Length);

    private protected override void Encode<T>(Batch<T> batch)
    {
        Encoded encoded = batch.StateAs(() => new Encoded());
        ReadOnlySpan<byte> numbers = NarrowNumbers.Stored(batch, NarrowType);
        encoded.Numbers = encoded.Numbers.Length < numbers.Length ? new byte[numbers.Length] : encoded.Numbers;
        numbers.CopyTo(encoded.Numbers);
        ArrowBuffer[] none = [ArrowBuffer.Empty], buffers = [ArrowBuffer.Empty, new(encoded.Numbers.AsMemory(0, numbers.Length))];
        ArrayData[] elements = [new(vectorType.ValueDataType, batch.Values.Length, 0, 0, buffers)];
        List<ArrayData> columns = [.. Enumerable.Range(0, batch.Rows > 0 ? layout.Side.Count : 0)
            .Select(column => SideArray(batch.Side!, column, batch.Rows))];
        var vectors = new ArrayData(vectorType, batch.Rows, 0, 0, none, elements);
        columns.Insert(Math.Min(layout.VectorPosition, columns.Count), vectors);
        encoded.Columns = [.. columns];
    }

    private protected override void WriteRows<T>(Batch<T> batch)
    {
        if (batch.Rows > 0)
        {
            Write(((Encoded)batch.State!).Columns);
        }
    }

    private static IArrowType TypeOf(CellKind kind) => kind switch
    {
        CellKind.Integer => Int64Type.Default,
        CellKind.Real => DoubleType.Default,
        CellKind.Boolean => BooleanType.Default,
        _ => StringType.Default,
    };

    private ArrayData SideArray(SideRows side, int column, int rows)
    {
        SideColumn described = layout.Side[column];
        if (described.Native is ArrowField)
        {
            return side.Native(column) as ArrayData
                ?? throw new InvalidOperationException($"The batch lacks the Arrow array of the column '{described.Name}'.");
        }

        IEnumerable<string?> texts =
            Enumerable.Range(0, rows).Select(row => side[row, column] is { Kind: not CellKind.Null } cell ? cell.Text : null);
        long Whole(string text) => long.TryParse(text, CultureInfo.InvariantCulture, out long number)
            ? number
            : throw new InvalidDataException($"The column {Excerpt.Quote(described.Name)} holds {text}, beyond int64.");
        IArrowArray array = described.Kind switch
        {
            CellKind.Integer => texts.Aggregate(new Int64Array.Builder(), (built, text) =>
                text is null ? built.AppendNull() : built.Append(Whole(text))).Build(),
            CellKind.Real => texts.Aggregate(new DoubleArray.Builder(), (built, text) =>
                text is null ? built.AppendNull() : built.Append(double.Parse(text, CultureInfo.InvariantCulture))).Build(),
            CellKind.Boolean => texts.Aggregate(new BooleanArray.Builder(), (built, text) =>
                text is null ? built.AppendNull() : built.Append(bool.Parse(text))).Build(),
            _ => texts.Aggregate(new StringArray.Builder(), (built, text) =>
                text is null ? built.AppendNull() : built.Append(text)).Build(),
        };
        using (array)
        {
            return ArrowCopy.Of(array.Data);
        }
    }

    private sealed class Encoded
    {
        public byte[] Numbers { get; set; } = [];

        public ArrayData[] Columns { get; set; } = [];
    }
}
