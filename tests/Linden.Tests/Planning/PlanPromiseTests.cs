using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;

namespace Linden.Tests.Planning;

public class PlanPromiseTests
{
    [Theory]
    [MemberData(nameof(AllMethods.Data), MemberType = typeof(AllMethods))]
    public void ARecipeGivesBackItsPlanAsItWasMade(ProjectionMethod method)
    {
        int? s = method == ProjectionMethod.Sparse ? 9 : null;
        foreach (Preserve preserve in Enum.GetValues<Preserve>().Except([Preserve.Subspace]))
        {
            Plan[] plans =
            [
                Plan.ForEpsilon(20, 300, 0.7, 0.03, method, preserve, s),
                Plan.ForDimension(20, 300, 10, 0.03, method, preserve, s),
                Plan.ForDimension(20, 300, 300, 0.03, method, preserve),
            ];
            Assert.All(plans, plan => Assert.Equivalent(plan, Recipe.FromJson(RecipeOf(plan)).Plan, strict: true));
        }
    }

    [Theory]
    [InlineData("eps", "0.3", "does not hold the \"eps\"")]
    [InlineData("points", "9000", "does not hold the \"eps\"")]
    [InlineData("preserve", "\"volumes\"", "newer version")]
    public void APromiseThatTheMapDoesNotKeepIsRefused(string field, string value, string cause)
    {
        JsonNode recipe = JsonNode.Parse(RecipeOf(Plan.ForEpsilon(20, 300, 0.5)));
        recipe["plan"][field] = JsonNode.Parse(value);

        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => Recipe.FromJson(recipe.ToJsonString())).Message);
    }

    [Theory]
    [MemberData(nameof(AllMethods.Data), MemberType = typeof(AllMethods))]
    public void APlannedDimensionBuysItsEpsilonAndOneLessDoesNot(ProjectionMethod method)
    {
        long k = Plan.ForEpsilon(5000, 100_000, 0.25, method: method, preserve: Preserve.Angles).OutputDimension;
        double Bought(long size) => Plan.ForDimension(5000, 100_000, size, method: method, preserve: Preserve.Angles).Epsilon;

        Assert.InRange(0.25, Bought(k), Bought(k - 1));
    }

    [Fact]
    public void WithoutAnEpsilonEachTailHasHalfOfTheShare()
    {
        Plan plan = Plan.ForDimension(100, 1000, 16);
        const double Half = 0.01 / 4950 / 2;

        Assert.Equal(1, Beta.CDF(8, 492, plan.MinRatio * 16 / 1000) / Half, 1e-8);
        Assert.Equal(1, Beta.CDF(492, 8, 1 - (plan.MaxRatio * 16 / 1000)) / Half, 1e-8);
        Assert.Equal(Math.Sqrt(plan.MaxRatio / plan.MinRatio), plan.Distortion, 1e-12);
    }

    // Under each of these maps, two one-hot rows meet with a chance far above a pair's share.
    [Theory]
    [InlineData(ProjectionMethod.Rademacher)]
    [InlineData(ProjectionMethod.Achlioptas)]
    [InlineData(ProjectionMethod.Fjlt)]
    [InlineData(ProjectionMethod.Sparse)]
    public void ADiscreteMapToFewDimensionsHasNoBoundOnItsDistortion(ProjectionMethod method)
    {
        Plan plan = Plan.ForDimension(1000, 1000, 8, method: method);

        Assert.Equal((0, double.PositiveInfinity), (plan.MinRatio, plan.Distortion));
        Assert.InRange(plan.MaxRatio, Plan.ForDimension(1000, 1000, 8, method: ProjectionMethod.Gaussian).MaxRatio, 60);
    }

    [Fact]
    public void InnerProductsPromiseNothingOfTheRatio() =>
        Assert.Equal(double.NaN, Plan.ForEpsilon(100, 1000, 0.5, preserve: Preserve.InnerProducts).MaxRatio);

    private static string RecipeOf(Plan plan)
    {
        var options = new ProjectionOptions { NonZeros = plan.NonZeros };
        Projection map = Projection.Create(plan.Method, plan.InputDimension, plan.OutputDimension, 0, options);
        return new Recipe(map) { Plan = plan }.ToJson();
    }
}
