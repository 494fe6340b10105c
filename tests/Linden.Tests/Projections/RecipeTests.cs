using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace Linden.Tests;

public sealed class RecipeTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public static TheoryData<ProjectionMethod> Methods => AllMethods.Data;

    private static string StoredFolder => Path.Combine(AppContext.BaseDirectory, "Stored");

    private string RecipePath => Path.Combine(_folder.FullName, "map.linden.json");

    public void Dispose() => _folder.Delete(recursive: true);

    [Theory]
    [MemberData(nameof(Methods))]
    public void ASavedMapReplaysBitForBit(ProjectionMethod method)
    {
        Projection original = Projection.Create(method, 333, 41, ulong.MaxValue);
        original.Save(RecipePath);
        float[] rows = Samples.Gaussian<float>(5 * 333, 1);
        Assert.Equal(original.Images(rows), Projection.Load(RecipePath).Images(rows));
        Assert.Single(_folder.GetFiles());
    }

    /// <summary>These files were written by earlier versions. Add to them; never change them.</summary>
    [Fact]
    [Trait("Category", "Kernels")]
    public void EveryStoredRecipeGivesItsStoredImage()
    {
        var methods = new HashSet<ProjectionMethod>();
        foreach (string path in Directory.GetFiles(StoredFolder, "*.linden.json"))
        {
            Projection projection = Projection.Load(path);
            double[] row = [.. Enumerable.Range(0, (int)projection.InputDimension).Select(i => (i * i % 17) - 8.0)];
            double[] image =
                [.. File.ReadLines(path.Replace(".linden.json", ".image.txt"))
                    .Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
            Samples.AssertClose(image, projection.Images(row), Samples.Tolerance<double>(), path);
            Samples.AssertClose(image, projection.Images(Array.ConvertAll(row, value => (float)value)), Samples.Tolerance<float>(), path);
            methods.Add(projection.Method);
        }

        Assert.Equal(Enum.GetValues<ProjectionMethod>(), methods.Order());
    }

    [Fact]
    public void TheInputAndThePlanAreKept()
    {
        Plan plan = Plan.ForEpsilon(50, 900, 0.5, 0.02);
        var input = new RecipeInput { Columns = ["a", "\"ü\"\n"], IndexBase = 1, Transposed = true };
        Recipe recipe = Recipe.FromJson(
            new Recipe(Projection.Create(plan.Method, 900, plan.OutputDimension)) { Input = input, Plan = plan }.ToJson());
        Assert.Equal(input.Columns, recipe.Input.Columns);
        Assert.Equal((1, true), (recipe.Input.IndexBase, recipe.Input.Transposed));
        Assert.Equal((50, 0.02, plan.OutputDimension), (recipe.Plan.Points, recipe.Plan.Failure, recipe.Plan.OutputDimension));
    }

    [Theory]
    [InlineData("seed", "\"8\"", "fingerprint")]
    [InlineData("dim", "41", "fingerprint")]
    [InlineData("input_dim", "301", "fingerprint")]
    [InlineData("method", "\"orthogonal\"", "fingerprint")]
    [InlineData("fingerprint", "[]", "fingerprint")]
    [InlineData("fingerprint", "[1e999]", "out of range")]
    [InlineData("seed", "7", "\"seed\" must be text")]
    [InlineData("seed", "\"-7\"", "\"seed\" must be the digits")]
    [InlineData("dim", "1e30", "\"dim\" must be a whole number")]
    [InlineData("dim", "99999999999", "at most")]
    [InlineData("input", "{\"columns\":[1]}", "list of texts")]
    [InlineData("linden_recipe", "3", "newer version")]
    [InlineData("definition", "2", "newer version")]
    [InlineData("method", "\"quantum\"", "newer version")]
    [InlineData("linden_recipe", "null", "not a Linden recipe")]
    public void AChangedFieldIsRefusedByName(string field, string value, string cause)
    {
        JsonNode recipe = JsonNode.Parse(SampleText());
        recipe[field] = JsonNode.Parse(value);
        File.WriteAllText(RecipePath, recipe.ToJsonString());
        string message = Assert.Throws<InvalidDataException>(() => Projection.Load(RecipePath)).Message;
        Assert.Contains(RecipePath, message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void ARecipeCutAnywhereIsRefused()
    {
        string text = SampleText().TrimEnd();
        Assert.All(Enumerable.Range(0, text.Length), length => Assert.Throws<InvalidDataException>(() => Recipe.FromJson(text[..length])));
    }

    [Fact]
    public void ARecipeThatAnEditorSavedAgainStillOpens()
    {
        foreach (Encoding encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            File.WriteAllText(RecipePath, SampleText().ReplaceLineEndings("\r\n"), encoding);
            Assert.Equal(7UL, Projection.Load(RecipePath).Seed);
        }
    }

    private static string SampleText() => new Recipe(Projection.Create(ProjectionMethod.Gaussian, 300, 40, 7)).ToJson();
}
