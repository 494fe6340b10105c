using System.Diagnostics;
using System.Text.Json;
using Linden.Formats;

namespace Linden.Cli.Tests;

public sealed class CompressCommandTests : CommandTest
{
    private const int Count = 300, Width = 32;

    private readonly float[] values = [.. Npy.Noise(Count * Width).Select((value, i) => value / (1 + (i % Width)))];

    public CompressCommandTests() => Put("in.npy", Npy.Of(values, Width));

    [Theory]
    [InlineData(Metric.L2)]
    [InlineData(Metric.Cosine)]
    [InlineData(Metric.Dot)]
    public void TheRecallIsThatOfAPlainLoop(Metric metric)
    {
        // Equal rows tie, and none may count as its own neighbour.
        Array.Copy(values, 0, values, 100 * Width, 50 * Width);
        Put("in.npy", Npy.Of(values, Width));
        JsonElement json = Compress("in.npy", new() { Bytes = 11, Metric = metric });
        using CodeIndex index = CodeIndex.Open(Shell["out.linden"]);
        Neighbours found = index.Search(RowSource.Of<float>(values, Width), top: 11);
        double[][] rows = Rows.Read(Shell["in.npy"]);
        int hits = 0;
        for (int query = 0; query < Count; query++)
        {
            double[] q = rows[query], distances = [.. rows.Select(x => metric switch
            {
                Metric.L2 => x.Zip(q, (a, b) => (a - b) * (a - b)).Sum(),
                Metric.Dot => -Dot(x, q),
                _ => -Dot(x, q) / Math.Sqrt(Dot(x, x)),
            })];
            double tenth = distances.Where((_, row) => row != query).Order().ElementAt(9);
            hits += found.Indices(query).ToArray().Where(row => row != query).Take(10).Count(row => distances[row] <= tenth);
        }

        Assert.InRange(hits, 5 * Count, (10 * Count) - 1);
        Assert.Equal(hits / (10.0 * Count), json.Number("recall"), 1e-12);
        Assert.Equal(json.Number("recall"), index.Recall);
        Assert.Equal((Count, 11, Get("out.linden").Length), (json.Number("rows"), json.Number("bytes"), json.Number("file_bytes")));
    }

    [Fact]
    public void RecallAmongSomeRowsUsesTheirOwnCodes()
    {
        using var job = new Job(new());
        using RowSource rows = RowSource.Of<float>(values, Width);
        Codec codec = Codec.Create(Width, Codec.BytesFor(Width, 8));
        byte[] codes = new byte[Count * codec.Bytes];
        codec.Encode(values, codes);
        var sample = new RecallSample(rows, codec, maxRows: 100);
        sample.Offer(0, codes.AsSpan(0, 70 * codec.Bytes));
        sample.Offer(70, codes.AsSpan(70 * codec.Bytes));
        CodeEvidence evidence = sample.Measure(CodeEvidence.None, job);

        // Other rows' codes would find a tenth.
        Assert.Equal(100, evidence.RecallRows);
        Assert.InRange(evidence.Recall, 0.95, 1);
    }

    [SkippableFact]
    public void TheFileIsTheSameForAnyThreadsPipesAndShards()
    {
        Directory.CreateDirectory(Shell["shards"]);
        Put("shards/a.npy", Npy.Of(values[..(77 * Width)], Width));
        Put("shards/b.npy", Npy.Of(values[(77 * Width)..], Width));
        File.WriteAllLines(Shell["in.csv"], values.Chunk(Width).Select(row => string.Join(',', row.Select(value => (double)value))));
        Shell.Bash("cat in.npy | linden compress - -o - --bytes 14 --threads 3 > piped.linden").Succeeded();
        foreach (string input in new[] { "in.npy", "shards", "in.csv" })
        {
            Compress(input, new() { Bytes = 14, Threads = 1 });
            Assert.Equal(Get("piped.linden"), Get("out.linden"));
        }

        // It is also what the library makes of the same rows in memory.
        using RowSource rows = RowSource.Of<float>(values, Width);
        using var index = new CodeIndex(Codec.Learn(rows, 14));
        index.Add(rows);
        float[] expected = new float[values.Length];
        index.Decode<float>(0, expected);
        Assert.Equal(CodeKind.Learnt, index.Codec.Codes);
        Assert.Equal(expected, Decoded());
    }

