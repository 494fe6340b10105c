using System.Text.RegularExpressions;
using Linden.Cli.Tests;

namespace Linden.Fuzz;

/// <summary>Short seeded campaigns, and the proof that the judge sees each kind of fault.</summary>
public sealed class CampaignTests : IDisposable
{
    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Fact]
    public void LindensOwnFilesAreReadOrRefused() => AssertClean(
        Fuzz("25", "codes", "recipes", "vectors"), ".linden", "recipe", "npy", "parquet", "arrow", "csv", "json", "svmlight", "folder");

    [SkippableFact]
    public void OtherProgramsFilesAreReadOrRefused()
    {
        shell.Python(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "samples.py")));
        AssertClean(Fuzz("20", Directory.GetFiles(shell.Folder)), "npz", "hdf5", "safetensors", "xlsx", "idx");
    }

    [Theory]
    [InlineData("nameless", "InvalidDataException: It is cut short.")]
    [InlineData("stray", "FormatException")]
    [InlineData("wrapped", "outside the bounds")]
    [InlineData("crash", "AccessViolationException")]
    [InlineData("loop", "it runs for over 1 s")]
    [InlineData("wait", "it waits without end")]
    [InlineData("heap", "OutOfMemoryException")]
    [InlineData("native", "it takes over 640 MB")]
    public void APlantedFaultIsFound(string fault, string report)
    {
        Outcome outcome = Plant(fault);
        Assert.NotEqual(0, outcome.Status);
        Assert.Contains(report, outcome.Output + outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AClearRefusalIsNoFault() =>
        Assert.Contains("1 inputs, 0 read, 1 refused", Plant("refusal").Succeeded().Output, StringComparison.Ordinal);

    /// <summary>Damage that is always refused, or never, would try little of a reader.</summary>
    private static void AssertClean(Outcome outcome, params string[] targets)
    {
        Assert.True(outcome.Status == 0, outcome.Output + outcome.Error);
        Assert.All(targets, name => Assert.Matches($@"(?m)^{Regex.Escape(name)}: \d+ inputs, [1-9]\d* read, [1-9]", outcome.Output));
    }

    private Outcome Plant(string fault)
    {
        File.WriteAllText(shell[$"{fault}.planted"], "1");
        shell.Variables["LINDEN_FUZZ_SECONDS"] = fault is "loop" or "wait" ? "1" : "20";
        return Fuzz("1", shell[$"{fault}.planted"]);
    }

    private Outcome Fuzz(string rounds, params string[] samples)
    {
        // The fuzzer keeps the inputs that show faults.
        shell.Variables["TMPDIR"] = shell.Variables["TMP"] = shell.Folder;
        return Shell.Finish(shell.Start("dotnet", [typeof(Campaign).Assembly.Location, rounds, "1", .. samples]));
    }
}
