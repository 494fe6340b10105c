using System.IO.Compression;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Linden.Integration.Tests;

/// <summary>Follows docs/install.md in a clone of the last commit, and deletes the clone before using what it made.</summary>
public sealed class PackageTests : CommandTest
{
    // No feed and no cache has this version, so whatever is installed was packed here.
    private readonly string version = $"0.1.{Random.Shared.Next(1_000_000, int.MaxValue)}";

    [SkippableFact]
    public void AFreshCloneGivesTheToolAndTheLibraries()
    {
        Shell.Require("LINDEN_PACKAGE_TESTS");
        Skip.If(OperatingSystem.IsWindows(), "Needs bash.");
        Shell.Variables["PackageVersion"] = version;
        // A build server that outlived the command would keep its output open.
        Shell.Variables["MSBUILDDISABLENODEREUSE"] = "1";
        string steps = string.Concat(Checkout.Examples("docs/install.md", "sh")).Replace("--global", "--tool-path ../tool");
        Run($"""
            git clone --quiet '{new Uri(Checkout.Root).AbsoluteUri}' 'a clone'
            cd 'a clone'
            {steps}
            mv artifacts samples ..
            cd ..
            rm -rf 'a clone'
            """);

        CheckTheTool();
        CheckThePortableTool();
        CheckTheLibraries();
        CheckANewProject();
    }

    // The test above is slow and often skipped, so a new example without a check would go unnoticed.
    [Fact]
    public void EveryExampleHasACheck() => Assert.NotEqual(0, ExampleProgram.WriteTo(Shell.Folder));

    private void CheckTheTool()
    {
        Run("tool/linden project samples/fashion-mnist-1000.idx.gz -o small.parquet --eps 0.3");
        JsonElement check = Run("tool/linden verify samples/fashion-mnist-1000.idx.gz small.parquet --eps 0.3 --json").Json;
        Assert.Equal((499_500, 0), (check.GetProperty("pairs").GetInt32(), check.GetProperty("violations").GetInt32()));

        string store = Shell[$"tool/.store/linden.cli/{version}"];
        foreach (string name in new[] { "Linden.Cli.dll", "Linden.dll", "Linden.Formats.dll", "System.CommandLine.dll" })
        {
            Assert.True(Assemblies.IsPrecompiled(Directory.GetFiles(store, name, SearchOption.AllDirectories).Single()), name);
        }

        Assert.Single(Directory.GetFiles(store, "ParquetSharpNative.*", SearchOption.AllDirectories));
    }

    private void CheckThePortableTool()
    {
        ZipFile.ExtractToDirectory(Shell[$"artifacts/Linden.Cli.any.{version}.nupkg"], Shell["any"]);
        const string Folder = "any/tools/net10.0/any";
        Assert.DoesNotContain(Directory.GetFiles(Shell[Folder], "*.dll"), Assemblies.IsPrecompiled);
        Assert.Equal(1000, Run($"dotnet {Folder}/Linden.Cli.dll info small.parquet --json").Json.GetProperty("rows").GetInt32());
    }

    private void CheckTheLibraries()
    {
        foreach (string name in new[] { "Linden", "Linden.Reports", "Linden.Formats", "Linden.Extensions.AI" })
        {
            ZipFile.ExtractToDirectory(Shell[$"artifacts/{name}.{version}.nupkg"], Shell[name]);
            ZipFile.ExtractToDirectory(Shell[$"artifacts/{name}.{version}.snupkg"], Shell[name], overwriteFiles: true);
            string[] files = ["README.md", "LICENSE", $"lib/net10.0/{name}.xml", $"lib/net10.0/{name}.pdb"];
            Assert.All(files, file => Assert.NotEmpty(Get($"{name}/{file}")));
            Assert.False(Assemblies.IsPrecompiled(Shell[$"{name}/lib/net10.0/{name}.dll"]));
        }
    }

    private void CheckANewProject()
    {
        string ours = Checkout.Examples("docs/install.md", "xml").Single().Replace("path/to", Shell.Folder);
        string versions = File.ReadAllText(Path.Combine(Checkout.Root, "Directory.Packages.props"));
        string theirs = string.Concat(Regex.Matches(versions, """<PackageVersion Include="Microsoft\.ML.*/>"""));
        string cache = Run("dotnet nuget locals global-packages --list").Output.Split(':', 2)[1].Trim();
        Directory.CreateDirectory(Shell["app"]);
        File.WriteAllText(Shell["app/App.csproj"], $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <!-- Reads the user's cache, and leaves nothing in it. -->
                <RestorePackagesPath>../packages</RestorePackagesPath>
                <RestoreFallbackFolders>{cache}</RestoreFallbackFolders>
              </PropertyGroup>
              {Regex.Replace(ours, "Version=\"[^\"]*\"", $"Version=\"[{version}]\"")}
              <ItemGroup>{theirs.Replace("PackageVersion", "PackageReference")}</ItemGroup>
            </Project>
            """);
        int examples = ExampleProgram.WriteTo(Shell["app"]);
        Put("vectors.npy", Npy.Random(300, 1536));
        Run("""
            tool/linden project vectors.npy -o images.npy --dim 256 --method hadamard --seed 42
            tool/linden export images.npy.linden.json -o model.onnx
            dotnet build app --use-current-runtime -o built
            """);
        string output = Run("built/App").Output;
        Assert.True(Regex.Count(output, "Checked") == examples, output);
    }

    private Outcome Run(string script)
    {
        Outcome outcome = Shell.Finish(Shell.Start("bash", ["-ec", script]), mostMinutes: 20);
        Assert.True(outcome.Status == 0, $"{script}\n{outcome.Output}\n{outcome.Error}");
        return outcome;
    }
}
