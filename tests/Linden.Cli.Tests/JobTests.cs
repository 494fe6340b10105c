using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using Linden.Formats;
using Linden.Reports;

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
        Same($"restore {small} --using {recipe} -o {other}", other, () => VectorFiles.Restore(small, other, new() { Using = recipe }));
        Same($"verify {input} {small} --report {page}", page, () => VectorFiles.Verify(input, small, new() { ReportPath = page }));
        Same($"search {small} {small} -o {other} --top 2", other, () => VectorFiles.Search(small, small, other, new() { Top = 2 }));

        // This map is an isometry, whose extreme ratios tie to within 1e-9. Which of those is kept depends on the threads.
        Same($"fit {small} --eps 0.5 -o {map} --threads 1", map, () => VectorFiles.Fit(small, map, new() { Epsilon = 0.5, Threads = 1 }));
        Assert.Equal(Shell.Linden($"info {input}").Output.TrimEnd(), VectorFiles.Info(input).Summary.ReplaceLineEndings());
        Assert.False(VectorFiles.Verify(input, small, new() { Epsilon = 0.01 }).Holds);
    }

    [Fact]
    public void TheHostsCultureChangesNoTextAndStaysInItsCallbacks()
    {
        (string input, string small, string page) = (Shell["in.csv"], Shell["small.npy"], Shell["report.html"]);
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        german.NumberFormat = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "~", PositiveSign = "#" };
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            Assert.Equal(Texts(CultureInfo.InvariantCulture), Texts(german));
            Assert.Equal("0,5", $"{0.5}");
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }

        string[] Texts(CultureInfo host)
        {
            CultureInfo.CurrentCulture = host;
            void InHostsCulture(object _) => Assert.Same(host, CultureInfo.CurrentCulture);
            var watcher = new Watcher(step => InHostsCulture(step));
            var projected = VectorFiles.Project(input, small, new() { OutputDimension = 8, OnNotice = InHostsCulture, Progress = watcher });
            var verified = VectorFiles.Verify(input, small, new() { Epsilon = 0.5, SamplePairs = 2000, ReportPath = page });
            JobResult[] jobs =
            [
                projected,
                verified,
                VectorFiles.Info(input),
                VectorFiles.Restore(small, Shell["back.npy"], new() { Using = $"{small}.linden.json" }),
                VectorFiles.Export($"{small}.linden.json", Shell["matrix.npy"]),
                VectorFiles.Search(small, small, Shell["found.csv"], new() { Top = 1, Exact = true }),
                VectorFiles.Fit(small, Shell["map.json"], new() { Epsilon = 0.5, MaxRows = 50 }),
            ];
            PlanExplanation[] plans = [new(Plan.ForEpsilon(5000, 4096, 0.25), compare: true), new(Plan.ForEpsilon(5000, 1024, 0.05))];
            return
            [
                .. jobs.SelectMany(job => job.Notices.Append(job.Summary).Append(job.ToJson())),
                .. plans.SelectMany(plan => new[] { plan.Summary, plan.ToJson() }),
                verified.Value.ToJson(),
                verified.Value.ToHtml(),
                File.ReadAllText(page),
                File.ReadAllText(Shell["found.csv"]),
                Assert.Throws<ArgumentException>(() => VectorFiles.Project(input, small, new() { Epsilon = 0.05 })).Message,
            ];
        }
    }

    [Fact]
    public void ABadArgumentIsRefusedByNameBeforeAnyFileIsOpened()
    {
        (string absent, string output) = (Shell["absent.npy"], Shell["out.npy"]);
        static void Refused(string name, Action job) => Assert.Equal(name, Assert.ThrowsAny<ArgumentException>(job).ParamName);

        Refused("Top", () => VectorFiles.Search(absent, absent, output, new() { Top = 0 }));
        Refused("Recall", () => VectorFiles.Search(absent, absent, output, new() { Recall = double.NaN }));
        Refused("Metric", () => VectorFiles.Search(absent, absent, output, new() { Metric = (Metric)99 }));
        Refused("MaxRows", () => VectorFiles.Fit(absent, output, new() { Epsilon = 0.5, MaxRows = 1 }));
        Refused("Epsilon", () => VectorFiles.Fit(absent, output, new() { Epsilon = 1 }));
        Refused("OutputDimension", () => VectorFiles.Project(absent, output, new() { OutputDimension = 0 }));
        Refused("Points", () => VectorFiles.Project(absent, output, new() { Epsilon = 0.5, Points = 1 }));
        Refused("Using", () => VectorFiles.Project(absent, output, new() { Using = "" }));
        Refused("SamplePairs", () => VectorFiles.Verify(absent, absent, new() { SamplePairs = 0 }));
        Refused("Precision", () => VectorFiles.Restore(absent, output, new() { Precision = (Precision)99 }));
        Refused("Threads", () => VectorFiles.Info(absent, new() { Threads = -1 }));
        Refused("Input.IndexBase", () => VectorFiles.Info(absent, new() { Input = new() { IndexBase = 2 } }));
        Refused("options", () => VectorFiles.Project(absent, output, null!));
        Refused("output", () => VectorFiles.Export(absent, null!));
        Refused("input", () => VectorFiles.Restore(null!, output));
        Refused("path", () => VectorFiles.OpenRows(null!));
        Assert.Equal(["in.csv"], Listing());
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
