using Linden.Formats;

namespace Linden.Fuzz;

/// <summary>A .linden file: opened, decoded, searched, described, restored, verified and changed.</summary>
internal sealed class CodesTarget : ITarget
{
    private const int MaxWidthForJobs = 4096;

    private readonly string path, outputs, queries, originals;
    private readonly RowSource rows;

    public CodesTarget(string path, string outputs)
    {
        using CodeIndex index = CodeIndex.Open(path);
        int width = index.Codec.InputDimension;

        // These are the originals of a sample that was made from Jobs.Noise. For any other they are refused.
        float[] noise = Jobs.Noise(index.Rows * width);
        (this.path, this.outputs, rows) = (path, outputs, RowSource.Of<float>(noise, width));
        originals = Jobs.Save(Path.Combine(outputs, "originals.jsonl"), noise, width);
        queries = Jobs.Save(Path.Combine(outputs, "queries.jsonl"), Jobs.Noise(3 * width), width, index.HasIds ? "id" : null);
    }

    public string Name => ".linden";

    public bool Use(Random random, Judge judge)
    {
        int width = 0;
        bool isRead = judge.Try("open", () =>
        {
            using CodeIndex index = CodeIndex.Open(path, threads: 1);
            width = index.Codec.InputDimension;
            Examine(index);
        });
        string output = Jobs.AnyOutput(outputs, random), table = Path.ChangeExtension(output, random.Pick([".csv", ".jsonl", ".parquet"]));
        (string Name, Action Work) job = random.Pick<(string, Action)>(
        [
            ("info", () => Jobs.Show(VectorFiles.Info(path, new() { Threads = 1 }))),
            ("restore", () => Jobs.Show(VectorFiles.Restore(path, output, new() { Threads = 1 }), output)),
            ("search", () => Jobs.Show(VectorFiles.Search(path, queries, table, new() { Threads = 1 }), table)),
            ("rerank", () => Jobs.Show(VectorFiles.Search(path, queries, table, new() { Threads = 1, Rerank = [originals] }))),
            ("verify", () => Jobs.Show(VectorFiles.VerifyCodes(originals, path, new() { Threads = 1 }))),
            ("using", () => Jobs.Show(VectorFiles.Compress(queries, output + ".linden", new() { Threads = 1, Using = path }))),
            ("append", () => Change(isRead, () => Jobs.Show(VectorFiles.Compress(queries, path, new() { Threads = 1, Append = true })))),
            ("remove", () => Change(isRead, () => CodeIndex.RemoveFrom(path, [1, "r2"]))),
            ("tuned", () =>
            {
                using CodeIndex codes = CodeIndex.Open(path, threads: 1);
                SearchIndex.Over(codes, rows).Search(RowSource.Of<float>(Jobs.Noise(rows.Width), (int)rows.Width));
            }),
        ]);
        if (width <= MaxWidthForJobs || job.Name != "restore")
        {
            judge.Try(job.Name, job.Work, hasOtherInputs: true);
        }

        return isRead;
    }

    private static void Examine(CodeIndex index)
    {
        int width = index.Codec.InputDimension, count = (int)Math.Min(index.Rows, width <= MaxWidthForJobs ? int.MaxValue : 1);
        index.Decode<float>(0, new float[count * width], threads: 1);
        Judge.Require(index.Epsilon is null or (> 0 and < 1), "ε is between 0 and 1");

        long[] kept = [.. Enumerable.Range(0, (int)index.Rows).Where(row => !index.IsRemoved(row))];
        Neighbours found = index.Search(RowSource.Of<float>(Jobs.Noise(width), width), top: kept.Length + 1, threads: 1);
        Judge.Require(found.Indices(0).ToArray().Order().SequenceEqual(kept), "a search for every row finds each once");
        Array.ForEach(kept, row => index.IdOf(row).ToString());
    }

    /// <summary>A file that could be read still can after it is changed.</summary>
    private void Change(bool wasRead, Action change)
    {
        change();
        try
        {
            CodeIndex.Open(path, threads: 1).Dispose();
        }
        catch (InvalidDataException refusal)
        {
            Judge.Require(!wasRead, $"a change leaves the file sound ({refusal.Message})");
        }
    }
}
