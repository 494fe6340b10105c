using System.Text.RegularExpressions;

namespace Linden.Integration.Tests;

/// <summary>The source of a program that runs the pages' C# examples in order, and checks what each leaves behind.</summary>
internal static class ExampleProgram
{
    // For each of a page's examples, what must be true after it. `images` is the command's result for the same rows and map.
    private static readonly (string Page, string[] Checks)[] Pages =
    [
        ("README.md", ["File.ReadAllText(\"small.neighbours.csv\").Contains(\"blue cheese,1,bleu,\")"]),
        ("docs/dotnet.md",
        [
            "Near(result, images)",
            "check.Pairs == count * (count - 1) / 2 && check.Epsilon is > 0.01 and < 0.3",
            "index.Rows == 300 && index.Search(queries, top: 1).Indices(0)[0] == 1",
            "found.Top == 2 && found.Indices(0).ToArray().Order().SequenceEqual([2L, 3L]) && opened.Rows - opened.RemovedRows == 299",
            "best == \"doc1\" && check.Pairs == 90_000 && check.Epsilon <= index.Epsilon && File.Exists(\"documents.linden\")",
            """
            Near(Read("narrow.parquet"), Through(result.Value.Projection)) && File.Exists("narrow.parquet.linden.json")
            """,
            "Near(Read(\"small.parquet\"), images)",
            "Near(vector.ToArray(), [.. images[..256].Select(x => x / MathF.Sqrt(images[..256].Sum(y => y * y)))])",
        ]),
        ("docs/search.md", ["nearest.Length == 10 && nearest[0] == 1"]),
        ("docs/advise.md", ["advice is { Metric: Metric.Cosine, Rows: 300, FewestBytes.Point.Recall: >= 0.95 }"]),
        ("docs/export.md",
        [
            "Near(small, images)",
            """
            Near([.. ml.Model.Load("pipeline.zip", out _).Transform(data)
                .GetColumn<float[]>("output").SelectMany(x => x)], images)
            """,
        ]),
    ];

    private const string Givens = """
        global using Linden;
        global using Microsoft.ML.Data;
        using Linden.Formats;
        using Microsoft.Extensions.AI;
        using Microsoft.ML;

        static partial class Program
        {
            static float[] rows = Read("vectors.npy"), images = Read("images.npy"), result = new float[images.Length];
            static float[] queries = rows[1536..3072];
            static IEmbeddingGenerator<string, Embedding<float>> model = new FirstRow();
            static IDataView data = new MLContext().Data.LoadFromEnumerable(rows.Chunk(1536).Select(row => new Document(row)));

            static bool Near(float[] a, float[] b) =>
                a.Length == b.Length && a.Zip(b).All(p => Math.Abs(p.First - p.Second) < 1e-4);

            static float[] Read(string path)
            {
                using var reader = VectorReader.Open(path);
                var batch = new Batch<float>();
                List<float> all = [];
                while (reader.Read(batch, 100)) all.AddRange(batch.Values);
                return [.. all];
            }

            static float[] Through(Projection map)
            {
                var small = new float[images.Length];
                map.Project(rows, small);
                return small;
            }

            record Document([property: VectorType(1536)] float[] Embedding);

            class FirstRow : IEmbeddingGenerator<string, Embedding<float>>
            {
                public Task<GeneratedEmbeddings<Embedding<float>>> GenerateAsync(
                    IEnumerable<string> values, EmbeddingGenerationOptions options, CancellationToken cancellation) =>
                    Task.FromResult(new GeneratedEmbeddings<Embedding<float>>([new(rows[..1536])]));
                public object GetService(Type type, object key) => null;
                public void Dispose() { }
            }
        }
        """;

    /// <summary>Writes the files, and returns the number of examples. The program prints "Checked" after each.</summary>
    public static int WriteTo(string folder)
    {
        int count = 0;
        foreach ((string page, string[] checks) in Pages)
        {
            string[] examples = Checkout.Examples(page, "csharp");
            Assert.Equal(checks.Length, examples.Length);
            foreach ((string example, string check) in examples.Zip(checks))
            {
                ILookup<bool, string> lines = example.Split('\n').ToLookup(line => Regex.IsMatch(line, @"^using [\w.]+;$"));
                File.WriteAllText(Path.Combine(folder, $"Example{count}.cs"), $$"""
                    {{string.Join('\n', lines[true])}}
                    static partial class Program
                    {
                        static async Task Example{{count++}}()
                        {
                            {{string.Join('\n', lines[false])}}
                            Console.WriteLine({{check}} ? "Checked" : "Wrong in {{page}}");
                        }
                    }
                    """);
            }
        }

        string calls = string.Concat(Enumerable.Range(0, count).Select(each => $"await Example{each}();"));
        string main = $"partial class Program {{ static async Task Main() {{ {calls} }} }}";
        File.WriteAllText(Path.Combine(folder, "Program.cs"), Givens + main);
        return count;
    }
}
