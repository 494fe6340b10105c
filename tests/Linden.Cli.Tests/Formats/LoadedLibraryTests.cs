namespace Linden.Cli.Tests;

public sealed class LoadedLibraryTests : CommandTest
{
    private static readonly string[] Heavy =
        ["Apache.Arrow*", "ParquetSharp*", "PureHDF*", "Google*", "OxyPlot*", "Spectre*", "SharpCompress*", "ZstdSharp*"];

    // A copy of the command without these libraries fails as soon as it loads one.
    [Fact]
    public void PlainFormatsNeedNoHeavyLibrary()
    {
        string folder = Path.GetDirectoryName(Shell.Executable), command = "bare/" + Path.GetFileName(Shell.Executable);
        Directory.CreateDirectory(Shell["bare"]);
        IEnumerable<string> heavy = Heavy.SelectMany(pattern => Directory.GetFiles(folder, pattern));
        foreach (string file in Directory.GetFiles(folder).Except(heavy))
        {
            File.Copy(file, Shell["bare/" + Path.GetFileName(file)]);
        }

        Put("a.npy", Npy.Random(50, 20));
        Shell.Bash($"{command} project a.npy -o b.npy --dim 4").Succeeded();
        Shell.Bash($"{command} project b.npy -o c.csv --dim 3 && {command} project c.csv -o d.npy --dim 2").Succeeded();
        Assert.NotEqual(0, Shell.Bash($"{command} project a.npy -o b.parquet --dim 4").Status);
    }
}
