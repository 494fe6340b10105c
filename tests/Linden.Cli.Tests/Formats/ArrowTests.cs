using Apache.Arrow;
using Linden.Formats;
using static Linden.Cli.Tests.ArrowSamples;

namespace Linden.Cli.Tests;

public sealed class ArrowTests : CommandTest
{
    private static readonly ReadOptions WithSide = new() { Prescan = Prescan.SideNames | Prescan.SideKinds };

    public static TheoryData<string> Names => ["t.parquet", "t.feather", "t.arrows"];

    [Theory, MemberData(nameof(Names))]
    public void GivesTheBitsOfNpyAlsoThroughPipes(string name)
    {
        float[] numbers = Npy.Noise(700 * 97);
        float?[][] rows = [.. numbers.Select(each => (float?)each).Chunk(97)];
        Save(Shell[name], [.. rows.Chunk(300).Select(part => Table(("v", Lists(part))))]);
        Put("a.npy", Npy.Of(numbers, 97));
        Put("z", Gzip(Get(name)));
        Shell.Linden("project a.npy -o b.npy --dim 8").Succeeded();
        Shell.Bash($"cat z | '{Shell.Executable}' project - -o - --output-format {(name == "t.parquet" ? "parquet" : "arrow")} "
            + "--using b.npy.linden.json | cat > out").Succeeded();
        Assert.Equal(numbers.Select(each => (double)each), Rows.Read(Shell[name]).SelectMany(row => row));
        Assert.Equal(Rows.Read(Shell["b.npy"]), Rows.Read(Shell["out"]));
    }

    [Theory, MemberData(nameof(Names))]
    public void NamesBadRowsOrSkipsThem(string name)
    {
        (float?[] Row, string Cause)[] cases =
            [(null, "is null"), ([], "length 0"), ([1, 2, 3], "length 3"), ([1, null], "element 1"), ([1, float.NaN], "NaN")];
        foreach ((float?[] row, string cause) in cases)
        {
            string path = Save(Shell[name], Table(("v", Lists([1, 2], row, [3, 4]))));
            string message = Assert.Throws<InvalidDataException>(() => Rows.Read(path)).Message;
            Assert.Contains("row 1 (counting from 0), column 'v'", message);
            Assert.Contains(cause, message);
            Save(path, Table(("id", Texts("x", "a", "b")), ("v", Lists(row, [1, 2], [3, 4]))));
            Assert.Equal(["a|1 2", "b|3 4"], Lines(path, WithSide with { SkipBadRows = true }));
        }
    }

    [Theory, MemberData(nameof(Names))]
    public void KeepsSideColumnsExactly(string name)
    {
        Directory.CreateDirectory(Shell["in"]);
        string first = Save(Shell["in/0.parquet"], Rich("x"));
        Save(Shell["in/1.parquet"], Rich("y"));
        Copy(Shell["in"], Shell[name]);
        static string[] Expected(string word) =>
        [
            $$"""a|1969-12-31T23:59:59.5Z|-0.050|{{word}}|AQID|{"ok":true,"l":[0.5]}|1 2""",
            """||12.000|||{"ok":false,"l":null}|3 4""",
            """é"|9999-12-31T00:00:00Z||z|/w==|{"ok":null,"l":[null,1.0]}|5 6""",
        ];
        Assert.Equal([.. Expected("x"), .. Expected("y")], Lines(Shell[name], WithSide));
        using VectorReader before = VectorReader.Open(first), after = VectorReader.Open(Shell[name]);
        Assert.Equal(before.Layout.Side, after.Layout.Side);
        Assert.Equal(("embedding", 1), (after.Layout.VectorName, after.Layout.VectorPosition));
    }

    [Theory, MemberData(nameof(Names))]
    public void WritesPlainCellsByKind(string name)
    {
        Directory.CreateDirectory(Shell["in"]);
        Save(Shell["in/0.arrow"], Table(("n", new Int8Array.Builder().Append(-7).Build()), ("v", Lists([1, 2]))));
        Save(Shell["in/1.arrow"],
            Table(("n", new DoubleArray.Builder().Append(0.5).Build()), ("t", Texts("")), ("v", Lists([3, 4]))));
        Copy(Shell["in"], Shell[name]);
        Assert.Equal(["-7.0||1 2", "0.5||3 4"], Lines(Shell[name], WithSide));
    }

