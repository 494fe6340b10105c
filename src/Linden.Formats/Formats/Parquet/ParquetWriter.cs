using Apache.Arrow;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace Linden.Formats;

/// <summary>Writes Parquet with Snappy and page checksums, and with the Arrow schema that keeps the exact types.</summary>
internal sealed class ParquetWriter : ArrowWriter
{
    // A row group is held in memory until it is complete.
    private const long BytesAGroup = 64 << 20;

    private readonly FileWriter writer;
    private readonly Schema plainSchema;
    private long groupBytes;

    private ParquetWriter(OutputFile file, int dimension, WriteOptions options)
        : base(file, dimension, options)
    {
        plainSchema = new Schema(Schema.FieldsList.Select(PlainDictionaries.Of), Schema.Metadata);
        string numbers = $"{VectorName}.list.element";
        using var builder = new WriterPropertiesBuilder();

        // Parquet stores int8 as plain 32-bit integers, and only a dictionary brings them back to a byte each.
        using WriterProperties properties = (NarrowType == NarrowType.Int8 ? builder : builder.DisableDictionary(numbers))
            .Compression(Compression.Snappy).EnablePageChecksum().DisableStatistics(numbers).Build();
        using var arrowBuilder = new ArrowWriterPropertiesBuilder();
        using ArrowWriterProperties arrow = arrowBuilder.StoreSchema().EnableCompliantNestedTypes().Build();
        try
        {
            writer = new FileWriter(Output, plainSchema, properties, arrow);
        }
        catch (Exception error) when (error is ParquetException or NotSupportedException)
        {
            throw Explain(error);
        }
    }

    public static VectorWriter Create(OutputFile file, int dimension, WriteOptions options) =>
        new ParquetWriter(file, dimension, options);

    private protected override void Write(ArrayData[] columns) => Attempt(() =>
    {
        if (groupBytes >= BytesAGroup)
        {
            writer.NewBufferedRowGroup();
            groupBytes = 0;
        }

        groupBytes += columns.Sum(Size);
        writer.WriteBufferedRecordBatch(
            new RecordBatch(plainSchema, columns.Select(PlainDictionaries.Of).Select(ArrowArrayFactory.BuildArray), columns[0].Length));
    });

    private protected override void Finish(long rows) => Attempt(writer.Close);

    private protected override void Close()
    {
        Output.IsMuted = true;
        writer.Dispose();
    }

    private static long Size(ArrayData data) => data.Buffers.Sum(buffer => (long)buffer.Length) + (data.Children?.Sum(Size) ?? 0);

    private void Attempt(Action write)
    {
        try
        {
            write();
        }
        catch (ParquetException error)
        {
            throw Explain(error);
        }
    }

    private Exception Explain(Exception error) => (Exception?)Output.Failure ?? new NotSupportedException(
        $"Parquet cannot hold one of the columns beside the vector; an .arrow output can. {error.Message}", error);
}
