namespace Linden.Formats;

/// <summary>Parquet's entry in the list of formats. It names no type of the libraries, so they load only when needed.</summary>
internal static class ParquetFormat
{
    public const string Name = "parquet";

    public static FileFormat Descriptor => new(Name, [".parquet", ".parq", ".pq"], Recognises, Open)
    {
        StatesRows = true,
        HasColumns = true,
        TakesNarrow = true,
        SideSupport = SideSupport.Typed,
        Create = (file, dimension, options) => ParquetWriter.Create(file, dimension, options),
    };

    // PAR1 is also a gene, which may start a text table; the first field of a page header or footer follows it here.
    private static bool Recognises(ReadOnlySpan<byte> head) => head.StartsWith("PAR1\u0015"u8);

    private static VectorReader Open(Source source, ReadOptions options) => ParquetTable.Open(source, options);
}
