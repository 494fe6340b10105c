using System.Globalization;

namespace Linden.Tests;

/// <summary>Files that every later version must open. Never write one again.</summary>
[Trait("Category", "Kernels")]
public class StoredCodeTests
{
    private const int Width = 12, Count = 70;

    public static TheoryData<string, CodeKind, Metric, string> Files => new()
    {
        { "hadamard-l2", CodeKind.Random, Metric.L2, "68" },
        { "hadamard-cosine", CodeKind.Random, Metric.Cosine, "é68" },
        { "orthogonal-dot", CodeKind.Random, Metric.Dot, "-68000000000" },
        { "learnt-l2", CodeKind.Learnt, Metric.L2, "-68000000000" },
        { "learnt-cosine", CodeKind.Learnt, Metric.Cosine, "68" },
        { "learnt-dot", CodeKind.Learnt, Metric.Dot, "é68" },
    };

    // Beside each file are its decoded rows, a line each, and then each query's nearest rows and their distances.
    [Theory]
    [MemberData(nameof(Files))]
    public void AStoredFileGivesItsRowsAndItsNeighbours(string name, CodeKind kind, Metric metric, string id)
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Stored", name);
        double[][] lines = [.. File.ReadLines($"{path}.rows.txt").Select(line =>
            Array.ConvertAll(line.Split(' '), number => double.Parse(number, CultureInfo.InvariantCulture)))];
        using CodeIndex index = CodeIndex.Open($"{path}.linden");
        Assert.Equal((kind, metric, id, Count, 1),
            (index.Codec.Codes, index.Codec.Metric, index.IdOf(68).ToString(), index.Rows, index.RemovedRows));
        Assert.True(index.IsRemoved(1));
        Samples.AssertClose(lines[..Count].Flat(), index.Decoded().Flat(), 1e-5);

        Neighbours found = index.Search(Rows()[..3].Source(), top: 5);
        Samples.AssertClose(lines[Count..].Flat(), found.All().SelectMany(each => new[] { each.Row, each.Distance }), 1e-6);

        // The stored numbers are those of the specification, and near the rows that were coded.
        double[][] axes = PlainCodes.Axes(index.Codec.Book);
        double[][] plain = [.. new PlainCodeFile(File.ReadAllBytes($"{path}.linden")).Rows().Select(
            row => PlainCodes.Decode(index.Codec.Book, axes, row.Code))];
        Samples.AssertClose(lines[..Count].Flat(), plain.Flat(), 1e-5);
        Assert.All(plain.Zip(Rows()).SkipLast(1), pair =>
            Assert.InRange(
                PlainCodes.Dot(pair.First, pair.Second) / PlainCodes.Length(pair.First) / PlainCodes.Length(pair.Second), 0.85, 1));
    }

    private static double[][] Rows() => [.. Enumerable.Range(1, Count).Select(row => Enumerable.Range(1, Width)
        .Select(i => row == Count ? 0 : 0.25 + (((((row * row * 31) + (row * i * i * 17) + i) % 101) - 50) / (10.0 * i))).ToArray())];
}
