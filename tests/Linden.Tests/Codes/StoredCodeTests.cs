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

    // Below 256 dimensions, as above, hadamard is the orthogonal map.
    [Fact]
    public void AFileThatWasAppendedToKeepsItsRowsAndItsPromise()
    {
        using CodeIndex index = OpenChecked("appended", Waves(70, 300), [1.078789, 4.798931, 0.371394], removed: [1, 67]);
        Assert.Equal([1, 4, 1, 4], new PlainCodeFile(File.ReadAllBytes(PathOf("appended"))).Segments.Select(segment => (int)segment[0]));
        Assert.Equal((ProjectionMethod.Hadamard, 1000L, 0.001, 0.15),
            (index.Codec.Method.Value, index.Evidence.Points, index.Evidence.Failure, index.Evidence.TargetEpsilon));
        Assert.InRange(index.Epsilon.Value, 0.1, 0.15);
    }

    [Fact]
    public void ATablesFileKeepsItsNamesItsSkippedRowAndItsRecall()
    {
        using CodeIndex index = OpenChecked("table", Waves(70, 12), [2.160200, 2.088918, -4.164024], removed: [3]);
        Assert.Equal(("name", "text", "é69"), (index.Origin.IdColumn, index.Origin.IdType, index.IdOf(69).ToString()));
        Assert.Equal("abcdefghijkl", string.Concat(index.Origin.Input.Columns));
        Assert.Equal(649 / 690.0, index.Recall.Value, 1e-12);

        // The same book, saved without rows.
        using CodeIndex book = CodeIndex.Open(PathOf("book"));
        Assert.Equal(0, book.Rows);
        Assert.Equal(index.Codec.CodesOf(Waves(5, 12)), book.Codec.CodesOf(Waves(5, 12)));
    }

    [Fact]
    public void ASavedIndexOpensWithItsTuning()
    {
        double[][] rows = Waves(200, 12);
        using CodeIndex codes = OpenChecked("tuned", rows, [0.294367, 0.217023, -0.458320], removed: []);
        Assert.Equal((Metric.Cosine, 12, 0.9), (codes.TunedFor.Metric, codes.TunedFor.Top, codes.TunedFor.Recall));

        // Tuning again would choose exact search for so few rows.
        SearchIndex index = SearchIndex.Over(codes, rows.Source());
        Assert.Equal((false, 0.985, 100, 16), (index.Exact, index.Recall.Value, index.RecallQueries, index.Shortlist.Value));
        Assert.Equal(150, index.Search(rows[150], top: 1).Indices(0)[0]);
    }

    private static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "Stored", $"{name}.linden");

    /// <summary><paramref name="pinned"/> is row 69's first, middle and last number, as decoded when the file was written.</summary>
    private static CodeIndex OpenChecked(string name, double[][] rows, double[] pinned, int[] removed)
    {
        CodeIndex index = CodeIndex.Open(PathOf(name));
        double[][] decoded = index.Decoded(), axes = PlainCodes.Axes(index.Codec.Book);
        double[] pinnedNow = [decoded[69][0], decoded[69][rows[0].Length / 2], decoded[69][^1]];
        Samples.AssertClose(pinned, pinnedNow, 1e-5);
        Samples.AssertClose(
            new PlainCodeFile(File.ReadAllBytes(PathOf(name))).Rows().Select(row => PlainCodes.Decode(index.Codec.Book, axes, row.Code))
                .Flat(),
            decoded.Flat(),
            1e-5);

        int[] kept = [.. Enumerable.Range(0, rows.Length).Except(removed)];
        Assert.Equal(kept, Enumerable.Range(0, (int)index.Rows).Where(row => !index.IsRemoved(row)));
        Neighbours found = index.Search(kept.Select(row => rows[row]).ToArray().Source(), top: 1);
        Assert.Equal(kept, found.All().Select(each => (int)each.Row));
        return index;
    }

    private static double[][] Waves(int count, int width) => [.. Enumerable.Range(1, count).Select(row => Enumerable.Range(1, width)
        .Select(i => ((((row * row * 31L) + (row * i * i * 17L) + (i * i * i)) % 1009) - 504) / 100.0).ToArray())];

    private static double[][] Rows() => [.. Enumerable.Range(1, Count).Select(row => Enumerable.Range(1, Width)
        .Select(i => row == Count ? 0 : 0.25 + (((((row * row * 31) + (row * i * i * 17) + i) % 101) - 50) / (10.0 * i))).ToArray())];
}
