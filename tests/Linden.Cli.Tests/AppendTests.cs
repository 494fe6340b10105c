using System.Diagnostics;
using System.Text.Json;
using Linden.Formats;

namespace Linden.Cli.Tests;

public sealed class AppendTests : CommandTest
{
    private const int Count = 300, Width = 16, Split = 130;

    // More than a segment holds, so that some are in the file before the input ends.
    private const int ManyRows = 150_000;

    private readonly float[] values = Npy.Noise(Count * Width);

    public AppendTests()
    {
        Put("all.npy", Npy.Of(values, Width));
        Put("a.npy", Npy.Of(values[..(Split * Width)], Width));
        Put("b.npy", Npy.Of(values[(Split * Width)..], Width));
        Compress("a.npy", new() { Bytes = 9, Codes = CodeKind.Random });
    }

    private string Out => Shell["out.linden"];

    [Theory]
    [InlineData(CodeKind.Random, "b.npy")]
    [InlineData(CodeKind.Learnt, "b.npy.gz")]
    public void AppendingGivesWhatCompressingTogetherDoes(CodeKind kind, string rest)
    {
        Put("b.npy.gz", Gzip(Get("b.npy")));
        Compress("a.npy", new() { Bytes = 18, Codes = kind });
        JsonElement whole = Compress("all.npy", new() { Using = Out }, "whole.linden"), json = Compress(rest, new() { Append = true });
        Assert.Equal((Count - Split, Split, Count), (json.Number("rows"), json.Number("first_row"), json.Number("file_rows")));
        Assert.Equal(whole.GetProperty("eps").ToString(), json.GetProperty("eps").ToString());
        using CodeIndex grown = CodeIndex.Open(Out), together = CodeIndex.Open(Shell["whole.linden"]);
        using RowSource queries = RowSource.Of<float>(values, Width);
        Assert.Equal(Decoded(together), Decoded(grown));
        Assert.Equal(together.Search(queries).Indices(200).ToArray(), grown.Search(queries).Indices(200).ToArray());
        Assert.Equal((together.Epsilon, together.UnusualRows, null), (grown.Epsilon, grown.UnusualRows, grown.Recall));
    }

    [Fact]
    public void ColumnsGoByNameAndWhatContradictsTheFileIsRefused()
    {
        File.WriteAllText(Shell["a.csv"], "id,x,y\np,1,9\n");
        File.WriteAllText(Shell["b.csv"], "y,id,x\n9,q,1\n");
        File.WriteAllText(Shell["numbered.csv"], "id,x,y\n7,1,9\n");
        File.WriteAllText(Shell["bare.csv"], "x,y\n1,9\n");
        Compress("a.csv", new() { Bits = 8 });
        Compress("b.csv", new() { Append = true, Bits = 8 });
        byte[] before = Get("out.linden");
        Assert.Contains("type", Assert.Throws<InvalidDataException>(() => Compress("numbered.csv", new() { Append = true })).Message);
        Assert.Contains("no ids", Assert.Throws<InvalidDataException>(() => Compress("bare.csv", new() { Append = true })).Message);
        foreach (CompressFileOptions options in new CompressFileOptions[] { new() { Bytes = 6 }, new() { Bits = 1 }, new() { Seed = 3 } })
        {
            Exception error = Assert.Throws<ArgumentException>(() => Compress("b.csv", options with { Append = true }));
            Assert.Contains("contradicts", error.Message);
        }

        Assert.Equal(before, Get("out.linden"));
        Assert.Equal((1, 0), (CodeIndex.RemoveFrom(Out, ["p", "z"]), CodeIndex.RemoveFrom(Out, ["p"])));
        using CodeIndex index = CodeIndex.Open(Out);
        Assert.Equal(Decoded(index)[..2], Decoded(index)[2..]);
        Assert.Equal((true, false, "q"), (index.IsRemoved(0), index.IsRemoved(1), index.IdOf(1).ToString()));
    }

    [Fact]
    public void AFileKeepsItsEpsilonOrRefusesTheRows()
    {
        double kept = Compress("a.npy", new() { Epsilon = 0.2 }).Number("eps");
        Put("none.npy", Npy.Of(new float[Width], Width));
        Compress("none.npy", new() { Append = true, Epsilon = kept * 1.005 });
        byte[] before = Get("out.linden");
        using RowSource rows = RowSource.Of<float>(values, Width);
        Assert.Contains("must keep", Assert.Throws<ArgumentException>(() => CodeIndex.Append(Out, rows)).Message);
        Assert.Equal(before, Get("out.linden"));
        Assert.InRange(Compress("all.npy", new() { Append = true, Epsilon = 0.5 }).Number("eps"), kept * 1.005, 0.5);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(CodeKind.Random)]
    public void ASkippedRowKeepsItsPlace(CodeKind? kind)
    {
        int[] bad = [0, 70, 71, Count - 1];
        File.WriteAllLines(Shell["bad.csv"], [
            "id," + string.Join(',', Enumerable.Range(0, Width).Select(column => $"c{column}")),
            .. values.Chunk(Width).Select((row, i) => $"r{i},{(bad.Contains(i) ? "NaN" : "1")},{string.Join(',', row[1..])}")]);
        ReadOptions skipping = new() { SkipBadRows = true };
        JsonElement json = Compress("bad.csv", new() { Bits = 4, Codes = kind, Input = skipping });
        Assert.Equal((Count - 4, Count), (json.Number("rows"), json.Number("file_rows")));
        CodeVerification check = VectorFiles.VerifyCodes(Shell["bad.csv"], Out, new() { Input = skipping }).Value;
        Assert.Equal((Count, 0), (check.Rows, check.MismatchedRows));
        using CodeIndex first = CodeIndex.Open(Out);
        Assert.Equal(json.Number("recall"), first.Recall);

        Compress("bad.csv", new() { Append = true, Input = skipping });
        using CodeIndex index = CodeIndex.Open(Out);
        Assert.Equal(
            Enumerable.Range(0, 2 * Count).Select(row => bad.Contains(row % Count) ? null : $"r{row % Count}"),
            Enumerable.Range(0, (int)index.Rows).Select(row => index.IsRemoved(row) ? null : index.IdOf(row).ToString()));
    }

