using System.Text.Json;

namespace Linden.Cli.Tests;

public sealed class SearchShardsCommandTests : CommandTest
{
    private const int Width = 32, Rows = 300;
    private const string Search = "search codes q.npy -o n.npy";

    // An empty shard, one with fewer rows than --top, and one in a subfolder.
    private static readonly (string Name, int First, int End)[] Shards =
        [("a.linden", 0, 0), ("b.linden", 0, 3), ("c/d.linden", 3, 170), ("e.linden", 170, Rows)];

    private readonly float[] rows = Npy.Noise(Rows * Width);

    [Theory]
    [InlineData(Metric.L2, false, 10)]
    [InlineData(Metric.Dot, false, 10)]
    [InlineData(Metric.Cosine, true, 1000)]
    public void AFolderAnswersAsOneFileOfAllItsRows(Metric metric, bool withIds, int top)
    {
        // Rows that tie across shards, and are the first query's nearest.
        rows.AsSpan(0, Width).CopyTo(rows.AsSpan(200 * Width));
        Compress(metric, withIds);
        Assert.Equal(1, CodeIndex.RemoveFrom(Shell["all.linden"], [withIds ? IdOf(4) : 4]));
        Assert.Equal(1, CodeIndex.RemoveFrom(Shell["codes/c/d.linden"], [withIds ? IdOf(4) : 1]));
        foreach (string ending in (string[])["npy", "jsonl"])
        {
            Shell.Linden($"search all.linden q.npy -o one.{ending} --top {top} --distances one-d.npy").Succeeded();
            JsonElement said = Shell.Linden($"search codes q.npy -o many.{ending} --top {top} --distances many-d.npy --json").Json;
            Assert.Equal((Rows, 4), (said.GetProperty("rows").GetInt32(), said.GetProperty("shards").GetInt32()));
            Assert.Equal(Get($"one.{ending}"), Get($"many.{ending}"));
            Assert.Equal(Get("one-d.npy"), Get("many-d.npy"));
        }

        Assert.Equal([0, 200], Npy.Values<long>(Shell["many.npy"])[..2]);
    }

    [Fact]
    public void OptionsThatItCannotHonourAreRefusedByName()
    {
        Compress(Metric.L2, withIds: false);
        string[] options = ["--rerank q.npy", "--only q.npy", "--exact", "--recall 0.9", "--seed 1", "--dim 4", "--using r.json"];
        Assert.All(options, option => Shell.Linden($"{Search} {option}").Refused(option.Split(' ')[0], "folder of .linden files"));
        Shell.Linden($"{Search} --metric dot").Refused("--metric dot", "coded for l2");
        Assert.DoesNotContain("n.npy", Listing());
    }

    [Fact]
    public void ShardsThatDoNotGoTogetherAreRefused()
    {
        Codec codec = Compress(Metric.L2, withIds: false);
        Save(Codec.Create(Width, 16, new CodecOptions { Seed = 1 }), "codes/f.linden", 0, 5, withIds: false);
        Shell.Linden(Search).Refused("f.linden", "code book", "a.linden");
        Save(codec, "codes/f.linden", 0, 5, withIds: true);
        Shell.Linden(Search).Refused("b.linden", "no ids", "f.linden");
        Put("codes/f.linden", Get("codes/e.linden")[..^1]);
        Shell.Linden(Search).Refused("f.linden", "cut short");
        File.Delete(Shell["codes/f.linden"]);
        Put("codes/_linden-codes.json", "{}"u8.ToArray());
        Shell.Linden(Search).Refused("not finished");
        Assert.DoesNotContain("n.npy", Listing());
    }

    [Fact]
    public void PlainShardsOutrankCodesAmongThem()
    {
        Compress(Metric.L2, withIds: false);
        Put("codes/plain.npy", Npy.Of(rows, Width));
        Assert.False(Shell.Linden($"{Search} --json").Json.GetProperty("estimated_distances").GetBoolean());
    }

    // Only the last shard's ids are text.
    private static RowId IdOf(int row) => row < Shards[^1].First ? new RowId(1000 + row) : new RowId($"row-{row}");

    private Codec Compress(Metric metric, bool withIds)
    {
        var codec = Codec.Create(Width, 16, new CodecOptions { Metric = metric });
        Directory.CreateDirectory(Shell["codes/c"]);
        Put("q.npy", Npy.Of(rows[..(20 * Width)], Width));
        Save(codec, "all.linden", 0, Rows, withIds);
        Array.ForEach(Shards, shard => Save(codec, $"codes/{shard.Name}", shard.First, shard.End, withIds));
        return codec;
    }

    private void Save(Codec codec, string name, int first, int end, bool withIds)
    {
        using var codes = new CodeIndex(codec);
        if (end > first)
        {
            RowId[]? ids = withIds ? [.. Enumerable.Range(first, end - first).Select(IdOf)] : null;
            codes.Add(RowSource.Of<float>(rows.AsMemory((first * Width)..(end * Width)), Width), ids);
        }

        codes.Save(Shell[name]);
    }
}
