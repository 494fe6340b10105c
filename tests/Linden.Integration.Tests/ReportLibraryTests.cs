using System.IO.Compression;
using System.Text.Json;
using Linden.Reports;

namespace Linden.Integration.Tests;

/// <summary>The export, the report and the explanation of a plan, called from .NET.</summary>
public sealed class ReportLibraryTests : CommandTest
{
    private readonly Projection map = Projection.Create(ProjectionMethod.Gaussian, 40, 6, seed: 3);

    [Fact]
    public void TheExportedMatrixProjects()
    {
        map.Export(Shell["matrix.npy"], doublePrecision: true);
        Assert.Equal(Npy.Header("6, 40", "<f8"), Get("matrix.npy")[..128]);
        float[] row = Npy.Noise(40);
        var products = Npy.Values<double>(Shell["matrix.npy"]).Chunk(40).Select(weights => row.Zip(weights, (x, w) => x * w).Sum());
        Images.AssertClose(Images.Of(map, row), products, 1e-13);
    }

    [Theory]
    [InlineData("a.npy", ExportFormat.Npy)]
    [InlineData("a.onnx", ExportFormat.Onnx)]
    public void AStreamAGzipFileAndTheCommandGetTheSameBytes(string name, ExportFormat format)
    {
        map.Save(Shell["map.json"]);
        Shell.Linden($"export map.json -o {name}").Succeeded();
        using MemoryStream direct = new(), unpacked = new();
        map.Export(direct, format);
        map.Export(Shell[$"{name}.gz"]);
        using var gzip = new GZipStream(new MemoryStream(Get($"{name}.gz")), CompressionMode.Decompress);
        gzip.CopyTo(unpacked);
        Assert.Equal(Get(name), direct.ToArray());
        Assert.Equal(Get(name), unpacked.ToArray());
    }

    [Fact]
    public void AFailedExportLeavesTheOldFile()
    {
        Put("old.npy", [1, 2, 3]);
        string[] before = Directory.GetFiles(Shell.Folder);
        Assert.ThrowsAny<OperationCanceledException>(() => map.Export(Shell["old.npy"], cancellationToken: new(canceled: true)));
        Assert.Throws<NotSupportedException>(() => Projection.Create(ProjectionMethod.Sparse, 1L << 27, 8, 0).Export(Shell["old.npy"]));
        Assert.Throws<ArgumentException>(() => map.Export(Shell["matrix.csv"]));
        Assert.Equal([1, 2, 3], Get("old.npy"));
        Assert.Equal(before, Directory.GetFiles(Shell.Folder));
    }

    [Fact]
    public void TheReportGivesTheVerdictAndKeepsNamesAsText()
    {
        // The distances 1, 2 and 3 become 1, 4 and 5, so r is 1, 4 and 25/9.
        Verification check = Verification.Of<double>([0, 0, 1, 0, 3, 0], 2, [0, 1, 5], 1, new VerifyOptions { Epsilon = 0.5 });
        string page = check.ToHtml("<b>", "small", Projection.Create(ProjectionMethod.Gaussian, 2, 1, seed: 9));
        Assert.Contains("<strong>FAIL</strong> 2 of 3 pairs are outside ε = 0.5; r runs from 1 to 4.", page);
        Assert.Contains("2 → 1 dimension · gaussian, seed 9", page);
        Assert.Contains("<bdi>&lt;b&gt;</bdi>", page);
        Assert.Throws<ArgumentException>(() => check.ToHtml(projection: map));
    }

    [Fact]
    public void AComparisonHasTheTextbookBoundAndEachMethodsPlan()
    {
        Plan plan = Plan.ForEpsilon(1_000_000, 1536, 0.2);
        var explanation = new PlanExplanation(plan, compare: true);
        PlanAlternative gaussian = explanation.Comparison.Single(row => row.Method == ProjectionMethod.Gaussian);
        Assert.Equal(Plan.ForEpsilon(1_000_000, 1536, 0.2, method: ProjectionMethod.Gaussian).OutputDimension, gaussian.OutputDimension);
        Assert.False(gaussian.Reduces);
        double scikitLearn = Math.Floor(4 * Math.Log(1e6) / ((0.04 / 2) - (0.008 / 3)));
        Assert.Contains(explanation.Comparison, row => row.Method is null && row.OutputDimension == scikitLearn);

        Assert.Contains("--dim 1031 --method orthogonal", explanation.Command);
        Assert.Null(explanation.Advice);
        Assert.Null(new PlanExplanation(plan).Comparison);
        Assert.Equal(1031, JsonDocument.Parse(plan.ToJson()).RootElement.GetProperty("dim").GetInt32());
    }
}
