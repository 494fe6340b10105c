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
        bool isJson = format.Name is JsonFile.Format or JsonFile.LinesFormat;
        bool isTable = format is { IsText: true, HasColumns: true } && !isJson;
        bool mayHaveSide = format.HasColumns && !options.Transpose && !options.ColumnsAreOptional;
        (string Option, bool IsUnused, string Cause)[] checks =
        [
            ("--header", options.HeaderLine is not null && !isTable && format.Name != "xlsx", "is for text tables"),
            ("--delimiter", options.Delimiter is not null && !isTable, "is for text tables"),
            ("--decimal", options.DecimalMark is not null && !isTable, "is for text tables"),
            ("--encoding", options.Encoding is not null && !format.IsText, "is for text tables, JSON and word vectors"),
            ("--index-base", options.IndexBase is not null && reader.IndexBase is null && format.Name != "mtx", "is for svmlight"),
            ("--base64", options.Base64Type is not null && (!isJson || reader.StoredType == "text"), "is for base64 vectors in JSON"),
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
