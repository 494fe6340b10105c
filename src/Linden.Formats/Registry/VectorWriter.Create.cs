namespace Linden.Formats;

// Apart from the rest of the class, which the formats build on, because it chooses among them.
public abstract partial class VectorWriter
{
    /// <summary>Starts a file, gzipped if its name ends in ".gz", or standard output for "-".</summary>
    /// <param name="path">Where to write.</param>
    /// <param name="outputDimension">The width of the vectors.</param>
    /// <param name="options">The format, the type of the numbers, and what else is known beforehand.</param>
    /// <exception cref="NotSupportedException">Linden does not write the format, or it cannot hold what is asked.</exception>
    public static VectorWriter Create(string path, int outputDimension, WriteOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        options ??= new WriteOptions();
        ArgumentOutOfRangeException.ThrowIfNegative(options.Rows ?? 0, nameof(options));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(outputDimension);
        FileFormat chosen = FileFormats.ForWriting(path, options.Format);
        chosen.RequireHolds(options.NarrowType, path);
        if (chosen.OnlyPrecision is { } only && only != options.Precision && options.NarrowType == NarrowType.None)
        {
            throw new NotSupportedException($"{path}: {chosen.Name} holds only {only.ToString().ToLowerInvariant()} numbers.");
        }

        if (options.IdColumn is { } name)
        {
            options = chosen.SideSupport != SideSupport.None
                ? options with { Layout = TableLayout.OfIds(name) }
                : throw new NotSupportedException($"{path}: {chosen.Name} has no place for ids. Parquet, CSV and JSON have.");
        }

        var file = new OutputFile(path, compress: FileNames.IsGzipName(path));
        try
        {
            return chosen.Create!(file, outputDimension, options);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
