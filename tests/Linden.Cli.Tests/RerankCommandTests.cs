using System.Globalization;
using System.Text.Json;

namespace Linden.Cli.Tests;

public sealed class RerankCommandTests : CommandTest
{
    // Large is just past the size up to which an original is read whole.
    private const int Width = 64, Small = 600, Large = 33_000;
    private const string Search = "search a.linden q.npy -o n.npy --distances d.npy";

    private float[] rows = [], queries = [];

    [Theory]
    [InlineData(Small, 120, "--exact", null)]
    [InlineData(Large, 3, "", null)]
    [InlineData(Large, 120, "--recall 0.95", "wider_search")]
    public void DistancesAreTrueAndRecallIsToldAsItWasMeasured(int count, int queryCount, string options, string? against)
    {
        Compress(count, queryCount);
        Put("first.npy", Npy.Of(rows[..(250 * Width)], Width));
        Put("rest.npy", Npy.Of(rows[(250 * Width)..], Width));
        JsonElement result = Shell.Linden($"{Search} --rerank first.npy --rerank rest.npy {options} --json").Json;
        Assert.Equal(against, result.GetProperty("recall_against").GetString());
        Assert.Equal(against is null, result.GetProperty("recall").ValueKind == JsonValueKind.Null);
        Assert.InRange(Recall(Enumerable.Range(0, count)), options == "--exact" ? 1 : 0.93, 1);
        Shell.Linden($"{Search} --rerank rest.npy --rerank first.npy").Refused("not what a.linden was made from");
        Shell.Linden($"{Search} --rerank first.npy").Refused("first.npy", "250 rows", "appended");
    }

    [Fact]
    public void OnlyShortlistedRowsAreReadAndEachReturnedOneIsChecked()
    {
        const int Near = 1001, Far = 1002;
        Compress(Large, 1);
        Put("q.npy", Npy.Of(rows[(Near * Width)..((Near + 1) * Width)], Width));
        Outcome With(int row, float value)
        {
            float[] changed = [.. rows];
            changed[(row * Width) + 5] = value;
            Put("b.npy", Npy.Of(changed, Width));
            return Shell.Linden($"{Search} --rerank b.npy");
        }

        With(Near, float.NaN).Refused("b.npy", "row 1001, column 5", "NaN");
        With(Near, rows[(Near * Width) + 5] + 1.5f).Refused("b.npy", "Row 1001");
        Assert.DoesNotContain("n.npy", Listing());
        Assert.Contains("Recall was not measured", With(Far, float.NaN).Succeeded().Output);
        Shell.Linden("search a.linden q.npy -o b.npy --rerank b.npy").Refused("would be lost");
        Shell.Linden("search a.npy q.npy -o n.npy --rerank b.npy").Refused("plain vectors");
    }

    [Theory]
    [InlineData(Small)]
    [InlineData(Large)]
    public void BadRowsOfTheOriginalMayBeRemovedOnes(int count)
    {
        Compress(count, 3);
        int[] bad = [0, 7, count - 1];
        using (var codes = CodeIndex.Open(Shell["a.linden"]))
        {
            codes.Remove(bad.Select(row => new RowId(row)));
            codes.Save(Shell["less.linden"]);
        }

        Array.ForEach(bad, row => rows[row * Width] = float.NaN);
        Put("a.npy", Npy.Of(rows, Width));
        Shell.Linden($"{Search.Replace("a.linden", "less.linden")} --rerank a.npy --exact").Succeeded();
        Assert.Equal(1, Recall(Enumerable.Range(0, count).Except(bad)));
        Shell.Linden($"{Search.Replace("a.linden", "less.linden")} --rerank a.npy").Succeeded();
        Assert.InRange(Recall(Enumerable.Range(0, count).Except(bad)), 0.93, 1);
        Shell.Linden($"{Search} --rerank a.npy").Refused("a.npy", "NaN");
    }

