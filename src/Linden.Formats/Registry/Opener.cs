namespace Linden.Formats;

/// <summary>Opens a file in its format, and applies the options that all formats share: transposing, skipping and counting.</summary>
internal static class Opener
{
    public static VectorReader OpenFile(string path, ReadOptions options)
    {
        Source source = Source.Open(path);
        try
        {
            return Open(source, options);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    /// <summary>The reader takes the source over. On a failure the caller still owns it.</summary>
    public static VectorReader Open(Source source, ReadOptions options, FileFormat? known = null)
    {
        if (options.IndexBase is not (null or 0 or 1) || options.InputDimension < 1)
        {
            throw new ArgumentException("The index base must be 0 or 1, and the width at least 1.", nameof(options));
        }

        FileFormat format = known ?? FileFormats.ForReading(source, options.Format);
        if (options.Sheet is not null && !format.Takes(FormatOptions.Sheet) && !options.ColumnsAreOptional)
        {
            throw source.Invalid($"its format, {format.Name}, has no sheets for --sheet to choose from.");
        }

        bool choosesColumns = options.Columns.Count > 0 || options.OtherColumns.Count > 0 || options.IdColumn is not null;
        if (choosesColumns && !format.HasColumns && !options.ColumnsAreOptional)
        {
            throw source.Invalid($"its format, {format.Name}, has no named columns to choose from.");
        }

        VectorReader reader = options.Transpose && !format.Transposes
            ? TransposedReader.Of(OpenRows(format, source, TransposedReader.OptionsForTable(options)), options)
            : OpenCounted(format, source, options);
        if (options.InputDimension is { } width && width != reader.InputDimension)
        {
            reader.Dispose();
            throw source.Invalid($"its vectors have {reader.InputDimension:N0} dimensions, but --input-dim says {width:N0}.");
        }

        reader.IsTransposed = options.Transpose;
        reader.Notices = UnusedOptions.Notices(reader, format, options);
        return reader;
    }

    private static VectorReader OpenRows(FileFormat format, Source source, ReadOptions options)
    {
        VectorReader reader = format.Open(source, options);
        return options.SkipBadRows && !reader.IsSurelyFinite ? new SkippingReader(reader) : reader;
    }

    private static VectorReader OpenCounted(FileFormat format, Source source, ReadOptions options)
    {
        bool counts = options.Prescan.HasFlag(Prescan.Rows) && (!format.StatesRows || options.SkipBadRows);
        if (counts)
        {
            source.MakeRewindable();
        }

        VectorReader reader = OpenRows(format, source, options);
        if (!counts || reader.Rows is not null)
        {
            return reader;
        }

        long rows;
        try
        {
            rows = reader.CountRows();
        }
        finally
        {
            reader.Release();
        }

        source.Rewind();
        return new CountedReader(OpenRows(format, source, options), rows);
    }
}
