using System.Text.Json;
using Linden.Formats;

namespace Linden.Fuzz;

/// <summary>What the targets share in running jobs.</summary>
internal static class Jobs
{
    /// <summary>A job's sentences and its JSON are made only when they are asked for. Any JSON that it wrote must be JSON.</summary>
    public static void Show(JobResult result, string output = "")
    {
        foreach (string line in output.EndsWith(".jsonl", StringComparison.Ordinal) ? File.ReadLines(output) : [])
        {
            JsonDocument.Parse(line, new() { MaxDepth = 1000 }).Dispose();
        }

        Judge.Require(result.Summary.Length > 0, "a job has a summary");
        JsonDocument.Parse(result.ToJson()).Dispose();
    }

    public static float[] Noise(long count)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, (int)count).Select(_ => random.NextSingle() - 0.5f)];
    }

    /// <summary>Writes rows to a file, with their numbers for ids if a column is named.</summary>
    public static string Save(string path, float[] rows, int width, string? idColumn = null)
    {
        IEnumerable<string> lines = rows.Chunk(width).Select((row, i) =>
            $"{{{(idColumn is null ? "" : $"\"{idColumn}\":{i},")}\"v\":{JsonSerializer.Serialize(row)}}}");
        File.WriteAllLines(path, lines);
        return path;
    }

    public static string AnyOutput(string folder, Random random) =>
        Path.Combine(folder, "out" + random.Pick([".npy", ".csv", ".jsonl", ".parquet", ".arrow"]));
}