    [Fact]
    public void IdsAreMatchedAndChecked()
    {
        Compress(40, 1);
        string table = $"id,{string.Join(',', Enumerable.Range(0, Width).Select(i => $"x{i}"))}\n" + string.Concat(rows.Chunk(Width)
            .Select((row, i) => $"r{i},{string.Join(',', row.Select(x => x.ToString("R", CultureInfo.InvariantCulture)))}\n"));
        File.WriteAllText(Shell["t.csv"], table);
        File.WriteAllText(Shell["other.csv"], table.Replace("r17,", "s17,"));
        File.WriteAllText(Shell["only.csv"], "id\r\n\"r3\"\r\nr9\r\nnobody\r\n");
        Shell.Linden("compress t.csv -o t.linden --bits 4 --codes random").Succeeded();
        Shell.Linden("search t.linden q.npy -o n.npy --rerank other.csv").Refused("other.csv", "s17", "r17");
        Assert.All(["t.csv q.npy", "t.linden q.npy", "t.linden q.npy --rerank t.csv"], files =>
        {
            string said = Shell.Linden($"search {files} -o n.npy --only only.csv").Succeeded().Error;
            Assert.Contains("1 id that no row", said);
            Assert.Contains("allows only 2 vectors", said);
            Assert.Equal([3, 9], Npy.Values<long>(Shell["n.npy"]).Order());
        });
    }

    [Fact]
    public void RecallHoldsWhenFewRowsPass()
    {
        Compress(Large, 120);
        int[] allowed = [.. Enumerable.Range(0, Large / 500).Select(i => (i * 500) + 3)];
        Put("only.npy", [.. Npy.Header($"{allowed.Length},", "<i8"), .. allowed.SelectMany(row => BitConverter.GetBytes((long)row))]);
        Assert.Contains("without --only", Shell.Linden($"{Search} --rerank a.npy --only only.npy").Succeeded().Output);
        Assert.InRange(Recall(allowed), 0.98, 1);
    }

    [Fact]
    public void AListWithHalfASurrogateIsRefused()
    {
        Put("a.npy", Npy.Of([0, 0, 2, 0], 2));
        File.WriteAllText(Shell["a.json"], "[\"\\ud800\"]");
        Shell.Linden("search a.npy a.npy -o n.npy --only a.json").Refused("a.json", "not valid Unicode");
    }

    [Theory]
    [InlineData("a.txt", "0\n2.0\n", "0 2")]
    [InlineData("a.txt", "3.000000000000000000e+00\n1\n", "3")]
    [InlineData("a.json", "[2, \"3\"]", "2 3")]
    [InlineData("a.txt", "1.000\n2.000\n", null)]
    [InlineData("a.csv", "id,score\n2,3\n", null)]
    [InlineData("a.txt", "", null)]
    public void RowsWithoutIdsGoByTheirNumbersInTheFile(string name, string list, string? found)
    {
        Put("a.npy", Npy.Of([0, 0, float.NaN, 0, 2, 0, 3, 0], 2));
        Put("q.npy", Npy.Of([0, 0], 2));
        File.WriteAllText(Shell[name], list);
        Outcome outcome = Shell.Linden($"search a.npy q.npy -o n.npy --skip-bad-rows --only {name}");
        if (found is null)
        {
            outcome.Refused(name, "no row");
            return;
        }

        outcome.Succeeded();
        Assert.Equal(found, string.Join(' ', Npy.Values<long>(Shell["n.npy"])));
    }

    private void Compress(int count, int queryCount)
    {
        (rows, queries) = (Npy.Noise(count * Width), Npy.Noise(queryCount * Width, seed: 2));
        Put("a.npy", Npy.Of(rows, Width));
        Put("q.npy", Npy.Of(queries, Width));
        using var codes = new CodeIndex(Codec.Create(Width, 40));
        codes.Add(RowSource.Of<float>(rows, Width));
        codes.Save(Shell["a.linden"]);
    }

    /// <summary>Checks every distance against a plain loop, and gives the share of the true ten that was found.</summary>
    private double Recall(IEnumerable<int> among)
    {
        (long[] found, double[] said) = (Npy.Values<long>(Shell["n.npy"]), Npy.Values<double>(Shell["d.npy"]));
        Assert.Equal(queries.Length / Width * 10, found.Length);
        double Distance(int query, long row)
        {
            double sum = 0;
            for (int i = 0; i < Width; i++)
            {
                double difference = (double)queries[(query * Width) + i] - rows[(row * Width) + i];
                sum += difference * difference;
            }

            return Math.Sqrt(sum);
        }

        Assert.All(Enumerable.Range(0, found.Length), i => Assert.Equal(Distance(i / 10, found[i]), said[i], 1e-10));
        return found.Chunk(10).Select((nearest, query) =>
            among.OrderBy(row => Distance(query, row)).Take(10).Count(row => nearest.Contains(row)) / 10.0).Average();
    }
}
