using System.Text.Json.Nodes;
using Linden.Formats;
using Linden.Tests;

namespace Linden.Fuzz;

/// <summary>Small sound files from Linden's own writers, and typed ones of the formats that it only reads.</summary>
internal static class OwnSamples
{
    private const string Tuning = """
        {"margin":2,"cell_reach":0.5,"target_recall":0.95,"top":10,"recall":0.97,"recall_queries":50,"shortlist":20,"rows":70}
        """;

    private static readonly (string Name, string Text)[] Typed =
    [
        ("coordinate.mtx", "%%MatrixMarket matrix coordinate real general\n% note\n3 4 3\n1 1 0.5\n3 4 -2\n2 2 7\n"),
        ("skew.mtx", "%%MatrixMarket matrix array integer skew-symmetric\n3 3\n1\n2\n3\n"),
        ("plain.svm", "1 qid:3 1:0.5 4:2 # a\n-1 qid:3 2:1\n1,2 qid:4 3:7.5\n"),
        ("counted.svm", "2 5 3\n0,2 0:0.5 4:2\n1 2:1\n"),
        ("weighted.svm", "1:0.5 qid:1 1:0.5 4:2\n-1:2 qid:1 2:1\n"),
        ("a.arff", "@relation r\n@attribute a real\n@attribute 'b c' numeric\n@attribute k {x,y}\n@data\n1,2.5,x\n{1 4,2 'y'}\n% end\n"),
        ("a.gct", "#1.3\n2\t2\t1\t1\nid\tnote\ts1\ts2\nsex\tna\tf\tm\ng1\tx\t1.5\t2\ng2\ty\t3\t4.5\n"),
        ("geo.txt", "!Series_title\t\"t\"\n!series_matrix_table_begin\nID_REF\tGSM1\tGSM2\ng\t1.5\t2\nh\t3\t4\n!series_matrix_table_end\n"),
        ("counts.txt", "# Program:featureCounts\nGeneid\tChr\tStart\tEnd\tStrand\tLength\ta\tb\ng\t1\t5\t9\t+\t4\t7\t0\n"),
        ("sparsevec.csv", "id,v\n1,\"{1:0.5,3:2}/5\"\n2,{}/5\n"),
        ("levels.csv", "kind,x,x,y\nband,400,410,400\nid,,,\na,1.5,2,3\nb,4,5.5,6\n"),
        ("tenx/matrix.mtx", "%%MatrixMarket matrix coordinate integer general\n3 2 2\n1 1 5\n3 2 1\n"),
        ("tenx/barcodes.tsv", "AAC-1\nAAG-1\n"),
        ("tenx/features.tsv", "E1\ta\tGene\nE2\tb\tGene\nE3\tc\tGene\n"),
        ("reply.json", """{"data":[{"index":0,"embedding":"AACAPwAAAEA="},{"index":1,"embedding":"AABAQAAAgEA="}],"model":"m"}"""),
        ("columns.json", """{"ids":["a","b"],"embeddings":[[0.1,0.2],[0.3,0.4]],"metadatas":[{"k":1},null]}"""),
        ("named.json", """{"king":[0.1,0.2],"queen":[0.3,0.4]}"""),
        ("saved/dataset_dict.json", """{"splits":["train"]}"""),
        ("saved/train/state.json", """{"_data_files":[{"filename":"a.csv"}],"_split":"train"}"""),
        ("saved/train/a.csv", "x,y\n1.5,2\n"),
        ("delta/k=1/a.csv", "x,y\n1.5,2\n"),
        ("delta/_delta_log/00000000000000000000.json", """
            {"protocol":{"minReaderVersion":3,"readerFeatures":["timestampNtz"]}}
            {"metaData":{"schemaString":"{\"fields\":[{\"name\":\"k\",\"type\":\"string\"}]}","configuration":{}}}
            {"add":{"path":"k=1/a.csv","partitionValues":{"k":"1"}}}
            """),
        ("shards/a.csv", "id,x,y\na,1.5,2\nb,3,4\n"),
        ("shards/b.csv", "id,y,x\nc,5.5,6\n"),
    ];

    /// <summary>The files that a word stands for, or else the path that it is.</summary>
    public static IEnumerable<string> Expand(string word, DirectoryInfo work)
    {
        Action<string>? write = word switch { "codes" => Codes, "recipes" => Recipes, "vectors" => Vectors, _ => null };
        string folder = work.CreateSubdirectory(write is null ? "out" : word).FullName;
        write?.Invoke(folder);
        return write is null ? [word] : Directory.GetFileSystemEntries(folder)
            .Where(path => word == "recipes" == path.EndsWith(".linden.json", StringComparison.Ordinal)).Order();
    }

