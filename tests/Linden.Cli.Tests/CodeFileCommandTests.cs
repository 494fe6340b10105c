using System.Globalization;
using System.Text.Json;

namespace Linden.Cli.Tests;

/// <summary>What plan, search, restore and info do with codes.</summary>
public sealed class CodeFileCommandTests : CommandTest
{
    private const int Rows = 150, Width = 24;

    private static readonly float[] Values = Npy.Noise(Rows * Width);
    private static readonly string[] Names = [.. Enumerable.Range(0, Width).Select(i => $"gene{(char)('a' + i)}")];

    public CodeFileCommandTests() => Put("q.npy", Npy.Of(Values[..(3 * Width)], Width));

    [Fact]
    public void APlanGivesTheFewestBytesThatKeepItsEpsilon()
    {
        const string Line = "plan --codes --points 1e6 --input-dim 1536";
        JsonElement plan = Shell.Linden($"{Line} --eps 0.2 --json").Json;
        int bytes = plan.GetProperty("bytes").GetInt32();
        Assert.InRange(bytes, 100, 200);
        Assert.Equal("exact", plan.GetProperty("guarantee").GetString());
        Assert.InRange(Shell.Linden($"{Line} --bytes {bytes} --json").Json.GetProperty("eps").GetDouble(), 0.19, 0.2);
        Assert.InRange(Shell.Linden($"{Line} --bytes {bytes - 1} --json").Json.GetProperty("eps").GetDouble(), 0.2, 0.21);

        string summary = Shell.Linden($"{Line} --bits 2 --method hadamard").Succeeded().Output;
        Assert.All(["modelled", "Nothing is promised", "linden compress"], phrase => Assert.Contains(phrase, summary));
        Assert.Contains("no --eps below 1", Shell.Linden($"{Line} --bytes 7").Succeeded().Output);
        Shell.Linden($"{Line} --eps 0.2 --bits 2").Refused("one of");
        Shell.Linden($"{Line} --dim 20").Refused("--dim", "--codes");
        Shell.Linden("plan --points 100 --input-dim 64 --bytes 20").Refused("needs --codes");
    }

    [Fact]
    public void ThePlansCommandKeepsItsPromise()
    {
        Put("vectors.npy", Npy.Of(Values, Width));
        JsonElement plan = Shell.Linden($"plan --codes --points 5000 --input-dim {Width} --eps 0.15 --failure 1e-4 --json").Json;
        Shell.Linden(plan.GetProperty("command").GetString()!["linden ".Length..]).Succeeded();
        JsonElement info = Shell.Linden("info vectors.linden --json").Json;
        Assert.All(["bytes", "points", "failure", "guarantee"], name =>
            Assert.Equal(plan.GetProperty(name).GetRawText(), info.GetProperty(name).GetRawText()));
        Assert.InRange(info.GetProperty("eps").GetDouble(), 0.05, 0.15);
    }

    [Theory]
    [InlineData(Metric.L2)]
    [InlineData(Metric.Cosine)]
    [InlineData(Metric.Dot)]
    public void SearchEstimatesTheDistancesOfTheFilesOwnMetric(Metric metric)
    {
        Save(metric);
        JsonElement result = Shell.Linden("search a.linden q.npy -o n.npy --distances d.npy --top 5 --json").Json;
        Assert.True(result.GetProperty("estimated_distances").GetBoolean());
        (long[] found, double[] distances) = (Npy.Values<long>(Shell["n.npy"]), Npy.Values<double>(Shell["d.npy"]));
        Assert.Equal(15, found.Length);
        for (int i = 0; i < found.Length; i++)
        {
            double[] sorted = [.. Enumerable.Range(0, Rows).Select(row => Distance(metric, i / 5, row)).Order()];
            double tolerance = metric == Metric.Cosine ? 0.02 : 0.02 * Dot(0, 0);
            double estimate = metric == Metric.Dot ? -distances[i] : metric == Metric.L2 ? distances[i] * distances[i] : distances[i];
            Assert.Equal(Distance(metric, i / 5, (int)found[i]), estimate, tolerance);
            Assert.Equal(sorted[i % 5], estimate, tolerance);
        }
    }

