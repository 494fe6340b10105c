namespace Linden.Formats;

/// <summary>
/// Finds the options that had no effect on a file. They get a notice and not a refusal, since one set of options often serves two
/// files of different formats.
/// </summary>
internal static class UnusedOptions
{
    public static string[] Notices(VectorReader reader, FileFormat format, ReadOptions options)
    {
        // A file that was guessed to hold words may turn out to be a table.
        format = FileFormats.Named(reader.Format) ?? format;
        bool isTable = format.Takes(FormatOptions.Delimiter);
        bool usesBase = reader.IndexBase is not null || format.Takes(FormatOptions.IndexBase);
        bool usesBase64 = format.Takes(FormatOptions.Base64) && reader.StoredType != "text";
        bool mayHaveSide = format.HasColumns && !options.Transpose && !options.ColumnsAreOptional;
        (string Option, bool IsUnused, string Cause)[] checks =
        [
            ("--header", options.HeaderLine is not null && !format.Takes(FormatOptions.Header), "is for text tables"),
            ("--delimiter", options.Delimiter is not null && !isTable, "is for text tables"),
            ("--decimal", options.DecimalMark is not null && !isTable, "is for text tables"),
            ("--encoding", options.Encoding is not null && !format.IsText, "is for text tables, JSON and word vectors"),
            ("--index-base", options.IndexBase is not null && !usesBase, "is for svmlight"),
            ("--base64", options.Base64Type is not null && !usesBase64, "is for base64 vectors in JSON"),
            ("--id-column", options.IdColumn is not null && mayHaveSide && reader.IdColumn is null, "found no ids"),
            ("--other-column", options.OtherColumns.Count > 0 && mayHaveSide && reader.Layout.Side.Count == 0, "found no such column"),
        ];
        List<string> notices = [];
        foreach ((string option, bool isUnused, string cause) in checks)
        {
            if (isUnused)
            {
                notices.Add($"{option} {cause}, and has no effect on {reader.Name} ({reader.Format}).");
            }
        }

        return [.. notices];
    }
}
