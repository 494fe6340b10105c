using System.Text.Json;

namespace Linden.Cli.Tests;

public sealed class SearchCommandTests : CommandTest
{
    private const string Recall = """
        from sklearn.metrics import pairwise_distances
        def recall(rows, queries, metric):
            found, said = np.load('found.npy')[:queries.shape[0]], np.load('distances.npy')[:queries.shape[0]]
            true = pairwise_distances(queries.astype(float), rows.astype(float), metric)
            theirs = np.take_along_axis(true, found, 1)
            assert found.dtype == np.int64 and np.allclose(theirs, said, atol=1e-4)
            print((theirs <= np.partition(true, 9)[:, 9:10] + 1e-9).mean())

        """;

    private const string Outputs = "-o found.npy --distances distances.npy --json";

    [Fact]
    public void TablesNameQueriesAndRowsByTheirIds()
    {
        File.WriteAllText(Shell["base.csv"], "id,a,b\n10,0.0,0.0\n11,nan,0\n12,3.0,4.0\n13,3.0,4.0\n");
        File.WriteAllText(Shell["queries.csv"], "b,name,a\n4.0,=q,3.0\n");
        const string Search = "search base.csv queries.csv --skip-bad-rows";
        Assert.Contains("only 3 vectors", Shell.Linden($"{Search} -o out.csv").Succeeded().Error);
        Assert.Equal(["query,rank,id,distance", "'=q,1,12,0", "'=q,2,13,0", "'=q,3,10,5"], Lines("out.csv"));
        Shell.Linden($"{Search} -o out.jsonl --top 1 --metric dot").Succeeded();
        Assert.Equal(["""{"query":"=q","rank":1,"id":12,"distance":25}"""], Lines("out.jsonl"));

        // Arrays count the file's own rows, the skipped one among them.
        Shell.Linden($"{Search} -o out.ivecs --distances far.npy").Succeeded();
        Assert.Equal("2 3 0", Rows.Text(Shell["out.ivecs"]));
        Assert.Equal([0, 0, 5], Npy.Values<double>(Shell["far.npy"]));

        string[] Lines(string name) => File.ReadAllText(Shell[name]).Replace(".0\n", "\n").Replace(".0}", "}").Split('\n')[..^1];
    }

    [Fact]
    public void WithoutAnOutputTheTableIsPrinted()
    {
        File.WriteAllText(Shell["rows.csv"], "id,a,b\nx,0.5,0.5\ny,3.5,4.5\n");
        Outcome outcome = Shell.Linden("search rows.csv rows.csv").Succeeded();

        Assert.Equal("query,rank,id,distance\nx,1,x,0\nx,2,y,5\ny,1,y,0\ny,2,x,5\n", outcome.Output.Replace(".0\n", "\n"));
        Assert.Contains("Found the 2 nearest", outcome.Error);
        Assert.Equal(4, Shell.Linden("search rows.csv rows.csv --output-format json").Json.GetArrayLength());
        Shell.Linden("search rows.csv rows.csv --json").Refused("-o FILE");
    }

    [Fact]
    public void SparseQueriesTakeTheBasesIndices()
    {
        File.WriteAllText(Shell["base.svm"], "1 0:1\n1 1:1\n1 5:1\n");
        File.WriteAllText(Shell["queries.svm"], "1 1:2\n");
        Shell.Linden("search base.svm queries.svm -o out.npy --metric cosine").Succeeded();
        Assert.Equal([1, 0, 2], Npy.Values<long>(Shell["out.npy"]));
    }

    [Fact]
    public void MisuseIsRefusedAndNothingIsWritten()
    {
        Put("base.npy", Npy.Random(50, 8));
        Put("wide.npy", Npy.Random(5, 9));
        Shell.Linden("search base.npy wide.npy -o out.npy").Refused("wide.npy", "9 dimensions", "base.npy");
        Shell.Linden("search base.npy base.npy -o base.npy").Refused("would be lost");
        Shell.Linden("search base.npy base.npy -o out.npy --distances out.npy").Refused("would be lost");
        Shell.Linden("search base.npy base.npy -o out.parquet").Refused("ivecs");
        Shell.Linden("search base.npy base.npy -o out.npy --exact --dim 4").Refused("--dim", "--exact");
        Shell.Linden("search base.npy base.npy -o out.npy --dim 9").Refused("from 1 to");
        Assert.Equal(["base.npy", "wide.npy"], Listing());
    }

    [SkippableFact]
    public void FashionMnistReachesTheRecallWithAFractionOfItsBytes()
    {
        string folder = Shell.Require("LINDEN_FASHION_MNIST");
        string[] files = [Path.Join(folder, "train-images-idx3-ubyte.gz"), Path.Join(folder, "t10k-images-idx3-ubyte.gz")];
        JsonElement result = Shell.Linden($"search {Outputs}", files).Json;
        Assert.InRange(result.GetProperty("bytes").GetInt32(), 16, 256);
        Assert.InRange(Measured("""
            import gzip
            rows, queries = (np.frombuffer(gzip.open(p).read(), np.uint8, offset=16).reshape(-1, 784) for p in sys.argv[1:])
            recall(rows, queries[:2000], 'euclidean')
            """, files), 0.99, 1);
    }

    [SkippableTheory]
    [InlineData("real/embeddings/cohere_1k_768.f32", "--input-dim 768", "--dim 96", "cosine")]
    [InlineData("real/embeddings/neuroghost_384.parquet", "", "--using fitted.json", "l2")]
    [InlineData("real/embeddings/epiverse_wide.csv", "", "", "l2")]
    [InlineData("real/sparse/dexter_train.data", "", "", "cosine")]
    [InlineData("real/sparse/dexter_train.data", "", "--dim 2048", "cosine")]
    public void RealEmbeddingsAndTextReachTheRecall(string file, string reading, string map, string metric)
    {
        string path = Path.Join(Shell.Require("LINDEN_TEST_FILES"), "data", file);
        if (map.Contains("fitted"))
        {
            Shell.Linden("fit --eps 0.4 -o fitted.json", path).Succeeded();
        }

        JsonElement result = Shell.Linden($"search {Outputs} {reading} {map} --metric {metric}", path, path).Json;
        Assert.Equal(map.Length == 0, result.GetProperty("exact").GetBoolean());
        double[][] rows = Rows.Read(path, new Formats.ReadOptions { InputDimension = reading.Length > 0 ? 768 : null });
        Put("rows.npy", Npy.Of([.. rows.SelectMany(row => row, (_, x) => (float)x)], rows[0].Length));
        double recall = Measured($"rows = np.load('rows.npy')\nrecall(rows, rows, '{metric}')");
        Assert.InRange(recall, map.Length == 0 ? 0.999 : 0.99, 1);
    }

    [SkippableFact]
    public void ALargeBaseStaysOnDisk()
    {
        Shell.Python("""
            random = np.random.default_rng(1)
            rows = random.random((100_000, 12), np.float32) @ random.random((12, 1536), np.float32)
            np.save('base.npy', rows)
            np.save('queries.npy', rows[::100])
            """);
        Assert.InRange(Shell.PeakBytes("search base.npy queries.npy -o found.npy --quiet --threads 2"), 0, 300_000_000);
        Assert.Equal(Enumerable.Range(0, 1000).Select(i => 100L * i), Npy.Values<long>(Shell["found.npy"]).Chunk(10).Select(row => row[0]));
    }

    private double Measured(string script, params string[] arguments) =>
        double.Parse(Shell.Python(Recall + script, arguments), provider: null);
}
