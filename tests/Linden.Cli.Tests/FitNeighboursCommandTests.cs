using System.Text.Json;
using System.Text.RegularExpressions;

namespace Linden.Cli.Tests;

public sealed class FitNeighboursCommandTests : CommandTest
{
    public FitNeighboursCommandTests() => Put("in.npy", PlainPairs.Fading(400, 128));

    [Fact]
    public void EveryCommandTakesTheRecipeAndPromisesNoEpsilon()
    {
        JsonElement fit = Shell.Linden("fit in.npy --recall 0.8 --metric cosine --top 5 -o map.json --json").Json;
        Assert.InRange(fit.Number("recall"), 0.8, 1);
        Assert.Contains("\"linden_recipe\": 2", File.ReadAllText(Shell["map.json"]));
        JsonElement info = Shell.Linden("info map.json --json").Json;
        Assert.Equal(JsonValueKind.Null, info.GetProperty("eps").ValueKind);
        Assert.Equal(fit.Number("recall"), info.GetProperty("neighbours").Number("recall"));
        Assert.All(
            ["info map.json", "project in.npy -o out.npy --using map.json", "export map.json -o map.npy"],
            line => Assert.Matches(@"(?s)Measured: .*cosine.*No\s+ε\s+is\s+promised", Shell.Linden(line).Succeeded().Output));
        Assert.Contains("cosine", Shell.Linden("verify in.npy out.npy --using map.json").Succeeded().Output);
        Assert.DoesNotContain("%", Shell.Linden("restore out.npy -o back.npy --using map.json").Succeeded().Output);
        Assert.Contains("--metric cosine", Shell.Linden("search in.npy in.npy -o near.npy --using map.json").Succeeded().Error);
        Assert.Contains("projected for --metric cosine", Shell.Linden("search out.npy out.npy -o l2.npy").Succeeded().Error);
        Assert.DoesNotContain("--metric", Shell.Linden("search out.npy out.npy -o own.npy --metric cosine").Succeeded().Error);
    }

    [Fact]
    public void MixedGoalsAreRefused()
    {
        Put("narrow.npy", PlainPairs.Fading(20, 64));
        Shell.Linden("fit in.npy -o map.json").Refused("--eps", "--dim", "--recall");
        Shell.Linden("fit in.npy --dim 8 --eps 0.2 -o map.json").Refused("Give one");
        Shell.Linden("fit in.npy --eps 0.2 --metric dot -o map.json").Refused("--metric");
        Shell.Linden("fit in.npy --dim 8 --refine -o map.json").Refused("--refine");
        Shell.Linden("fit in.npy --dim 129 -o map.json").Refused("in.npy", "128");
        Shell.Linden("fit in.npy --dim 8 --queries narrow.npy -o map.json").Refused("narrow.npy");
        Shell.Linden("fit in.npy --dim 8 --queries narrow.npy -o narrow.npy").Refused("would be lost");
    }

    [Theory]
    [InlineData("l2", "--normalize", "normalised")]
    [InlineData("dot", "--normalize --dtype float16", "normalised and rounded to float16")]
    [InlineData("cosine", "--normalize --dtype int8", "rounded to int8")]
    [InlineData("cosine", "--normalize", "")]
    public void TheRecallIsNotClaimedForRowsThatWereChangedAfterIt(string metric, string form, string steps)
    {
        Shell.Linden($"fit in.npy --dim 16 --metric {metric} -o map.json").Succeeded();
        foreach (string line in (string[])[$"project in.npy -o out.npy --using map.json {form}", "info out.npy.linden.json"])
        {
            string summary = Regex.Replace(Shell.Linden(line).Succeeded().Output, @"\s+", " ");
            Assert.Equal(steps, Regex.Match(summary, "measured before the rows were ([^;]*);").Groups[1].Value);
        }
    }
}
