namespace Linden;

/// <summary>Recall against size, for one choice.</summary>
public sealed class AdviceCurve
{
    internal AdviceCurve(AdviceChoice choice, IEnumerable<AdvicePoint> points) =>
        (Choice, Points) = (choice, [.. points.OrderBy(point => point.Bytes)]);

    /// <summary>What was done to the rows.</summary>
    public AdviceChoice Choice { get; }

    /// <summary>The choice in a few words, such as "sign bits".</summary>
    public string Name => NameOf(Choice);

    /// <summary>The sizes that were measured, smallest first. There is at least one.</summary>
    public IReadOnlyList<AdvicePoint> Points { get; }

    internal static string NameOf(AdviceChoice choice) => choice switch
    {
        AdviceChoice.Float16 => "float16",
        AdviceChoice.Int8 => "int8",
        AdviceChoice.SignBits => "sign bits",
        AdviceChoice.Truncation => "first dimensions",
        AdviceChoice.RandomMap => "random map",
        AdviceChoice.PrincipalDirections => "principal directions",
        AdviceChoice.RandomCodes => "random codes",
        AdviceChoice.LearntCodes => "learnt codes",
        AdviceChoice.RerankedCodes => "codes, re-ranked",
        _ => throw new ArgumentOutOfRangeException(nameof(choice)),
    };
}
