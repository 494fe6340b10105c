using System.Text.Json;
using System.Text.RegularExpressions;

namespace Linden.Cli.Tests;

public class PlanCommandTests : CommandTest
{
    private const string Embeddings = "plan --points 1e6 --input-dim 1536";

    [Fact]
    public void JsonHasTheContractsFields()
    {
        JsonElement plan = Shell.Linden($"{Embeddings} --eps 0.2 --json").Json;

        Assert.Equal("orthogonal", plan.GetProperty("method").GetString());
        Assert.Equal(1031, plan.GetProperty("dim").GetInt64());
        Assert.Equal(0.2, plan.GetProperty("eps").GetDouble());
        Assert.Equal(0.01, plan.GetProperty("failure").GetDouble());
        Assert.Equal("exact", plan.GetProperty("guarantee").GetString());
    }

    [Fact]
    public void TheSummaryCanBeActedOnInAnyLocale()
    {
        Shell.Variables["LC_ALL"] = "de_DE.UTF-8";
        string summary = Shell.Linden($"{Embeddings} --eps 0.2").Succeeded().Output;

        string[] phrases =
        [
            "from 1,536 dimensions to 1,031", "within 10.6%", "squared distance within 20%", "at most 1%", "proven",
            "saves 32.8%", "6.1 GB becomes 4.1 GB", "linden project vectors.npy -o small.npy --dim 1031 --method orthogonal",
        ];
        Assert.All(phrases, phrase => Assert.Contains(phrase, summary));
    }

    [Fact]
    public void AModelIsNeverCalledAProof()
    {
        string summary = Shell.Linden($"{Embeddings} --eps 0.2 --method hadamard").Succeeded().Output;

        Assert.Contains("modelled", summary);
        Assert.DoesNotMatch("proof|prove|guarantee", summary);
    }

    [Fact]
    public void ADimensionBuysAnEpsilonThatIsRoundedUp()
    {
        double epsilon = Shell.Linden($"{Embeddings} --dim 1031 --json").Json.GetProperty("eps").GetDouble();

        Assert.InRange(epsilon, 0.199, 0.2);
        Assert.Contains("squared distance within 20%", Shell.Linden($"{Embeddings} --dim 1031").Output);
    }

    [Fact]
    public void TooFewDimensionsPromiseNothing()
    {
        JsonElement plan = Shell.Linden($"{Embeddings} --dim 16 --json").Json;

        Assert.Equal(JsonValueKind.Null, plan.GetProperty("eps").ValueKind);
        Assert.Contains("no --eps below 1", plan.GetProperty("advice").GetString());
    }

    [Theory]
    [InlineData(Embeddings + " --method gaussian", 0.2, "--method orthogonal keeps the same promise with 1,031")]
    [InlineData("plan --points 1000 --input-dim 100", 0.1, "need 100 dimensions")]
    [InlineData("plan --points 1e6 --input-dim 10000", 0.1, "--method hadamard")]
    public void APlanThatSavesNothingNamesOneThatDoes(string line, double epsilon, string expected)
    {
        string advice = Shell.Linden(FormattableString.Invariant($"{line} --eps {epsilon}")).Succeeded().Output;

        Assert.Contains("would save nothing", advice);
        Assert.Contains(expected, advice);
        Assert.DoesNotContain("linden project", advice);
        string larger = Regex.Match(advice, @"(--eps \S+) needs").Groups[1].Value;
        Assert.True(Shell.Linden($"{line} {larger} --json").Json.GetProperty("reduces").GetBoolean());
    }

    [Fact]
    public void NoMapIsRecommendedThatCannotBeMade()
    {
        string summary = Shell.Linden("plan --points 1e6 --input-dim 1048576 --eps 0.1 --failure 0.5 --method orthogonal").Output;
        string advice = Shell.Linden("plan --points 1e6 --input-dim 100000 --eps 0.02").Output;

        Assert.Contains("to 10,439", summary);
        Assert.Contains("cannot make this map", summary);
        Assert.DoesNotContain("linden project", summary);
        Assert.Contains("--method hadamard", advice);
        Assert.DoesNotContain("--method orthogonal", advice);
    }

    [Fact]
    public void TooFewDimensionsStillBuyARange()
    {
        // With two dimensions a Gaussian map's r is exponential, and each tail has half of the chance.
        const string Line = "plan --points 2 --input-dim 9 --dim 2 --method gaussian";
        JsonElement plan = Shell.Linden($"{Line} --json").Json;
        (double least, double most) = (-Math.Log(0.995), -Math.Log(0.005));

        Assert.Equal(least, plan.GetProperty("min_ratio").GetDouble(), 1e-12);
        Assert.Equal(most, plan.GetProperty("max_ratio").GetDouble(), 1e-12);
        Assert.Equal(Math.Sqrt(most / least), plan.GetProperty("distortion").GetDouble(), 1e-9);
        Assert.Matches("between 0.00501 and 5.3 times.* at most 32.6", Shell.Linden(Line).Output);
    }

    [Theory]
    [InlineData("inner-products", "at most 0.2 times the product of their lengths, and their cosine by at most 0.25", false)]
    [InlineData("angles", "each angle changes by at most 0.25", true)]
    public void ThePromiseIsWhatWasAskedFor(string preserve, string expected, bool keepsDistances)
    {
        string summary = Shell.Linden($"{Embeddings} --eps 0.2 --preserve {preserve}").Succeeded().Output;

        Assert.Contains(expected, summary);
        Assert.Equal(keepsDistances, summary.Contains("every squared distance"));
    }