    [Fact]
    public void SearchMatchesColumnsByNameAndKeepsTheTypesOfIds()
    {
        Save(id: row => 1000 + row, named: true);
        string cells = string.Join(',', Enumerable.Range(0, Width).Reverse().Select(i => Values[(7 * Width) + i].ToString("R", Invariant)));
        File.WriteAllText(Shell["q.csv"], $"id,{string.Join(',', Enumerable.Reverse(Names))}\nseventh,{cells}\n");
        Assert.Contains("estimates", Shell.Linden("search a.linden q.csv -o n.jsonl --top 1").Succeeded().Output);
        Assert.StartsWith("""{"query":"seventh","rank":1,"id":1007,"estimated_distance":""", File.ReadAllText(Shell["n.jsonl"]));
        Assert.Contains("by position", Shell.Linden("search a.linden q.npy -o n.csv").Succeeded().Error);
        Assert.Equal("query,rank,id,estimated_distance", File.ReadLines(Shell["n.csv"]).First());
    }

    [Fact]
    public void SkippedRowsDoNotShiftASearchsRowNumbers()
    {
        Put("bad.npy", Npy.Of([float.NaN, .. Values[1..]], Width));
        Shell.Linden("compress bad.npy -o a.linden --bits 8 --codes random --skip-bad-rows").Succeeded();
        Shell.Linden("search a.linden q.npy -o n.npy --top 1").Succeeded();
        Assert.Equal([1, 2], Npy.Values<long>(Shell["n.npy"])[1..]);
    }

    [Fact]
    public void OptionsThatMeanNothingForCodesAreRefused()
    {
        Save();
        Put("wide.npy", Npy.Random(2, Width + 1));
        Shell.Linden("search a.linden q.npy -o n.npy --metric cosine").Refused("coded for l2");
        Assert.All(["--exact", "--dim 4", "--recall 0.9", "--seed 3"], option =>
            Shell.Linden($"search a.linden q.npy -o n.npy {option}").Refused(option.Split(' ')[0], "holds codes"));
        Shell.Linden("search a.linden wide.npy -o n.npy").Refused("25 dimensions", "24");
        Shell.Linden("restore a.linden -o back.npy --transpose").Refused("--transpose");
        Shell.Linden("restore a.linden -o a.linden --output-format npy").Refused("would be lost");
        Shell.Linden("restore q.npy -o back.npy").Refused("--using");
        Assert.Equal(["a.linden", "q.npy", "wide.npy"], Listing());
    }

    [Fact]
    public void RestoreKeepsIdsAndNamesAndLeavesOutRemovedRows()
    {
        int[] removed = [0, 64, 65, Rows - 1], kept = [.. Enumerable.Range(0, Rows).Except(removed)];
        Save(id: row => $"r{row}", named: true, removed: removed);
        Assert.Contains("4 removed rows", Shell.Linden("restore a.linden -o back.csv").Succeeded().Output);
        string[][] lines = [.. File.ReadLines(Shell["back.csv"]).Select(line => line.Split(','))];
        Assert.Equal(["key", .. Names], lines[0]);
        Assert.Equal(kept.Select(row => $"r{row}"), lines[1..].Select(line => line[0]));
        Assert.Equal(
            kept.SelectMany(row => Values.Skip(row * Width).Take(Width)),
            lines[1..].SelectMany(line => line[1..]).Select(cell => float.Parse(cell, Invariant)),
            (a, b) => Math.Abs(a - b) < 0.05);

        Shell.Linden("search a.linden q.npy -o n.npy --top 999").Succeeded();
        Assert.Equal(kept, Npy.Values<long>(Shell["n.npy"]).Take(kept.Length).Select(row => (int)row).Order());
    }

