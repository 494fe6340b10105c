using System.Text.RegularExpressions;
using static Linden.Tests.CodeSamples;

namespace Linden.Tests;

public sealed class CodeFileTests : IDisposable
{
    private readonly string _path = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid():N}.linden");

    public void Dispose() => File.Delete(_path);

    [Theory]
    [InlineData("none", 1)]
    [InlineData("none", 64)]
    [InlineData("numbers", 63)]
    [InlineData("numbers", 200)]
    [InlineData("texts", 129)]
    [InlineData("mixed", 200)]
    [InlineData("typed", 70)]
    public void AnIndexComesBackAsItWasSavedAndAsTheSpecificationReadsIt(string kindOfIds, int count)
    {
        (double[][] rows, RowId[]? ids) = (Rows("zeros", count, 21, 1), Ids(kindOfIds, count));
        foreach (object[] kind in CodeIndexTests.Kinds)
        {
            using CodeIndex index = Make((CodeKind)kind[0], (Metric)kind[1], rows, 25).IndexOf(rows, ids);
            index.Remove([.. Enumerable.Range(0, count).Where(row => row % 10 == 9).Select(row => index.IdOf(row))]);
            index.Save(_path);
            byte[] file = File.ReadAllBytes(_path);
            var plain = new PlainCodeFile(file);
            Assert.Equal(index.Codec.CodesOf(rows), plain.Rows().Select(row => row.Code));
            Assert.Equal(ids?.Select(id => id.ToString()) ?? new string[count], plain.Rows().Select(row => row.Id));
            Assert.Equal(Enumerable.Range(0, count).Where(row => index.IsRemoved(row)), plain.Removed);
            Assert.Equal(file, plain.ToBytes());
            Assert.Equal(index.Codec.CodesOf(rows), Codec.Load(_path).CodesOf(rows));

            using CodeIndex opened = CodeIndex.Open(_path);
            AssertSame(index, opened);
            Assert.Equal(file, BytesOf(opened));
            foreach (CodeIndex each in new[] { index, opened })
            {
                each.Add(rows.Source(), ids);
                each.Remove([each.IdOf(0)]);
            }

            AssertSame(index, opened);
        }
    }

    [Fact]
    public void AFileOfManySegmentsIsReadAsOne()
    {
        double[][] rows = Rows("decaying", 3000, 9, 1);
        RowId[] ids = [.. Ids("numbers", 1500), .. Ids("mixed", 3000)[1500..]];
        using CodeIndex index = Make(CodeKind.Learnt, Metric.Dot, rows, 10).IndexOf(rows, ids);
        using (FileStream file = File.Create(_path))
        {
            var writer =
                new CodeFileWriter((at, bytes) => RandomAccess.Write(file.SafeFileHandle, bytes, at), index.Codec.Book, index.Origin);
            foreach (int size in new[] { 1, 1, 63, 64, 65, 1306, 3, 128, 1369 })
            {
                Range part = (int)writer.Rows..((int)writer.Rows + size);
                writer.Add([.. index.Codec.CodesOf(rows[part]).SelectMany(code => code)], ids[part]);
                writer.Remove([part.Start.Value]);
                Assert.Equal(1, index.Remove([ids[part.Start]]));
            }

            writer.Finish(index.Evidence);
        }

        using CodeIndex opened = CodeIndex.Open(_path);
        AssertSame(index, opened);
    }

    [Fact]
    public void EveryCutAndEveryChangedByteIsRefused()
    {
        byte[] sound = Small(CodeKind.Learnt, Metric.L2, "texts");
        Assert.All([.. Enumerable.Range(0, sound.Length).Select(at => sound[..at]), [.. sound, 0]], file => Refusal(file));
        Assert.All(
            Enumerable.Range(0, sound.Length), at => Refusal([.. sound[..at], (byte)(sound[at] ^ (1 << (at % 8))), .. sound[(at + 1)..]]));
    }

    [Fact]
    public void ANewerVersionIsRefusedByName()
    {
        var file = new PlainCodeFile(Small(CodeKind.Random, Metric.L2, "none"));
        Assert.Contains("version 2", Refusal(file.ToBytes(header => header[8] = 2)), StringComparison.Ordinal);
    }

    [Fact]
    public void ALieWithValidChecksumsIsRefusedOrHarmless()
    {
        var random = new Random(1);
        int[] words =
            [0, 1, 2, 3, 4, 63, 64, 65, 128, 1 << 20, 1 << 30, int.MaxValue - 2000, int.MaxValue, -1, -64, int.MinValue, 0x7FF00000];
        string[] values =
            ["0", "1", "-1", "5", "6", "8", "9", "1048576", "2147483648", "1e8", "1e-8", "1e999", "null", "[]", "{}", "\"\\ud800\""];
        byte[][] sound =
        [
            Small(CodeKind.Random, Metric.Cosine, "numbers"),
            Small(CodeKind.Learnt, Metric.Dot, "texts"),
            Small(CodeKind.Learnt, Metric.L2, "none"),
        ];
        (int rounds, int opened) = (IsLong ? 100_000 : 2000, 0);
        for (int round = 0; round < rounds; round++)
        {
            var file = new PlainCodeFile(sound[round % 3]);
            void Lie(byte[] bytes, int within) =>
                BitConverter.TryWriteBytes(bytes.AsSpan(4 * random.Next(within / 4)), words[random.Next(words.Length)]);
            byte[] segment = file.Segments[random.Next(file.Segments.Count)];
            MatchCollection fields = Regex.Matches(file.Json, "(?<=[:\\[])[^{\\[,\\]}]+");
            Match field = fields[random.Next(fields.Count)];
            Action[] lies =
            [
                () => file.Json = file.Json.Remove(field.Index, field.Length).Insert(field.Index, values[random.Next(values.Length)]),
                () => Lie(segment, 16), () => Lie(segment, segment.Length), () => Lie(file.Numbers, file.Numbers.Length),
                () => random.NextBytes(segment.AsSpan(64)), () => file.Segments.Reverse(), () => file.Segments.Add(segment),
            ];
            int which = random.Next(-2, lies.Length + 1);
            lies.ElementAtOrDefault(Math.Max(0, which))?.Invoke();
            Write(file.ToBytes(which == lies.Length ? header => Lie(header, 120) : null));
            opened += Use() ? 1 : 0;
        }

        Assert.InRange(opened, rounds / 10, rounds * 9 / 10);
    }

    [Theory]
    [InlineData(CodeKind.Learnt, 200)]
    [InlineData(CodeKind.Random, 2000)]
    public void TheFileAddsLittleToItsRowsAndIds(CodeKind kind, int width)
    {
        double[][] rows = Rows("gaussian", 65, width, 1);
        using CodeIndex index = Make(kind, Metric.L2, rows, width + 6).IndexOf(rows, Ids("numbers", 65));
        Assert.InRange(BytesOf(index).Length - (65 * (width + 6 + 8)), 128, 2000 + (kind == CodeKind.Learnt ? 6 * width * width : 0));
    }

    [Fact]
    public void AnIdThatUtf8CannotHoldIsRefused() => Assert.Throws<ArgumentException>(() => new RowId("a\ud800"));

    private static RowId[]? Ids(string kind, int count) => kind == "none" ? null :
    [
        .. Enumerable.Range(0, count).Select(row => (kind == "mixed" ? row % 2 == 0 ? "numbers" : "texts" : kind, row) switch
        {
            ("numbers", _) => new RowId(row == 0 ? long.MinValue + count : long.MaxValue - row),
            ("typed", _) => new RowId($"{row}.5", (byte)(2 + (row % 3))),
            (_, 1) => "",
            (_, 3) => "007",
            (_, 5) => "5",
            _ => row < 20 ? $"é\0\n😀{row}" : $"r{row}",
        }),
    ];

    private static byte[] Small(CodeKind kind, Metric metric, string ids)
    {
        double[][] rows = Rows("decaying", 66, 3, 1);
        using CodeIndex index = Make(kind, metric, rows, 8).IndexOf(rows, Ids(ids, 66));
        index.Remove([index.IdOf(7)]);
        return BytesOf(index);
    }

    private static byte[] BytesOf(CodeIndex index)
    {
        var file = new MemoryStream();
        index.Write((at, bytes) =>
        {
            file.Position = at;
            file.Write(bytes);
        });
        return file.ToArray();
    }

    private static void AssertSame(CodeIndex expected, CodeIndex actual)
    {
        RowSource queries = Rows("zeros", 5, expected.Codec.InputDimension, 2).Source();
        static object Facts(CodeIndex index) => (index.Rows, index.RemovedRows, index.HasIds, index.Epsilon, index.UnusualRows);
        static IEnumerable<(RowId, long?, byte, bool)> Marks(CodeIndex index) => Enumerable.Range(0, (int)index.Rows)
            .Select(row => (index.IdOf(row), index.IdOf(row).Number, index.IdOf(row).Kind, index.IsRemoved(row)));
        Assert.Equal(Facts(expected), Facts(actual));
        Assert.True(Marks(expected).SequenceEqual(Marks(actual)));
        Assert.Equal(expected.Decoded().Flat(), actual.Decoded().Flat());
        Assert.Equal(expected.Search(queries).All(), actual.Search(queries).All());
    }

    // Some file systems flush a file that is emptied and written again.
    private void Write(byte[] file)
    {
        File.Delete(_path);
        File.WriteAllBytes(_path, file);
    }

    private string Refusal(byte[] file)
    {
        Write(file);
        string message = Assert.Throws<InvalidDataException>(() => CodeIndex.Open(_path, threads: 1)).Message;
        Assert.Contains(_path, message, StringComparison.Ordinal);
        return message;
    }

    /// <summary>Returns whether the file opens.</summary>
    private bool Use()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        CodeIndex? index = null;
        Assert.True(Record.Exception(() => index = CodeIndex.Open(_path, threads: 1)) is null or InvalidDataException);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
        using (index)
        {
            if (index?.Codec.InputDimension < 100)
            {
                Assert.Equal(index.Rows, index.Decoded().Length);
                Assert.Equal(index.Rows, new PlainCodeFile(BytesOf(index)).Rows().Count());
                Assert.True(index.Epsilon is null or (> 0 and < 1));
                Neighbours found = index.Search(Rows("zeros", 2, index.Codec.InputDimension, 2).Source(), top: 100, threads: 1);
                Assert.Equal(
                    Enumerable.Range(0, (int)index.Rows).Where(row => !index.IsRemoved(row)),
                    found.Of(1).Select(each => (int)each.Row).Order());
            }

            return index is not null;
        }
    }
}