    [Fact]
    public void EveryInnerProductKeepsTheReportedEpsilonAtAnyLength()
    {
        float[] scaled = [.. values.Select((value, i) => i / Width == 7 ? 0 : value * MathF.Pow(10, (i / Width % 40) - 20))];
        Put("in.npy", Npy.Of(scaled, Width));
        JsonElement json = Shell.Linden("compress in.npy -o out.linden --eps 0.1 --failure 1e-6 --json").Json;
        Assert.Equal(CodePlan.ForEpsilon(Count, Width, 0.1, 1e-6).Bytes, json.Number("bytes"));
        Assert.Equal(
            "random orthogonal exact", $"{json.GetProperty("codes")} {json.GetProperty("method")} {json.GetProperty("guarantee")}");

        // Right codes exceed the ε for one seed in a million. The lower limit fails an ε that is far too cautious.
        Assert.InRange(json.Number("eps"), 0, 0.1);
        Assert.InRange(WorstError(scaled, Width), json.Number("eps") / 3, json.Number("eps"));
    }

    [Fact]
    public void ARowThatBreaksThePlanTakesMoreBytes()
    {
        // The rotation turns this row into a single spike, which no plan allows for.
        const int Wide = 256;
        float[] spike = [1, .. new float[Wide - 1]], row = new float[Wide];
        Projection.Create(ProjectionMethod.Orthogonal, Wide, Wide, 0).Restore(spike.AsSpan(), row.AsSpan());
        float[] rows = [.. Npy.Noise(20 * Wide), .. row];
        Put("spike.npy", Npy.Of(rows, Wide));
        JobResult result = VectorFiles.Compress(Shell["spike.npy"], Shell["out.linden"], new() { Epsilon = 0.1 });
        using CodeIndex index = CodeIndex.Open(Shell["out.linden"]);
        Assert.Contains(result.Notices, notice => notice.Contains("coded again"));
        Assert.True(index.Codec.Bytes > CodePlan.ForEpsilon(21, Wide, 0.1).Bytes);
        Assert.InRange(index.Epsilon.Value, WorstError(rows, Wide), 0.1);
        Assert.Equal(["in.npy", "out.linden", "spike.npy"], Listing());
    }

    [Fact]
    public void TheSummarySaysWhatIsNotPromised()
    {
        Put("far.npy", Npy.Of([.. values.Select(value => value + 5)], Width));
        string Summary(string input, CompressFileOptions options) =>
            VectorFiles.Compress(Shell[input], Shell["out.linden"], options).Summary;
        Assert.Contains("nothing is promised of inner products", Summary("in.npy", new() { Bytes = 6, Codes = CodeKind.Random }));
        string near = Summary("in.npy", new() { Bits = 4, Codes = CodeKind.Random });
        Assert.Contains("modelled", near);
        Assert.Contains("two coded rows", near);
        Assert.DoesNotContain("far from the origin", near);
        Assert.Contains("far from the origin", Summary("far.npy", new() { Bits = 4, Codes = CodeKind.Random }));

        Assert.DoesNotContain("unlike", Summary("in.npy", new() { Bytes = 14, Codes = CodeKind.Learnt }));
        File.Move(Shell["out.linden"], Shell["book.linden"]);
        Put("other.npy", Npy.Of([.. Enumerable.Reverse(values)], Width));
        Assert.Contains("unlike the sample", Summary("other.npy", new() { Using = Shell["book.linden"] }));
    }

