using static Linden.Cli.Tests.ReportCases;

namespace Linden.Cli.Tests;

public sealed class ReportTests
{
    [Theory]
    [InlineData(1.2000000001, 0.2, "1.201")]
    [InlineData(0.7999999999, 0.2, "0.7999")]
    [InlineData(1.19999, 0.2, "1.2")]
    [InlineData(1.12341, 0.12345, "1.12341")]
    [InlineData(1.0000234, 1e-5, "1.000024")]
    [InlineData(1, 0, "1")]
    [InlineData(0, 0.2, "0")]
    [InlineData(1.23456e12, 0.2, "1.235e12")]
    [InlineData(1.23456e-9, 0.2, "1.234e-9")]
    [InlineData(double.PositiveInfinity, 0.2, "∞")]
    public void ARatioIsShownOnItsOwnSideOfTheLimit(double ratio, double epsilon, string shown) =>
        Assert.Equal(shown, ReportNumbers.Ratio(ratio, epsilon));

    [Fact]
    public void ErrorsRoundUpAndRecallDown()
    {
        Assert.Equal("0.201", ReportNumbers.Error(0.2000001, 0.2));
        Assert.Equal("0.1232", ReportNumbers.Error(0.12311, 0.1235));
        Assert.Equal("99.9%", ReportNumbers.Share(0.99999));
    }

    // The points 0, 1, 4 go to 0, 1.5, 4.5, so the ratios are 1.5², (4.5/4)² and 1.
    [Theory]
    [InlineData(0.5, false, "FAIL: 1 of 3 pairs is outside ε = 0.5; r runs from 1 to 2.25.")]
    [InlineData(1.5, true, "PASS: all 3 pairs are within ε = 1.5; r runs from 1 to 2.25.")]
    [InlineData(null, true, "MEASURED: 3 pairs, the worst at ε = 1.25; r runs from 1 to 2.25.")]
    public void TheVerdictIsTheFirstLine(double? epsilon, bool holds, string verdict)
    {
        VerifyFindings findings = Points([0, 1, 4], [0, 1.5, 4.5], epsilon) with { IdOf = row => row == 1 ? "b\nc" : null };

        Assert.Equal(holds, findings.Holds);
        Assert.Equal(verdict, TerminalReport.Lines(findings).First());
        Assert.Contains("Greatest r       2.25    rows 0 and 1 (b?c)", TerminalReport.Lines(findings));
    }

    // The one ratio is 0.7² = 0.49 or 1.3² = 1.69, and a little more.
    [Theory]
    [InlineData(0.70001, "0.49", "0.4901")]
    [InlineData(1.30001, "1.69", "1.691")]
    public void ARangeOnOneSideOfOneStillHoldsEveryRatio(double image, string least, string greatest)
    {
        string[] lines = [.. TerminalReport.Lines(Points([0, 1], [0, image], null))];
        Assert.EndsWith($"r runs from {least} to {greatest}.", lines[0]);
        Assert.Contains($"Least r          {least,-6}  rows 0 and 1", lines);
        Assert.Contains($"Greatest r       {greatest,-6}  rows 0 and 1", lines);
    }

    [Fact]
    public void EqualRowsThatPartFailOnlyAgainstAnEpsilon()
    {
        VerifyFindings findings = Points([0, 0, 100], [0, 1, 100], 0.5);

        Assert.StartsWith("FAIL: 1 pair of equal rows got different images;", TerminalReport.Lines(findings).First());
        Assert.True(Points([0, 0, 100], [0, 1, 100], null).Holds);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.0)]
    [InlineData(0.2)]
    [InlineData(5.0)]
    public void OddDataGetsASoundReport(double? epsilon)
    {
        (VerifyFindings Findings, string Phrase, int Plots)[] cases =
        [
            (Points([1], [1], epsilon), "1 row, so there is no pair", 0),
            (Points([2, 2, 2], [1, 1, 1], epsilon), "3 pairs, and none of rows that differ", 0),
            (Moved(_ => 0, epsilon), "all zeros?", 3),
            (Moved(x => x, epsilon), "from 1 to 1.", 3),
            (Moved(x => x * 1e9, epsilon), "another scale", 3),
            (Moved(x => x * 1e-9, epsilon), "another scale", 3),
            (Moved(x => x == 7 ? 1e6 : x, epsilon), "rows 6 and 7", 3),
            (Moved(x => x, epsilon, unit: 1e-100), "from 1 to 1.", 3),
            (Points([0, 1e-100], [0, 1e100], epsilon), "∞", 1),
        ];
        Assert.All(cases, odd =>
        {
            string text = string.Join('\n', TerminalReport.Lines(odd.Findings)), html = HtmlReport.Render(odd.Findings);
            Assert.Contains(odd.Phrase, text);
            Assert.DoesNotMatch("NaN|Infinity|undefined", text + html);
            Assert.Equal(odd.Plots, html.Split("<svg").Length - 1);
        });
    }

    [Fact]
    public void TheBarsHoldEveryPairAndThoseOutsideHoldTheViolations()
    {
        VerifyFindings findings = Images(0.2);
        RatioBin[] bins = RatioBins.Of(findings, 56, showBand: true).Bins;

        Assert.Equal(499_500, bins.Sum(bin => bin.Count), 0.01);
        Assert.Equal(1, bins.Where(bin => bin.Outside).Sum(bin => bin.Count) / findings.Result.Violations.Value, 0.01);
    }

    [Fact]
    public void AStrayRowNeitherSqueezesTheHistogramNorBlursAQuantile()
    {
        VerifyFindings findings = Moved(x => x == 7 ? 1e6 : x, 0.2);
        RatioBins histogram = RatioBins.Of(findings, 10, showBand: false);

        Assert.True(histogram is { CutAbove: true, High: < 2 });
        // The 20th greatest of the 19,900 ratios is that of the rows at 7 and 20.
        Assert.Equal(1, findings.Result.Quantile(0.999) / Math.Pow((1e6 - 20) / 13, 2), findings.Result.QuantileError);
        Assert.Matches(@"5\.9\d*e9 at 99\.9%", string.Join('\n', TerminalReport.Lines(findings)));
    }

    [Fact]
    public void ASampleSaysWhatItDoesNotShow()
    {
        string text = string.Join('\n', TerminalReport.Lines(Images(0.9, sample: 3000)));

        Assert.StartsWith("SAMPLE PASSES: all 3,000 sampled pairs", text);
        Assert.Contains("at most about 1 pair in 1,000 is outside ε. It says nothing of the worst pair", text);
    }

    [Theory]
    [InlineData(ProjectionMethod.Gaussian, "exact χ² law")]
    [InlineData(ProjectionMethod.Orthogonal, "exact Beta law")]
    [InlineData(ProjectionMethod.Hadamard, "modelled Beta law")]
    [InlineData(ProjectionMethod.Sparse, "modelled χ² law")]
    [InlineData(ProjectionMethod.Rademacher, "approximate χ² law")]
    [InlineData(ProjectionMethod.Fjlt, null)]
    public void TheLawIsLabelledWithItsStanding(ProjectionMethod method, string? label)
    {
        VerifyFindings findings = Points([0, 1], [0, 1], null) with { Recipe = new Recipe(Projection.Create(method, 64, 16, 0)) };

        Assert.Null(PredictedLaw.Of(findings));
        Assert.Equal(label, PredictedLaw.Of(findings with { InputDimension = 64, Dimension = 16 })?.Label);
    }
}
