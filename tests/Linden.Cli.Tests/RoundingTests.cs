using System.Text.Json;

namespace Linden.Cli.Tests;

/// <summary>A promise must be true as it is printed.</summary>
public sealed class RoundingTests : CommandTest
{
    private const int Width = 1024;

    [Theory]
    [InlineData("out.npy")]
    [InlineData("out.csv")]
    public void RoundingIsNamedAsTheCauseAndItsCureWorks(string output)
    {
        float[] rows = Npy.Noise(10 * Width);
        rows.AsSpan(2 * Width, Width).CopyTo(rows.AsSpan(9 * Width));
        rows[9 * Width] = MathF.BitIncrement(rows[9 * Width]);
        Put("in.npy", Npy.Of(rows, Width));
        string summary = Shell.Linden($"project in.npy -o {output} --eps 0.3").Succeeded().Output;
        Assert.Contains("differ by more than about 1e-5 of their length", summary);
        Assert.Matches("Rounding to float32, not the map.*rows 2 and 9.*--dtype float64", summary);

        Outcome check = Shell.Linden($"verify in.npy {output} --eps 0.3");
        Assert.Equal(1, check.Status);
        Assert.Matches("Rounding to float32, not the map.*rows 2 and 9.*--dtype float64", check.Output);

        Assert.DoesNotContain("not the map", Shell.Linden($"project in.npy -o {output} --eps 0.3 --dtype float64").Succeeded().Output);
        Shell.Linden($"verify in.npy {output} --eps 0.3").Succeeded();

        // The close pair is outside this ε too, but now by the map's doing.
        JsonElement strict = JsonSerializer.Deserialize<JsonElement>(Shell.Linden($"verify in.npy {output} --eps 1e-4 --json").Output);
        Assert.Equal(JsonValueKind.Null, strict.GetProperty("worst_rounded_pair").ValueKind);
    }

    [Theory]
    [InlineData("gaussian")]
    [InlineData("orthogonal")]
    [InlineData("rademacher")]
    [InlineData("achlioptas")]
    [InlineData("hadamard")]
    [InlineData("sparse")]
    public void PairsAtTheStatedDistanceKeepThePromise(string method)
    {
        float[] first = Npy.Noise(Width), steps = Npy.Noise(20 * Width, seed: 2);
        Put("in.npy", Npy.Of([.. steps.Select((step, i) => first[i % Width] + (1e-5f * step))], Width));
        Shell.Linden($"project in.npy -o out.npy --eps 0.3 --method {method}").Succeeded();
        Shell.Linden("verify in.npy out.npy --eps 0.3").Succeeded();
    }

    [Theory]
    [InlineData("angles", "Nothing is promised of angles")]
    [InlineData("inner-products", "Cosines and distances are not promised")]
    public void ABoundThatSaysNothingIsNoPromise(string preserve, string expected)
    {
        string summary = Shell.Linden($"plan --points 20 --input-dim 1024 --eps 0.7 --preserve {preserve}").Succeeded().Output;
        Assert.Contains(expected, summary);
        Assert.DoesNotContain("2.34", summary);
    }
}
