using System.Globalization;

namespace Linden.Tests;

public class OutputFormTests
{
    private static readonly Projection Bare = Projection.Create(ProjectionMethod.Gaussian, 16, 8);
    private static readonly double[] Rows = [.. Enumerable.Range(0, 48).Select(i => (i * i % 17) - 8.0)];

    private static RowSource Source => RowSource.Of<double>(Rows, 16);

    /// <summary>These files were written by an earlier version, and their images by NumPy. Add to them; never change them.</summary>
    [Theory]
    [InlineData("unit")]
    [InlineData("float16")]
    [InlineData("unit-int8")]
    public void AStoredFormGivesItsStoredImages(string name)
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Stored", $"output-{name}");
        Projection map = Recipe.FromJson(Recipe.Load(path + ".json").ToJson()).Projection;
        double[] images = new double[24];
        map.ProjectNarrow<double>(Source, images);
        double[] stored = [.. File.ReadLines(path + ".images.txt").Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
        Samples.AssertClose(stored, images, Samples.Tolerance<double>(), path);
    }

    [Fact]
    public void NarrowSpansHoldTheRoundedImages()
    {
        double[] images = Bare.Images(Rows);
        var halves = new Half[24];
        var bytes = new sbyte[24];
        Bare.WithOutput(new() { NarrowType = NarrowType.Float16 }).ProjectNarrow<Half>(Source, halves);
        Projection narrow = Bare.WithOutput(new() { NarrowType = NarrowType.Int8, Scale = 0.0625 });
        long clipped = narrow.ProjectNarrow<sbyte>(Source, bytes);

        Assert.Equal(images.Select(value => (Half)value), halves);
        Assert.Equal(images.Select(value => (sbyte)Math.Clamp(Math.Round(value * 16), -127, 127)), bytes);
        Assert.Equal(images.Count(value => Math.Abs(value * 16) >= 127.5), clipped);
        Assert.NotEqual(0, clipped);
        Assert.Throws<InvalidOperationException>(() => narrow.Project(Rows, new double[24]));
        Assert.Throws<NotSupportedException>(() => narrow.ProjectNarrow<Half>(Source, halves));
    }

    [Theory]
    [InlineData("\"int8\"", "\"int4\"", "newer version")]
    [InlineData("\"scale\": 0.5", "\"scale\": 0", "above 0")]
    [InlineData("\"scale\"", "\"step\"", "\"scale\" is missing")]
    public void ADamagedFormIsRefused(string good, string bad, string message)
    {
        string text = new Recipe(Bare.WithOutput(new() { NarrowType = NarrowType.Int8, Scale = 0.5 })).ToJson();
        var fault = Assert.Throws<InvalidDataException>(() => Recipe.FromJson(text.Replace(good, bad, StringComparison.Ordinal)));
        Assert.Contains(message, fault.Message, StringComparison.Ordinal);
    }
}
