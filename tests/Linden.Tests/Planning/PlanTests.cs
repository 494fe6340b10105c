using System.Globalization;

namespace Linden.Tests.Planning;

public class PlanTests
{
    [SkippableFact]
    public void EqualsTheReferenceTable()
    {
        string[] lines = File.ReadAllLines(OutsideFiles.Reference("plan.tsv"))[1..];
        Assert.NotEmpty(lines);
        foreach (string line in lines)
        {
            string[] cells = line.Split('\t');
            Assert.True(ProjectionMethods.TryParse(cells[0], out ProjectionMethod method));
            Assert.True(PreserveNames.TryParse(cells[1], out Preserve preserve));
            double[] row = [.. cells[2..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            Plan plan = Plan.ForEpsilon((long)row[0], (long)row[1], row[2], row[3], method, preserve);
            Assert.True(plan.OutputDimension == row[4], $"{line} gave {plan.OutputDimension}");
        }
    }

    [Theory]
    [InlineData(ProjectionMethod.Gaussian, 3227, Guarantee.Exact, false)]
    [InlineData(ProjectionMethod.Orthogonal, 1031, Guarantee.Exact, true)]
    [InlineData(ProjectionMethod.Hadamard, 1031, Guarantee.Modelled, true)]
    public void PlansAMillionEmbeddings(ProjectionMethod method, long dimension, Guarantee guarantee, bool reduces)
    {
        Plan plan = Plan.ForEpsilon(1_000_000, 1536, 0.2, method: method);

        Assert.Equal((method, dimension, guarantee, reduces), (plan.Method, plan.OutputDimension, plan.Guarantee, plan.Reduces));
        Assert.Equal((1_000_000, 1536, 0.2, 0.01), (plan.Points, plan.InputDimension, plan.Epsilon, plan.Failure));
    }

    [Fact]
    public void TheDefaultIsOrthogonalWhileItsMatrixIsSmall()
    {
        Assert.Equal(ProjectionMethod.Orthogonal, Plan.ForEpsilon(60_000, 784, 0.3).Method);
        Assert.Equal(ProjectionMethod.Gaussian, Plan.ForEpsilon(1_000_000, 1 << 20, 0.1).Method);
        Assert.Equal(ProjectionMethod.Orthogonal, Plan.ForDimension(100, 1 << 15, 1024).Method);
        Assert.Equal(ProjectionMethod.Gaussian, Plan.ForDimension(100, 1 << 15, 1025).Method);
        Assert.Equal(ProjectionMethod.Gaussian, Plan.ForDimension(100, 10, 11).Method);
        Assert.Equal(ProjectionMethod.Gaussian, Plan.ForDimension(100, 1L << 62, 4).Method);
    }

    [Theory]
    [InlineData(ProjectionMethod.Gaussian, 60_000, 784, 1221)]
    [InlineData(ProjectionMethod.Orthogonal, 60_000, 784, 446)]
    [InlineData(ProjectionMethod.Orthogonal, 2, 100, 99)]
    [InlineData(ProjectionMethod.Hadamard, 1_000_000_000_000, 1_000_000_000, 5_000_000)]
    public void TheEpsilonThatADimensionBuysIsTheLeastThatPlansIt(ProjectionMethod method, long points, long width, long k)
    {
        double epsilon = Plan.ForDimension(points, width, k, method: method).Epsilon;

        Assert.Equal(k, Plan.ForEpsilon(points, width, epsilon, method: method).OutputDimension);
        Assert.Equal(k + 1, Plan.ForEpsilon(points, width, epsilon * (1 - 1e-9), method: method).OutputDimension);
    }

    [Fact]
    public void PlansATrillionPointsAtATinyEpsilon()
    {
        // From the two tails by quadrature at 50 digits in mpmath.
        Assert.Equal(22630108241, Plan.ForEpsilon(1_000_000_000_000, 1_000_000_000_000, 1e-4).OutputDimension);
    }

    [Fact]
    public void TooFewDimensionsBuyNoEpsilon() => Assert.Equal(double.NaN, Plan.ForDimension(1_000_000, 1536, 16).Epsilon);

    [Fact]
    public void AFullRotationIsExact()
    {
        Assert.Equal(0, Plan.ForDimension(1000, 100, 100).Epsilon);
        Assert.Equal(1, Plan.ForEpsilon(1000, 1, 0.5).OutputDimension);
        Assert.Equal(100, Plan.ForEpsilon(1000, 100, 1e-300).OutputDimension);
    }

    [Theory]
    [InlineData(1, 10, 0.1, 0.01, "not 1.")]
    [InlineData(10, -3, 0.1, 0.01, "not -3.")]
    [InlineData(10, 10, 0, 0.01, "not 0.")]
    [InlineData(10, 10, 1, 0.01, "not 1.")]
    [InlineData(10, 10, double.NaN, 0.01, "not NaN.")]
    [InlineData(10, 10, 0.1, 1.5, "not 1.5.")]
    [InlineData(10, 1_000_000_000, 1e-12, 0.01, "1E-12 is too small")]
    public void RefusalsQuoteTheNumber(long points, long width, double epsilon, double failure, string expected) =>
        Assert.Contains(
            expected, Assert.ThrowsAny<ArgumentException>(() => Plan.ForEpsilon(points, width, epsilon, failure)).Message);

    [Theory]
    [InlineData(0, ProjectionMethod.Gaussian, "not 0.")]
    [InlineData(11, ProjectionMethod.Hadamard, "from 10 dimensions to 11")]
    [InlineData(5, (ProjectionMethod)99, "99 is not")]
    public void AnImpossibleMapIsRefused(long k, ProjectionMethod method, string expected) =>
        Assert.Contains(expected, Assert.ThrowsAny<ArgumentException>(() => Plan.ForDimension(9, 10, k, 0.01, method)).Message);
}