    [Fact]
    public void IdsKeepTheirTypeAndNamedColumnsAreMatched()
    {
        File.WriteAllText(Shell["a.csv"], "id,x,y,z,note\n70,1,2,3,a\n-5,4,5,7,b\n");
        File.WriteAllText(Shell["b.csv"], "z,id,y,x\n3,007,2,1\n7,8,5,4\n");
        JobResult result = VectorFiles.Compress(Shell["a.csv"], Shell["out.linden"], new() { Bits = 8 });
        Assert.Contains(result.Notices, notice => notice.Contains("Left out") && notice.Contains("note"));
        float[] first = Decoded();
        File.Move(Shell["out.linden"], Shell["a.linden"]);
        Compress("b.csv", new() { Using = Shell["a.linden"], Metric = Metric.L2 });
        Assert.Equal(first, Decoded());
        using CodeIndex a = CodeIndex.Open(Shell["a.linden"]), b = CodeIndex.Open(Shell["out.linden"]);
        Assert.Equal((70, -5, CellKind.Integer), (a.IdOf(0).Number, a.IdOf(1).Number, CodeIds.Column(a).Kind));
        Assert.Equal(("007", null, CellKind.Text), (b.IdOf(0).ToString(), b.IdOf(1).Number, CodeIds.Column(b).Kind));
    }

    [Theory]
    [InlineData("int8", "-128", "127")]
    [InlineData("int32", "-1", "70000")]
    [InlineData("uint64", "18446744073709551615", "0")]
    [InlineData("uuid", "00112233-4455-6677-8899-aabbccddeeff", "ffffffff-0000-0000-0000-000000000001")]
    public void ArrowsIdTypesComeBack(string type, string first, string second)
    {
        using var index = new CodeIndex(Codec.Create(4, 6)) { Origin = new(new(), "key", type) };
        SideColumn column = CodeIds.Column(index);
        Cell[] cells = [new(column.Kind, first), Cell.Null, new(column.Kind, second)];
        var data = (Apache.Arrow.ArrayData)CodeIds.Side(source: null, column, [.. cells.Select(CodeIds.Of)]).Native(0);
        Assert.Equal(cells, Enumerable.Range(0, 3).Select(row => ArrowCells.At(((ArrowField)column.Native).Field, data, row)));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(100, 0)]
    [InlineData(100, 3)]
    public void EqualRowsAreCoded(int count, float value)
    {
        Put("same.npy", Npy.Of([.. Enumerable.Repeat(value, count * Width)], Width));
        foreach (CodeKind? kind in new CodeKind?[] { null, CodeKind.Random, CodeKind.Learnt })
        {
            Compress("same.npy", new() { Bits = 8, Codes = kind });
            Assert.Equal(Enumerable.Repeat(value, count * Width), Decoded(), (a, b) => Math.Abs(a - b) <= 0.05 * value);
        }
    }

    [Fact]
    public void SparseRowsAreCodedAsTheirDenseForm()
    {
        File.WriteAllLines(Shell["in.svm"], values.Chunk(Width).Select(row =>
            "0 " + string.Join(' ', row.Select((value, i) => $"{i + 1}:{(double)value}"))));
        double recall = Compress("in.svm", new() { Bytes = 12 }).Number("recall");
        float[] sparse = Decoded();
        Assert.Equal(recall, Compress("in.npy", new() { Bytes = 12 }).Number("recall"));
        Assert.Equal(sparse, Decoded());
    }