    [Theory, MemberData(nameof(Names))]
    public void FindsVectorsInStructsAndColumns(string name)
    {
        Save(Shell[name], Table(("s", Struct(("a", Texts("p")), ("v", Lists([1, 2])), ("b", Texts("q"))))));
        Assert.Equal(["p|q|1 2"], Lines(Shell[name], WithSide with { Columns = ["s.v"] }));

        Save(Shell[name], Table(("features", Struct(("type", new Int8Array.Builder().Append(1).Append(0).Build()),
            ("size", new Int32Array.Builder().AppendNull().Append(9).Build()),
            ("indices", Lists(null, [0, 5])), ("values", Lists([1, 2], [3, 4]))))));
        Assert.Contains("sparse Spark vector", Assert.Throws<InvalidDataException>(() => Rows.Read(Shell[name])).Message);
        Assert.Equal(["1 2"], Lines(Shell[name], WithSide with { SkipBadRows = true }));

        Save(Shell[name], Table([("id", new Int32Array.Builder().Append(7).Append(3).Build()), .. Enumerable.Range(0, 20).Select(
            i => ($"{i}", (IArrowArray)new HalfFloatArray.Builder().Append((Half)i).Append((Half)(i + 20)).Build()))]));
        Assert.Equal(Enumerable.Range(0, 40).Select(i => (double)i).Chunk(20), Rows.Read(Shell[name]));

        var halves = new ListArray.Builder(Apache.Arrow.Types.HalfFloatType.Default).Append();
        ((HalfFloatArray.Builder)halves.ValueBuilder).Append((Half)0.5).Append((Half)(-3));
        Assert.Equal("0.5 -3", Rows.Text(Save(Shell[name], Table(("v", halves.Build())))));
    }

    [Theory, MemberData(nameof(Names))]
    public void DamageIsRefusedOrHarmless(string name)
    {
        byte[] whole = File.ReadAllBytes(Save(Shell[name], Rich("x")));
        var random = new Random(5);
        int rounds = Environment.GetEnvironmentVariable("LINDEN_LONG_TESTS") is null ? 300 : 5_000;
        for (int round = 0; round < rounds; round++)
        {
            bool isCut = round % 5 == 0;
            byte[] bytes = whole[..(isCut ? random.Next(whole.Length / 8) * 8 + 3 : whole.Length)];
            bytes[random.Next(bytes.Length)] ^= (byte)(isCut ? 0 : random.Next(1, 256));
            Put(name, bytes);
            Exception error = Record.Exception(() => Lines(Shell[name], WithSide));
            Assert.True(error is InvalidDataException || (error is null && !isCut), $"Round {round}: {error}");
        }
    }

    [SkippableTheory]
    [InlineData("formats/parquet/alltypes_plain.parquet", "float_col,double_col", 8, 2)]
    [InlineData("formats/parquet/byte_stream_split.zstd.parquet", null, 300, 2)]
    [InlineData("formats/arrow/natural-earth_cities_interleaved.arrows", null, 243, 2)]
    [InlineData("real/embeddings/neuroghost_384.parquet", null, 1310, 384)]
    [InlineData("real/embeddings/graphrag_text_units_3072.parquet", null, 42, 3072)]
    public async Task ReadsRealFiles(string name, string? column, int rows, int width)
    {
        string path = Path.Combine(Shell.Require("LINDEN_TEST_FILES"), "data", name);
        double[][] read = Rows.Read(path, new ReadOptions { Columns = column is null ? [] : [column] });
        Assert.Equal((rows, width), (read.Length, read[0].Length));
        if (width > 2)
        {
            using var file = new ParquetSharp.Arrow.FileReader(path);
            using RecordBatch batch = await file.GetRecordBatchReader().ReadNextRecordBatchAsync();
            Assert.Equal(((DoubleArray)((ListArray)batch.Column("embedding")).Values).Values.ToArray(),
                read.SelectMany(row => row));
        }
    }

