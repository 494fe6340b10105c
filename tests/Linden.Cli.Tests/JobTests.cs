using System.Reflection;
using System.Runtime.CompilerServices;
using Linden.Formats;

namespace Linden.Cli.Tests;

/// <summary>From .NET, one call does all that a command does.</summary>
public sealed class JobTests : CommandTest
{
    private const int Width = 40, Count = 3000;

    public JobTests()
    {
        float[] rows = Npy.Noise(Count * Width);
        File.WriteAllLines(Shell["in.csv"], [
            $"id,kind,{string.Join(',', Enumerable.Range(0, Width).Select(column => $"x{column}"))}",
            .. Enumerable.Range(0, Count).Select(row => $"doc{row},k{row % 3},{string.Join(',', rows[(row * Width)..][..Width])}"),
        ]);
    }

    [Fact]
    public void JobsGiveTheCommandsFilesAndJson()
    {
        (string input, string small, string recipe) = (Shell["in.csv"], Shell["small.jsonl"], Shell["small.jsonl.linden.json"]);
        Same($"project {input} -o {small} --dim 8", small, () => VectorFiles.Project(input, small, new() { OutputDimension = 8 }));
        Assert.StartsWith("""{"id":"doc0","kind":"k0",""", File.ReadLines(small).First().Replace(" ", ""));

        string other = Shell["other.csv"], page = Shell["report.html"], map = Shell["map.json"];
        Same($"restore {small} --using {recipe} -o {other}", other, () => VectorFiles.Restore(small, recipe, other));
        Same($"verify {input} {small} --report {page}", page, () => VectorFiles.Verify(input, small, new() { ReportPath = page }));
        Same($"search {small} {small} -o {other} --top 2", other, () => VectorFiles.Search(small, small, other, new() { Top = 2 }));
        Same($"fit {small} --eps 0.5 -o {map}", map, () => VectorFiles.Fit(small, map, new() { Epsilon = 0.5 }));
        Assert.Equal(Shell.Linden($"info {input}").Output.TrimEnd(), VectorFiles.Info(input).Summary.ReplaceLineEndings());
        Assert.False(VectorFiles.Verify(input, small, new() { Epsilon = 0.01 }).Holds);
    }

    [Fact]
    public void NoticesAndProgressReachTheCaller()
    {
        (List<string> notices, List<JobProgress> steps) = ([], []);
        var options = new ProjectFileOptions { OutputDimension = 8, OnNotice = notices.Add, Progress = new Watcher(steps.Add) };
        JobResult<Recipe> result = VectorFiles.Project(Shell["in.csv"], Shell["small.npy"], options);
        Assert.Contains("'id', 'kind'", Assert.Single(notices));
        Assert.Equal(notices, result.Notices);
        Assert.Equal(("Projecting", Count), (steps[^1].Activity, steps[^1].Done));
        Assert.Equal(8, result.Value.Projection.OutputDimension);
    }

    [Fact]
    public void ACancelledJobLeavesTheOldOutput()
    {
        Put("small.npy", [1, 2, 3]);
        using var stop = new CancellationTokenSource();
        var watcher = new Watcher(step => (step.Done > 0 ? stop : null)?.Cancel());
        var options = new ProjectFileOptions { OutputDimension = 8, Threads = 1, Progress = watcher, CancellationToken = stop.Token };
        Assert.ThrowsAny<OperationCanceledException>(() => VectorFiles.Project(Shell["in.csv"], Shell["small.npy"], options));
        Assert.Equal(["in.csv", "small.npy"], Listing());
        Assert.Equal([1, 2, 3], Get("small.npy"));
    }

    [Fact]
    public void AFilesRowsAreReadByPosition()
    {
        using RowSource rows = VectorFiles.OpenRows(Shell["in.csv"]);
        float[] last = new float[Width];
        rows.Read<float>(Count - 1, last);
        Assert.Equal(Npy.Noise(Count * Width)[^Width..], last);
    }

    [Fact]
    public void TheCommandAndTheCInterfaceSeeNoInternals()
    {
        foreach (Type each in new[] { typeof(Projection), typeof(VectorFiles), typeof(HtmlReport) })
        {
            Assert.DoesNotContain(
                each.Assembly.GetCustomAttributes<InternalsVisibleToAttribute>(),
                friend => friend.AssemblyName is "Linden.Cli" or "Linden.Native");
        }
    }

    private void Same(string command, string output, Func<JobResult> job)
    {
        string json = Shell.Linden($"{command} --json").Succeeded().Output;
        byte[] written = File.ReadAllBytes(output);
        File.Delete(output);
        Assert.Equal(json, job().ToJson());
        Assert.Equal(written, File.ReadAllBytes(output));
    }

    private sealed class Watcher(Action<JobProgress> see) : IProgress<JobProgress>
    {
        public void Report(JobProgress value) => see(value);
    }
}
