namespace Linden.Cli.Tests;

/// <summary>A summary says what was done and what it means, and then gives a command that works.</summary>
public sealed class SummaryTests : CommandTest
{
    [Theory]
    [InlineData("")]
    [InlineData("--recipe 'the map.json'")]
    public void TheNextCommandOfProjectRunsWhateverTheFileIsCalled(string options)
    {
        Put("it's mine.npy", Npy.Random(50, 600));
        string[] lines = Shell.Bash($"linden project \"it's mine.npy\" -o out.npy --eps 0.4 {options}").Succeeded().Output.Split('\n');

        Assert.StartsWith("Projected 50 vectors", lines[0]);
        Assert.Contains("every squared distance within 40%", lines[1]);
        Assert.Equal("To check every pair:", lines[3]);
        Assert.StartsWith("PASS: all 1,225 pairs are within ε = 0.4", Shell.Bash(lines[4]).Succeeded().Output);
    }

    [Theory]
    [InlineData("project in.npy -o out.npy --eps 0.2", true)]
    [InlineData("project in.npy -o out.npy --eps 0.2 --method gaussian", true)]
    [InlineData("project in.npy -o out.npy --eps 0.8", false)]
    [InlineData("plan --points 50 --input-dim 600 --eps 0.2", true)]
    [InlineData("plan --points 50 --input-dim 600 --eps 0.2 --method gaussian", true)]
    [InlineData("plan --points 50 --input-dim 600 --eps 0.8", false)]
    [InlineData("plan --rank 50 --input-dim 600 --eps 0.2", false)]
    public void ASmallSavingOrARefusalPointsToRecall(string line, bool points)
    {
        Put("in.npy", Npy.Random(50, 600));
        Outcome outcome = Shell.Linden(line);

        Assert.Equal(points, (outcome.Output + outcome.Error).Contains("linden advise"));
        Assert.Equal(points, (outcome.Output + outcome.Error).Contains("linden compress"));
    }

    [Theory]
    [InlineData("info in.npy", "advise")]
    [InlineData("project in.npy -o out.npy --eps 0.2", "advise")]
    [InlineData("project in.npy -o out.npy --eps 0.2 --method gaussian", "compress")]
    [InlineData("project in.npy -o out.npy --eps 0.2", "verify")]
    public void TheNextCommandReadsTheFileTheSameWay(string line, string next)
    {
        Put("in.npy", Npy.Random(600, 50));
        Outcome outcome = Shell.Linden($"{line} --transpose");

        Assert.Contains($"linden {next} in.npy --transpose", outcome.Output + outcome.Error);
    }

    [Fact]
    public void AMapForCosinesIsCheckedByCosines()
    {
        Put("in.npy", Npy.Random(300, 20));
        Shell.Linden("fit in.npy -o map.json --dim 8 --metric cosine").Succeeded();

        Assert.Contains("verify in.npy out.npy --metric cosine\n", Shell.Linden("project in.npy -o out.npy --using map.json").Output);
    }

    [Fact]
    public void MoreRowsThanTheRankAreNotPromisedUnconditionally()
    {
        Put("in.npy", Npy.Random(5, 2000));
        Outcome spanned = Shell.Linden("project in.npy -o out.npy --eps 0.5 --preserve subspace").Succeeded();
        Outcome beyond = Shell.Linden("project in.npy -o out.npy --eps 0.5 --rank 4").Succeeded();

        Assert.Contains("subspace of rank 5", spanned.Output);
        Assert.Empty(spanned.Error);
        Assert.Contains("all 5 vectors only if", beyond.Error);
    }
}
