namespace Linden.Formats;

/// <summary>The entries of CSV and TSV. Both read any delimiter; the name only says which is tried first, and written.</summary>
internal static class DelimitedFile
{
    public const string Csv = "csv", Tsv = "tsv";

    public static FileFormat CsvDescriptor => Descriptor(Csv, [".csv"], (byte)',', IsText);

    public static FileFormat TsvDescriptor => Descriptor(Tsv, [".tsv", ".tab"], (byte)'\t', HasTabs);

    public static VectorReader Open(LineReader lines, ReadOptions options, string format) =>
        new DelimitedReader(lines, options, format, format == Tsv ? "\t,;| "u8 : ",\t;| "u8, Dialect.Of(lines, options));

    /// <summary>Whether these bytes have none of the control characters that text does without.</summary>
    public static bool IsText(ReadOnlySpan<byte> head)
    {
        head = TextEncodings.Narrow(head);
        return !head.ContainsAnyInRange((byte)0, (byte)8) && !head.ContainsAnyInRange((byte)14, (byte)25);
    }

    /// <summary>Makes the second pass possible, if one may be needed.</summary>
    public static LineReader Lines(Source source, ReadOptions options)
    {
        if (options.Prescan.HasFlag(Prescan.SideKinds))
        {
            source.MakeRewindable();
        }

        return new LineReader(source);
    }

    private static FileFormat Descriptor(string name, string[] endings, byte delimiter, Func<ReadOnlySpan<byte>, bool> recognises) =>
        new(name, endings, recognises, (source, options) => Open(Lines(source, options), options, name))
        {
            Create = (file, dimension, options) => new DelimitedWriter(file, dimension, options, delimiter),
            IsGuessed = true,
            Options = FormatOptions.Header | FormatOptions.Delimiter,
            HasColumns = true,
            IsText = true,
            SideSupport = SideSupport.Text,
        };

    private static bool HasTabs(ReadOnlySpan<byte> head) =>
        IsText(head) && TextEncodings.Narrow(head) is var text && text.Count((byte)'\t') > text.Count((byte)'\n') / 2;
}
