namespace Linden.Formats;

/// <summary>HDF5's entry in the list of formats. It names no type of PureHDF, so that library loads only when needed.</summary>
internal static class Hdf5File
{
    public const string Format = "hdf5";

    public static FileFormat Descriptor => new(Format, [".h5", ".hdf5", ".h5ad", ".hdf"], Recognises, Open)
    {
        StatesRows = true,
        Transposes = true,
        HasColumns = true,
    };

    public static bool Recognises(ReadOnlySpan<byte> head) =>
        head is [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10, ..];

    private static VectorReader Open(Source source, ReadOptions options)
    {
        source.MakeSeekable();
        return Hdf5Contents.Open(source, options);
    }
}