    private static void Codes(string folder)
    {
        // 70 rows are a block for the scan and a few whole codes.
        const int Rows = 70;
        (CodeKind Kind, Metric Metric, ProjectionMethod? Method, int Width, int Bytes, Func<int, RowId>? Id)[] kinds =
        [
            (CodeKind.Learnt, Metric.L2, null, 12, 10, row => $"r{row}"),
            (CodeKind.Learnt, Metric.Cosine, null, 5, 11, null),
            (CodeKind.Learnt, Metric.Dot, null, 9, 8, row => row),
            (CodeKind.Random, Metric.Dot, ProjectionMethod.Orthogonal, 10, 9, null),
            (CodeKind.Random, Metric.Cosine, ProjectionMethod.Hadamard, 256, 24, row => row),
        ];
        foreach ((CodeKind kind, Metric metric, ProjectionMethod? method, int width, int bytes, Func<int, RowId>? id) in kinds)
        {
            string path = Path.Combine(folder, $"{kind}-{metric}.linden");
            var rows = RowSource.Of<float>(Jobs.Noise(Rows * width), width);
            using var index = new CodeIndex(Codec.Learn(rows, bytes, new() { Codes = kind, Metric = metric, Method = method }));
            index.Add(rows, id is null ? null : [.. Enumerable.Range(0, Rows).Select(id)]);
            index.Remove([index.IdOf(7)]);
            index.Save(path);

            // So few rows would never be tuned.
            var file = new PlainCodeFile(File.ReadAllBytes(path));
            JsonNode book = JsonNode.Parse(file.Json)!;
            book["search"] = JsonNode.Parse(Tuning);
            file.Json = book.ToJsonString();
            File.WriteAllBytes(path, file.ToBytes());
        }

        string table = Table(folder), appended = Path.Combine(folder, "appended.linden");
        VectorFiles.Compress(table, appended, new() { Bits = 4 });
        VectorFiles.Compress(table, appended, new() { Append = true });

        // Ids of a table's own types are kept as text, and so is a whole number beside a row that is skipped.
        foreach (string id in (string[])["7", "7.5", "true", "[7]"])
        {
            string rows = Path.Combine(folder, "rows.jsonl");
            File.WriteAllText(rows, $$"""{"id":{{id}},"v":[1,2,3]} {"id":{{id}},"v":null} {"id":{{id}},"v":[3,1,2]}""".Replace(' ', '\n'));
            var reading = new ReadOptions { Columns = ["v"], IdColumn = "id", SkipBadRows = true };
            VectorFiles.Compress(rows, Path.Combine(folder, $"id-{id}.linden"), new() { Bits = 8, Input = reading });
            File.Delete(rows);
        }

        File.Delete(table);
    }

    private static void Recipes(string folder)
    {
        foreach (ProjectionMethod method in Enum.GetValues<ProjectionMethod>().Where(method => method != ProjectionMethod.Fitted))
        {
            Plan plan = Plan.ForDimension(20, 300, 60, 0.1, method);
            new Recipe(Projection.Create(method, 300, 60)) { Plan = plan }.Save(Path.Combine(folder, $"{method}.linden.json"));
        }

        VectorFiles.Project(Table(folder), Path.Combine(folder, "named.npy"), new() { OutputDimension = 2 });
    }

    private static void Vectors(string folder)
    {
        string table = Table(folder);
        foreach (string ending in "npy parquet arrow arrows json jsonl csv tsv vec glove fvecs f32".Split(' '))
        {
            string path = Path.Combine(folder, $"written.{ending}");
            VectorFiles.Project(table, path, new() { OutputDimension = 4, Precision = Precision.Float32 });
        }

        foreach ((string name, string text) in Typed)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(folder, name))!);
            File.WriteAllText(Path.Combine(folder, name), text);
        }
    }

    /// <summary>Named dimensions, with an id and a text beside them.</summary>
    private static string Table(string folder)
    {
        string path = Path.Combine(folder, "table.csv");
        File.WriteAllLines(path,
            ["id,note,a,b,c,d,e,f", .. Jobs.Noise(30).Chunk(6).Select((row, i) => $"{10 + i},\"é, {i}\",{string.Join(',', row)}")]);
        return path;
    }
}
