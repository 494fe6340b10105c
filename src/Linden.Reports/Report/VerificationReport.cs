namespace Linden.Reports;

/// <summary>The page that <c>linden verify --report</c> writes.</summary>
public static class VerificationReport
{
    /// <summary>One HTML page with the verdict, plots and the worst pairs. It has no script and needs no network.</summary>
    /// <param name="verification">What was measured.</param>
    /// <param name="originalName">What the page calls the original rows.</param>
    /// <param name="projectedName">What it calls their images.</param>
    /// <param name="projection">The map that made the images. With it, the histogram also shows the predicted law.</param>
    /// <param name="idOf">Gives the id of a row, or null if it has none.</param>
    /// <exception cref="ArgumentException">The map's dimensions are not those of the rows.</exception>
    public static string ToHtml(
        this Verification verification,
        string originalName = "original",
        string projectedName = "projected",
        Projection? projection = null,
        Func<long, string?>? idOf = null)
    {
        ArgumentNullException.ThrowIfNull(verification);
        using var culture = CultureScope.Invariant();
        (long d, long k) = (verification.InputDimension, verification.OutputDimension);
        if (projection is not null && (projection.InputDimension, projection.OutputDimension) != (d, k))
        {
            throw new ArgumentException(
                $"The map goes from {projection.InputDimension} dimensions to {projection.OutputDimension}, but the rows from {d} to {k}.",
                nameof(projection));
        }

        Recipe? recipe = projection is null ? null : new Recipe(projection);
        return HtmlReport.Render(
            new VerifyFindings(verification, originalName, projectedName, d, k, verification.TargetEpsilon, recipe, idOf ?? (_ => null)));
    }

    /// <summary>One HTML page with the verdict, the figures and plots. It has no script and needs no network.</summary>
    /// <param name="verification">What was measured.</param>
    /// <param name="originalName">What the page calls the original rows.</param>
    /// <param name="codesName">What it calls their codes.</param>
    public static string ToHtml(this CodeVerification verification, string originalName = "original", string codesName = "codes")
    {
        ArgumentNullException.ThrowIfNull(verification);
        using var culture = CultureScope.Invariant();
        return CodeReport.Render(verification, originalName, codesName);
    }
}