    [Theory]
    [InlineData("back.npy")]
    [InlineData("back.npy.gz")]
    [InlineData("back.parquet")]
    [InlineData("back.jsonl")]
    [InlineData("back.fvecs")]
    public void RestoreWritesTheDecodedRowsInOtherFormats(string output)
    {
        Save(id: row => 1000 + row);
        Shell.Linden($"restore a.linden -o {output}").Succeeded();
        using var reader = Formats.VectorReader.Open(Shell[output]);
        var batch = new Formats.Batch<float>();
        var read = new List<float>();
        while (reader.Read(batch, 64))
        {
            Assert.Equal(output is "back.parquet" or "back.jsonl" ? $"{1000 + batch.FirstRow}" : null, batch.GetId(0));
            read.AddRange(batch.Values);
        }

        Assert.Equal(Values, read, (a, b) => Math.Abs(a - b) < 0.05);
    }

    [SkippableFact]
    public void InfoKnowsCodesByTheirFirstBytesEvenPackedOrPiped()
    {
        Save(Metric.Dot);
        Put("unnamed", Get("a.linden"));
        Put("a.linden.gz", Gzip(Get("a.linden")));
        Assert.All(["a.linden", "unnamed", "a.linden.gz"], name =>
        {
            JsonElement info = Shell.Linden($"info {name} --json").Json;
            Assert.Equal(Codec.BytesFor(Width, 8), info.GetProperty("bytes").GetInt32());
            Assert.Equal((Rows, "dot"), (info.GetProperty("rows").GetInt32(), info.GetProperty("metric").GetString()));
        });

        Shell.Linden("restore a.linden -o back.npy").Succeeded();
        Shell.Bash("cat a.linden | linden restore - -o - | cat > piped.npy").Succeeded();
        Assert.Equal(Get("back.npy"), Get("piped.npy"));
    }

    [Fact]
    public void ACutChangedOrNewerFileIsRefused()
    {
        Save();
        byte[] whole = Get("a.linden");
        byte[] Changed(Index place) => [.. whole.Select((each, i) => i == place.GetOffset(whole.Length) ? (byte)(each ^ 2) : each)];

        (byte[], string)[] faults =
            [(whole[..^1], "cut short"), (Changed(^200), "checksum"), (Changed(0), "first bytes"), (Changed(8), "version 3")];
        foreach ((byte[] bytes, string cause) in faults)
        {
            Put("a.linden", bytes);
            Assert.All(["info a.linden", "restore a.linden -o x.npy", "search a.linden q.npy -o x.npy"], line =>
                Shell.Linden(line).Refused("a.linden", cause));
        }

        Assert.Equal(["a.linden", "q.npy"], Listing());
    }

    [Fact]
    public void ACommandThatWantsPlainVectorsPointsToRestore()
    {
        Save();
        Assert.All(["project a.linden -o x.npy --dim 4", "fit a.linden -o x.json --eps 0.5", "search q.npy a.linden -o x.npy"], line =>
            Shell.Linden(line).Refused("linden restore a.linden"));
    }

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    private static double Dot(int x, int y) =>
        Enumerable.Range(0, Width).Sum(i => (double)Values[(x * Width) + i] * Values[(y * Width) + i]);

    /// <summary>Less is nearer: the squared distance, 1 − cos, or minus the inner product.</summary>
    private static double Distance(Metric metric, int x, int y) => metric switch
    {
        Metric.L2 => Dot(x, x) + Dot(y, y) - (2 * Dot(x, y)),
        Metric.Cosine => 1 - (Dot(x, y) / Math.Sqrt(Dot(x, x) * Dot(y, y))),
        _ => -Dot(x, y),
    };

    private void Save(Metric metric = Metric.L2, Func<int, RowId>? id = null, bool named = false, int[]? removed = null)
    {
        using var index = new CodeIndex(Codec.Create(Width, Codec.BytesFor(Width, 8), new() { Metric = metric }))
        {
            Origin = named ? new(new RecipeInput { Columns = Names }, "key") : CodeOrigin.Unknown,
        };
        using RowSource rows = RowSource.Of<float>(Values, Width);
        index.Add(rows, id is null ? null : [.. Enumerable.Range(0, Rows).Select(id)]);
        index.Remove((removed ?? []).Select(row => id!(row)));
        index.Save(Shell["a.linden"]);
    }
}
