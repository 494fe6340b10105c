namespace Linden;

/// <summary>How an index searches: by codes, by the images of a map, or exactly for a reason.</summary>
/// <param name="Shortlist">The rows that a query measures in full; for codes, on average.</param>
/// <param name="Top">The neighbours that it was tuned for.</param>
/// <param name="Recall">As measured; NaN if it was not.</param>
/// <param name="RecallQueries">The queries that it was measured with.</param>
internal sealed record SearchPlan(int Shortlist, int Top, double Recall, int RecallQueries)
{
    public CodeSearch? Codes { get; init; }

    public ShortlistSearch? Images { get; init; }

    public string? WhyExact { get; init; }

    /// <summary>Whether recall was measured against a far wider search of the codes, so as not to read every original.</summary>
    public bool IsRelative { get; init; }

    public static SearchPlan Exact(string why) => new(0, 0, 1, 0) { WhyExact = why };
}
