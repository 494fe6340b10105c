using System.Text.Json;

namespace Linden.Integration.Tests;

/// <summary>Runs the README's commands as they are written, and checks what it says of their results.</summary>
public sealed class ReadmeTests : CommandTest
{
    [SkippableFact]
    public void TheCommandsRunOnTheSamples()
    {
        Directory.CreateSymbolicLink(Shell["samples"], Path.Combine(Checkout.Root, "samples"));
        string script = string.Concat(Checkout.Examples("README.md", "sh"))
            .Replace("dotnet run --project src/Linden.Cli --", "linden").Replace("dotnet test\n", "");
        Assert.DoesNotContain("dotnet", script);
        string[] lines = Shell.Bash($"set -e\n{script}").Succeeded().Output.Split('\n');

        Assert.Equal(
            ["Stilton", "bleu", "gorgonzola"],
            lines.Where(line => line.StartsWith("blue cheese,", StringComparison.Ordinal)).Select(line => line.Split(',')[2])
                .Order(StringComparer.Ordinal));
        Assert.Contains(lines, line => line.StartsWith("PASS: all 499,500 pairs", StringComparison.Ordinal));

        JsonElement codes = Shell.Linden("info sentences.linden --json").Json;
        int bytes = codes.GetProperty("bytes").GetInt32();
        Assert.InRange(bytes, 80, 100);
        Assert.InRange(codes.GetProperty("recall").GetDouble(), 0.95, 1);
        Assert.InRange(2000.0 * bytes / codes.GetProperty("file_bytes").GetInt64(), 0, 0.5);

        JsonElement narrow = Shell.Linden("info small.queries.parquet --json").Json;
        Assert.Equal("float16", narrow.GetProperty("dtype").GetString());
        Assert.InRange(narrow.GetProperty("dim").GetInt32(), 175, 205);
    }
}
