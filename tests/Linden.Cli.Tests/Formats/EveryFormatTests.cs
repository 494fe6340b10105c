using Linden.Formats;

namespace Linden.Cli.Tests;

/// <summary>What holds for every format in the list, so that a new one is tested as soon as it is listed.</summary>
public class EveryFormatTests : CommandTest
{
    // Whole numbers, which even the formats of integers hold.
    private static readonly float[] Numbers = [1, 20, 3, -4, 0, 6, 70, 8, -9, 2, 2, 5];

    public static TheoryData<string> Readable => [.. FileFormats.All.Select(format => format.Name)];

    public static TheoryData<string> Writable =>
        [.. FileFormats.All.Where(format => format.Create is not null && format.Holds(NarrowType.None)).Select(format => format.Name)];

    [Theory]
    [MemberData(nameof(Readable))]
    public void NoOtherFormatHasItsNameOrEndings(string name)
    {
        FileFormat format = Assert.Single(FileFormats.All, each => each.Name == name);

        Assert.All(format.Endings, ending => Assert.Equal([format], FileFormats.All.Where(each => each.MatchesName($"a{ending}.gz"))));
    }

    [Theory]
    [MemberData(nameof(Readable))]
    public void AFileWithoutVectorsIsRefusedByName(string name)
    {
        Put("bad", "?\n"u8.ToArray());

        var fault = Assert.Throws<InvalidDataException>(() => Rows.Read(Shell["bad"], new() { Format = name, InputDimension = 3 }));
        Assert.StartsWith(Shell["bad"], fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Writable))]
    public void RowsComeBackPlainAndGzipped(string name)
    {
        foreach (string compression in (string[])["", ".gz"])
        {
            string path = Shell[$"a{FileFormats.Named(name).Endings[0]}{compression}"];
            using (VectorWriter writer = Write(path, name))
            {
                writer.Commit();
            }

            Assert.Equal("1 20 3; -4 0 6; 70 8 -9; 2 2 5", Rows.Text(path, new() { InputDimension = 3 }));
        }
    }

    [Theory]
    [MemberData(nameof(Writable))]
    public void NothingIsLeftWithoutACommit(string name)
    {
        Write(Shell["a" + FileFormats.Named(name).Endings[0]], name).Dispose();

        Assert.Empty(Listing());
    }

    /// <summary>Writes two batches. The path's ending chooses the format.</summary>
    private static VectorWriter Write(string path, string format)
    {
        Precision precision = FileFormats.Named(format).OnlyPrecision ?? Precision.Float32;
        var writer = VectorWriter.Create(path, 3, new WriteOptions { Rows = 4, Precision = precision });
        foreach (float[] batch in Numbers.Chunk(9))
        {
            if (precision == Precision.Float32)
            {
                writer.Write<float>(batch);
            }
            else
            {
                writer.Write<double>([.. batch]);
            }
        }

        return writer;
    }
}