    [Theory]
    [InlineData("--points 500 --eps 0.4 --failure 0.001 --preserve angles --nonzeros 20")]
    [InlineData("--points 500 --dim 500 --method rademacher --preserve inner-products")]
    [InlineData("--preserve subspace --rank 3 --eps 0.4")]
    [InlineData("--preserve subspace --rank 1 --dim 900 --method sparse --compare")]
    public void ThePrintedCommandReproducesThePlan(string options)
    {
        Put("vectors.npy", Npy.Random(3, 5000));
        JsonElement plan = Shell.Linden($"plan --input-dim 5000 {options} --json").Json;
        Shell.Linden(plan.GetProperty("command").GetString()["linden ".Length..]).Succeeded();
        JsonElement made = Shell.Linden("info small.npy.linden.json --json").Json;

        string[] same = ["method", "dim", "points", "rank", "failure", "preserve", "nonzeros", "guarantee"];
        Assert.All(same, name => Assert.Equal(plan.GetProperty(name).ToString(), made.GetProperty(name).ToString()));
        Assert.InRange(plan.GetProperty("eps").GetDouble() - made.GetProperty("eps").GetDouble(), 0, 0.001);
    }

    [Fact]
    public void TheComparisonHasEveryMethodAndBound()
    {
        JsonElement[] rows = Compare("--eps 0.2");

        // The bounds' figures are their formulas with ln n = 13.8155.
        long[] expected = [3227, 1031, 1031, 3720, 3720, 142445, 3227, 6908, 6448, 7369, 69078, 2764, 3188];
        Assert.Equal(expected, rows.Select(row => row.GetProperty("dim").GetInt64()));
        Assert.Equal(["200 ln n/ε²"], Inapplicable(rows));
        Assert.Matches(@"rademacher +3,720 +1% +proven", Shell.Linden($"{Embeddings} --eps 0.2 --compare").Output);
    }

    [Fact]
    public void TheComparisonSaysWhatDoesNotApply()
    {
        Assert.Contains("20 ln n/ε²", Inapplicable(Compare("--eps 0.5")));
        Assert.Contains("20 ln n/ε²", Inapplicable(Compare("--eps 0.2 --failure 1e-4")));
        Assert.Equal(6, Inapplicable(Compare("--eps 0.2 --preserve angles")).Count());

        JsonElement[] rows = Compare("--dim 2000");
        Assert.Equal(["orthogonal", "hadamard", "fjlt", "200 ln n/ε²"], Inapplicable(rows));
        Assert.Equal(Math.Sqrt(8 * Math.Log(1e6) / 2000), rows[^2].GetProperty("eps").GetDouble(), 1e-12);
    }

    [Fact]
    public void OneDimensionCannotBeReduced() =>
        Assert.Contains("No larger --eps", Shell.Linden("plan --points 5 --input-dim 1 --eps 0.5").Succeeded().Output);

    [Theory]
    [InlineData(Embeddings, "--eps")]
    [InlineData(Embeddings + " --eps 0.2 --dim 9", "one of")]
    [InlineData(Embeddings + " --eps 20", "'20'")]
    [InlineData(Embeddings + " --eps 1e-12 --method gaussian", "too small")]
    [InlineData(Embeddings + " --dim 2000 --method orthogonal", "from 1536 dimensions to 2000")]
    [InlineData(Embeddings + " --eps 0.2 --preserve lengths", "distances, inner-products, angles or subspace")]
    [InlineData(Embeddings + " --eps 0.2 --nonzeros 4 --method gaussian", "Only the sparse method")]
    [InlineData(Embeddings + " --dim 8 --nonzeros 9", "cannot have 9 non-zeros")]
    [InlineData("plan --points 1e10 --input-dim 1e9 --eps 0.2 --nonzeros 1", "Allow more non-zeros")]
    [InlineData("plan --points 1 --input-dim 9 --eps 0.2", "--points")]
    [InlineData("plan --input-dim 9 --eps 0.2", "--points")]
    [InlineData(Embeddings + " --eps 0.2 --preserve subspace", "takes --rank")]
    [InlineData("plan --rank 3 --input-dim 9000 --eps 0.2 --preserve angles", "only for --preserve subspace")]
    [InlineData("plan --rank 3 --input-dim 9000 --eps 0.2 --method fjlt", "no plan for a subspace")]
    [InlineData("plan --rank 3 --input-dim 9000 --eps 0.2 --nonzeros 8", "Allow more non-zeros")]
    [InlineData("plan --points 9 --eps 0.2", "--input-dim")]
    public void BadUsageIsRefused(string line, string expected) => Shell.Linden(line).Refused(expected);

    private static IEnumerable<string> Inapplicable(JsonElement[] rows) =>
        rows.Where(row => !row.GetProperty("applies").GetBoolean()).Select(row => row.GetProperty("name").GetString());

    private JsonElement[] Compare(string options) =>
        [.. Shell.Linden($"{Embeddings} {options} --compare --json").Json.GetProperty("compare").EnumerateArray()];
}
