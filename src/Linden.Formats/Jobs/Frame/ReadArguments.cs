namespace Linden.Formats;

/// <summary>Spells reading options as the command takes them, so that a suggested command reads a file the same way.</summary>
internal static class ReadArguments
{
    public static string[] Of(ReadOptions reading) =>
    [
        .. reading.Columns.SelectMany(column => Pair("--column", column)),
        .. Pair("--id-column", reading.IdColumn),
        .. reading.OtherColumns.SelectMany(column => Pair("--other-column", column)),
        .. Flag("--transpose", reading.Transpose),
        .. Flag("--skip-bad-rows", reading.SkipBadRows),
        .. Pair("--format", reading.Format),
        .. Pair("--input-dim", reading.InputDimension),
        .. Pair("--index-base", reading.IndexBase),
        .. Pair("--sheet", reading.Sheet),
        .. Pair("--header", reading.HeaderLine),
        .. Pair("--delimiter", reading.Delimiter switch { '\t' => "tab", ' ' => "space", var other => other?.ToString() }),
        .. Pair("--decimal", reading.DecimalMark),
        .. Pair("--encoding", reading.Encoding?.WebName),
        .. Pair("--base64", reading.Base64Type),
    ];

    private static string[] Flag(string name, bool isGiven) => isGiven ? [name] : [];

    private static string[] Pair(string name, object? value) => value is null ? [] : [name, FormattableString.Invariant($"{value}")];
}