    [SkippableTheory]
    [InlineData("KILL")]
    [InlineData("INT")]
    public void AStoppedAppendLeavesTheEarlierRows(string signal)
    {
        (byte[] before, string[] names) = (Get("out.linden"), Listing());
        Process process = StartHalfWay();
        Assert.Equal(Split, RowsNow());
        Shell.Bash($"kill -{signal} {process.Id}").Succeeded();
        Assert.True(process.WaitForExit(TimeSpan.FromMinutes(1)));
        Assert.Equal(signal == "INT" ? 130 : 137, Shell.Finish(process).Status);
        Assert.Equal((Split, signal == "INT"), (RowsNow(), before.SequenceEqual(Get("out.linden"))));
        Compress("b.npy", new() { Append = true });
        Assert.Equal(Count, RowsNow());
        Assert.Equal(names, Listing());
    }

    [SkippableFact]
    public void AFullDiskLeavesTheFileAsItWas()
    {
        byte[] before = Get("out.linden");
        Put("more.npy", Npy.Random(2000, Width));

        // The runtime maps its code through a file, which the limit on file size would stop too.
        Shell.Variables["DOTNET_EnableWriteXorExecute"] = "0";
        Shell.Bash("ulimit -f 8; linden compress more.npy -o out.linden --append").Failed(3, "out.linden", "File too large");
        Assert.Equal(before, Get("out.linden"));
    }

    [SkippableFact]
    public async Task WritersTakeTurnsAndReadersSeeWholeAppends()
    {
        using CodeIndex early = CodeIndex.Open(Out);
        float[] decoded = Decoded(early);
        Process first = StartHalfWay();
        File.CreateSymbolicLink(Shell["link.linden"], "out.linden");
        Process second = Shell.Start(Shell.Executable, ["compress", "b.npy", "-o", "link.linden", "--append"]);
        Assert.Contains("Waiting", await second.StandardError.ReadLineAsync());
        using var soon = new CancellationTokenSource(50);
        Assert.Throws<OperationCanceledException>(() => CodeIndex.RemoveFrom(Out, [0], soon.Token));

        first.StandardInput.BaseStream.Write(new byte[Width * sizeof(float)]);
        first.StandardInput.Close();
        for (; !second.HasExited; await Task.Delay(2))
        {
            Assert.Contains(RowsNow(), new long[] { Split, Split + ManyRows, Count + ManyRows });
        }

        Assert.Equal((0, 0, Count + ManyRows), (Shell.Finish(first).Status, second.ExitCode, RowsNow()));
        Assert.Equal(decoded, Decoded(early));
        Assert.Contains("would be lost", Assert.Throws<IOException>(() => early.Save(Out)).Message);
    }

    [Fact]
    public void CompressingDoesNotUndoAnAppendThatCameMeanwhile()
    {
        using RowSource row = RowSource.Of<float>(values.AsMemory(0, Width), Width);
        var once = new Lazy<long>(() => CodeIndex.Append(Out, row));
        var options = new CompressFileOptions { Bytes = 9, Codes = CodeKind.Random, Points = 1, OnNotice = text => _ = once.Value };
        Assert.Contains("would be lost", Assert.Throws<IOException>(() => Compress("all.npy", options)).Message);
        Assert.Equal(Split + 1, RowsNow());
    }

    [Fact]
    public void TheTrialNamesABadRowByItsPlaceInTheSource()
    {
        values[201 * Width] = 1e35f;
        using RowSource rows = RowSource.Of<float>(values, Width);
        Assert.StartsWith("Row 201 ", Assert.Throws<ArgumentException>(() => new CodeTrial(rows, new())).Message);
    }

    private static float[] Decoded(CodeIndex index)
    {
        float[] rows = new float[index.Rows * index.Codec.InputDimension];
        index.Decode<float>(0, rows);
        return rows;
    }

    /// <summary>An append that has written a segment, and waits for its last row.</summary>
    private Process StartHalfWay()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Needs GNU env.");
        long length = new FileInfo(Out).Length;
        Process process = Shell.Start("env", ["--default-signal=INT", Shell.Executable, "compress", "-", "-o", "out.linden", "--append"]);
        process.StandardInput.BaseStream.Write(Npy.Random(ManyRows, Width).AsSpan(..^(Width * sizeof(float))));
        process.StandardInput.BaseStream.Flush();
        Assert.True(SpinWait.SpinUntil(() => new FileInfo(Out).Length > length, TimeSpan.FromMinutes(1)));
        return process;
    }

    private long RowsNow()
    {
        using CodeIndex index = CodeIndex.Open(Out, threads: 1);
        return index.Rows;
    }

    private JsonElement Compress(string input, CompressFileOptions options, string output = "out.linden") =>
        JsonSerializer.Deserialize<JsonElement>(VectorFiles.Compress(Shell[input], Shell[output], options).ToJson());
}
