namespace Linden;

/// <content>An advice as a table and sentences.</content>
public sealed partial class Advice
{
    /// <summary>What the command prints: a short table, how it was measured, and the two answers with their commands.</summary>
    public string Summary => Wording.Lines(() => Lines([]));

    /// <summary>The remarks go before the answers, which end the text.</summary>
    internal IEnumerable<string> Lines(IEnumerable<string> remarks) =>
    [
        $"Measured how many of the {Top:N0} nearest neighbours ({Wording.Name(Metric)}) a search still finds as the rows get smaller.",
        $"As {InputForm}, the {Rows:N0} rows of {InputDimension:N0} take {InputBytes:N0} bytes each, "
            + $"and {Wording.Size(InputBytes * Rows)} in all.",
        "",
        .. Table(),
        "",
        .. Notes,
        .. remarks,
        "",
        .. DimensionLines(),
        .. ByteLines(),
    ];

    private static string RecallOf(AdvicePoint point) => $"recall {point.Recall:0.000} ± {2 * point.StandardError:0.000}";

    internal static string SizeOf(AdviceAnswer answer) => Wording.Size(answer.FileBytes)
        + (answer.MapBytes > 0 ? $" in all, and {Wording.Size(answer.MapBytes)} for the map" : " in all");

    private static IEnumerable<string> HowTo(AdviceAnswer answer) => answer.Commands is []
        ? ["  This needs no Linden: " + answer.Point.Choice switch
        {
            AdviceChoice.Truncation =>
                $"keep the first {Wording.Count(answer.Point.OutputDimension!.Value, "number")} of each row and query.",
            AdviceChoice.SignBits => "keep whether each number is above 0, and search by the Hamming distance.",
            AdviceChoice.Int8 => "round to int8 at one scale, with the largest number at 127 (for the cosine, at length 1).",
            _ => "store the numbers as float16.",
        }]
        : answer.Commands.Select(command => $"  {command}");

    private IEnumerable<string> Table()
    {
        AdvicePoint[] all = [.. Curves.SelectMany(curve => curve.Points)];
        int nameWidth = Curves.Max(curve => curve.Name.Length), byteWidth = all.Max(point => $"{point.Bytes:N0}".Length);
        string Cell(AdvicePoint point) =>
            $"{point.Bytes:N0}".PadLeft(byteWidth + 2) + $": {point.Recall:0.000}{(point.Sampled ? '*' : ' ')}";
        return
        [
            $"Bytes a row: recall, to ± {2 * all.Max(point => point.StandardError):0.000} or better"
                + (all.Any(point => point.Sampled) ? " (* among a sample of the rows, and so too high)" : ""),
            .. Curves.Select(curve => $"  {curve.Name.PadRight(nameWidth)}{string.Concat(curve.Points.Select(Cell))}".TrimEnd()),
        ];
    }

    private IEnumerable<string> DimensionLines() => FewestDimensions is { Point: var point } answer
        ?
        [
            $"Fewest dimensions for {TargetRecall}: {point.OutputDimension:N0}, by {AdviceCurve.NameOf(point.Choice)}; {RecallOf(point)}; "
                + $"{SizeOf(answer)}{(point.Bytes > InputBytes ? ", which is more than now" : "")}.",
            .. HowTo(answer),
        ]
        : [$"Fewest dimensions for {TargetRecall}: keep all {InputDimension:N0}, since no map that was tried reaches it."];

    private IEnumerable<string> ByteLines() => FewestBytes is { Point: var point } answer
        ?
        [
            $"Fewest bytes for {TargetRecall}: {point.Bytes:N0} a row, by {AdviceCurve.NameOf(point.Choice)}; {RecallOf(point)}; "
                + $"{SizeOf(answer)}.",
            .. HowTo(answer),
        ]
        : [$"Fewest bytes for {TargetRecall}: keep the rows as they are, since nothing smaller can be shown to reach it."];
}