    [Theory]
    [InlineData("in.npy -o out.linden", "Give one of")]
    [InlineData("in.npy -o out.linden --bytes 9 --bits 2", "--bytes cannot go with --bits")]
    [InlineData("in.npy -o out.linden --bytes 99", "from 6 to 38 bytes")]
    [InlineData("in.npy -o out.linden --eps 0.2 --codes learnt", "--eps is only for random codes")]
    [InlineData("in.npy -o new.linden --using out.linden --metric dot", "--metric dot contradicts")]
    [InlineData("in.npy -o new.linden --using out.linden --points 999", "the learnt ones of out.linden")]
    [InlineData("in.npy -o out.linden --using out.linden", "the same file")]
    [InlineData("in.npy -o new.npy --bytes 9", "End it in .linden")]
    [InlineData("wide.svm -o out.linden --bytes 9", "linden project wide.svm")]
    [InlineData("empty.npy -o out.linden --bytes 9", "no vectors")]
    [InlineData("shards -o out.linden --bytes 6", "b.npy: vector 1 (counting from 0) has length 2e35")]
    public void AMistakeIsRefusedAndLosesNothing(string line, string phrase)
    {
        Compress("in.npy", new() { Bytes = 9, Codes = CodeKind.Learnt });
        File.WriteAllText(Shell["wide.svm"], "0 65537:1\n");
        Put("empty.npy", Npy.Header("0, 4"));
        Directory.CreateDirectory(Shell["shards"]);
        Put("shards/a.npy", Npy.Random(5, 2));
        Put("shards/b.npy", Npy.Of([1, 1, 0, 2e35f], 2));
        Keeps(() => Shell.Linden($"compress {line}").Refused(phrase));
    }

    [SkippableFact]
    public void AFullDiskOrAnInterruptionLosesNothing()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Needs /dev/full and GNU env.");
        Put("out.linden", [1, 2, 3]);
        Keeps(() => Shell.Linden("compress in.npy -o /dev/full --bytes 9").Failed(3, "No space left"));

        // The runtime maps its code through a file, which the limit on file size would stop too.
        Shell.Variables["DOTNET_EnableWriteXorExecute"] = "0";
        Keeps(() => Assert.Equal(3, Shell.Bash("trap '' XFSZ; ulimit -f 2; linden compress in.npy -o out.linden --bits 8").Status));
        Keeps(() =>
        {
            Process process =
                Shell.Start("env", ["--default-signal=INT", Shell.Executable, "compress", "-", "-o", "out.linden", "--bits", "2"]);
            process.StandardInput.BaseStream.Write(Npy.Random(20_000, Width).AsSpan(0, 1 << 20));
            process.StandardInput.BaseStream.Flush();
            Assert.Contains(Listing(), name => name.EndsWith(".tmp", StringComparison.Ordinal));
            Shell.Bash($"kill -INT {process.Id}").Succeeded();
            Assert.True(process.WaitForExit(TimeSpan.FromMinutes(1)));
            Shell.Finish(process).Failed(130, "Interrupted");
        });
    }

    private static double Dot(double[] x, double[] y) => x.Zip(y, (a, b) => a * b).Sum();

    private void Keeps(Action fail)
    {
        (string[] names, byte[] earlier) = (Listing(), Get("out.linden"));
        fail();
        Assert.Equal(names, Listing());
        Assert.Equal(earlier, Get("out.linden"));
    }

    private JsonElement Compress(string input, CompressFileOptions options) =>
        JsonSerializer.Deserialize<JsonElement>(VectorFiles.Compress(Shell[input], Shell["out.linden"], options).ToJson());

    private float[] Decoded()
    {
        using CodeIndex index = CodeIndex.Open(Shell["out.linden"]);
        float[] rows = new float[index.Rows * index.Codec.InputDimension];
        index.Decode<float>(0, rows);
        return rows;
    }

    /// <summary>The worst error of an inner product with as many random queries, as a share of the two lengths.</summary>
    private double WorstError(float[] rows, int width)
    {
        double[][] Wide(float[] all) => [.. all.Select(value => (double)value).Chunk(width)];
        double[][] queries = Wide(Npy.Noise(rows.Length, seed: 9));
        return Wide(rows).Zip(Wide(Decoded()), (x, coded) => queries.Max(q =>
            Math.Abs(Dot(coded, q) - Dot(x, q)) / Math.Max(1e-300, Math.Sqrt(Dot(x, x) * Dot(q, q))))).Max();
    }
}
