namespace Linden;

/// <summary>The share of the true neighbours that a search found.</summary>
/// <param name="Recall">The mean over the queries; NaN if there were none.</param>
/// <param name="StandardError">Of that mean, and never less than what one missed neighbour would cost.</param>
/// <param name="Queries">The queries that counted.</param>
internal readonly record struct RecallEstimate(double Recall, double StandardError, int Queries)
{
    /// <summary>What a size is chosen by. Two standard errors allow for the sample, and for taking the first size that passes.</summary>
    public double LowerBound => Recall - (2 * StandardError);

    public bool Reaches(double recall) => LowerBound >= recall;

    /// <summary>Refuses an estimate in which no query counted.</summary>
    public RecallEstimate RequireQueries() => Queries > 0
        ? this
        : throw new ArgumentException("Recall cannot be measured, since every query is all zeros, and so equally near to every row.");

    /// <summary>From how many of its <paramref name="top"/> neighbours each query found.</summary>
    public static RecallEstimate Of(IReadOnlyCollection<int> hits, int top)
    {
        double wanted = (double)hits.Count * top, recall = hits.Sum(each => (long)each) / wanted;
        double variance = hits.Sum(each => Math.Pow(((double)each / top) - recall, 2)) / Math.Max(1, hits.Count - 1);
        return new(recall, Math.Max(Math.Sqrt(variance / hits.Count), 1 / wanted), hits.Count);
    }
}