    [Fact]
    public void MendsTheMetadataOfPandasAndHuggingFace()
    {
        Dictionary<string, string> notes = SchemaNotes.For(
            new Dictionary<string, string>
            {
                ["pandas"] = """{"index_columns":["k"],"columns":[{"field_name":"k"},{"field_name":"v"}],"column_indexes":[1]}""",
                ["huggingface"] = """{"info":{"features":{"k":1,"v":2}},"fingerprint":"f"}""",
                ["geo"] = "{}",
            }, ["k"], "v", null);
        Assert.Equal("""{"index_columns":["k"],"columns":[{"field_name":"k"}],"column_indexes":[]}""", notes["pandas"]);
        Assert.Equal("""{"info":{"features":{"k":1}}}""", notes["huggingface"]);
        Assert.DoesNotContain("geo", notes);
    }

    [SkippableTheory, InlineData("parquet"), InlineData("arrow")]
    public void AFullDiskIsAFailureOfTheWork(string format)
    {
        Skip.IfNot(File.Exists("/dev/full"));
        Put("a.npy", Npy.Random(50, 20));
        Shell.Linden($"project a.npy -o /dev/full --recipe r.json --dim 4 --output-format {format}").Failed(3, "No space");
    }

    [Theory, InlineData("t.parquet"), InlineData("t.arrow")]
    public void ACsvTableComesBackUnchanged(string name)
    {
        File.WriteAllText(Shell["a.csv"], "id,vector,ok,x0,x1,x2\n7,é,true,1.5,2,3\n9,b,,4.5,5,6\n");
        Shell.Linden("project a.csv -o direct.csv --dim 2").Succeeded();
        Assert.Contains("'vector_1'", Shell.Linden($"project a.csv -o {name} --dim 2").Succeeded().Error);
        Assert.Equal(Lines(Shell["direct.csv"], WithSide), Lines(Shell[name], WithSide));
    }

    [Fact]
    public void UuidsStayUuids()
    {
        const string Id = "00112233-4455-6677-8899-aabbccddeeff";
        ParquetSharp.Column[] columns = [new ParquetSharp.Column<Guid>("id"), new ParquetSharp.Column<int[]>("v")];
        using (var file = new ParquetSharp.ParquetFileWriter(Shell["a.parquet"], columns))
        {
            ParquetSharp.RowGroupWriter group = file.AppendRowGroup();
            group.NextColumn().LogicalWriter<Guid>().WriteBatch([Guid.Parse(Id)]);
            group.NextColumn().LogicalWriter<int[]>().WriteBatch([[1, -2]]);
            file.Close();
        }

        Copy(Shell["a.parquet"], Shell["b.parquet"]);
        Assert.Equal([Id + "|1 -2"], Lines(Shell["b.parquet"], WithSide));
    }

    private static void Copy(string from, string to)
    {
        using VectorReader reader = VectorReader.Open(from, WithSide);
        using var writer = VectorWriter.Create(to, (int)reader.InputDimension, new WriteOptions { Layout = reader.Layout });
        for (Batch<float> read = new(), written = new(); reader.Claim(read, 2);)
        {
            reader.Decode(read);
            written.Reset(read.FirstRow, read.Rows, read.InputDimension);
            read.Values.CopyTo(written.Values);
            written.Side = read.Side;
            writer.Write(written);
        }

        writer.Commit();
    }

    /// <summary>Each row as its side cells and then its vector.</summary>
    private static List<string> Lines(string path, ReadOptions options)
    {
        using VectorReader reader = VectorReader.Open(path, options);
        List<string> lines = [];
        for (var batch = new Batch<float>(); reader.Claim(batch, 2);)
        {
            reader.Decode(batch);
            lines.AddRange(batch.Values.ToArray().Chunk((int)reader.InputDimension).Select((numbers, row) =>
                string.Concat(reader.Layout.Side.Select((_, i) => batch.Side[row, i].Text + "|")) + string.Join(' ', numbers)));
        }

        return lines;
    }
}
