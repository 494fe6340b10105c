using System.Text.Json;

namespace Linden.Cli.Tests;

public sealed class AdviseCommandTests : CommandTest
{
    private const int Rows = 1200, Queries = 300, Width = 64;

    public AdviseCommandTests()
    {
        // Later columns are the larger, so that cutting the vector short cannot win.
        float[] all = [.. Npy.Noise((Rows + Queries) * Width).Select((x, i) => x * MathF.Pow(0.88f, Width - (i % Width)))];
        Put("it's here.npy", Npy.Of(all[..(Rows * Width)], Width));
        Put("queries.npy", Npy.Of(all[(Rows * Width)..], Width));
    }

    [SkippableTheory]
    [InlineData("--metric cosine --recall 0.9")]
    [InlineData("--queries queries.npy --top 5 --seed 3 --recall 0.8")]
    public void ThePrintedCommandsGiveTheAdvisedSizes(string options)
    {
        JsonElement advice = Shell.Linden($"advise --json {options}", "it's here.npy").Json;
        JsonElement narrowest = advice.GetProperty("fewest_dimensions"), smallest = advice.GetProperty("fewest_bytes");
        JsonElement[] fitted = Run(narrowest), compressed = Run(smallest);
        Assert.Equal([narrowest.Number("dim"), narrowest.Number("dim")], fitted.Select(result => result.Number("dim")));
        Assert.Equal(smallest.Number("bytes"), compressed.Single().Number("bytes"));

        // Headers and padding are not counted.
        Assert.InRange(Get("it's here-small.npy").Length - narrowest.Number("file_bytes"), 0, 128);
        Assert.InRange(Get("it's here-codes.linden").Length - smallest.Number("file_bytes"), 0, 1024);
        Assert.InRange(Get("it's here-map.json").Length - narrowest.Number("map_bytes"), 0, 1024);
    }

    [SkippableFact]
    public void TheCommandsReadATableAsTheAdviceDid()
    {
        float[] noise = Npy.Noise(300 * 40);
        string Line(string name, Func<int, FormattableString> cell) =>
            string.Join(';', Enumerable.Range(0, 40).Select(sample => FormattableString.Invariant(cell(sample))).Prepend(name));
        File.WriteAllLines(Shell["genes.txt"], Enumerable.Range(0, 300)
            .Select(gene => Line($"g{gene}", sample => $"{noise[(gene / 100 * 40) + sample] * noise[gene]}"))
            .Prepend(Line("gene", sample => $"s{sample}")));
        JsonElement advice = Shell.Linden("advise genes.txt --transpose --delimiter ; --top 3 --recall 0.7 --json").Json;
        JsonElement answer = advice.GetProperty("fewest_dimensions"), projected = Run(answer)[^1];
        Assert.Equal((40, 300, answer.Number("dim")), (projected.Number("rows"), projected.Number("input_dim"), projected.Number("dim")));
        Assert.True(File.Exists(Shell["genes-small.parquet"]));
    }

    [Fact]
    public void TheSummaryEndsWithTheAnswersAndTheReportIsWritten()
    {
        string summary = Shell.Linden("advise queries.npy --recall 0.8 --report advice.html").Succeeded().Output;
        Assert.Matches(
            @"(?s)sign bits +8: 0\.\d+.*The report is in advice.html.*Fewest dimensions for 0.8: .*Fewest bytes for 0.8: ", summary);
        Assert.Contains("queries.npy", File.ReadAllText(Shell["advice.html"]));
    }

    [Fact]
    public void MistakesAreNamedAndLeaveNoReport()
    {
        Put("few.npy", Npy.Random(5, Width));
        Put("narrow.npy", Npy.Random(5, 3));
        Shell.Linden("advise few.npy --report advice.html").Refused("few.npy", "at least 12 rows");
        Shell.Linden("advise queries.npy --queries narrow.npy").Refused("narrow.npy", "64");
        Shell.Linden("advise queries.npy --recall 1.5").Refused("--recall");
        Assert.False(File.Exists(Shell["advice.html"]));
    }

    private JsonElement[] Run(JsonElement answer) =>
        [.. answer.GetProperty("commands").EnumerateArray().Select(command => Shell.Bash($"{command.GetString()} --json").Json)];
}
