using System.IO.Compression;
using System.Numerics;
using System.Text;
using System.Text.Json.Nodes;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using Linden.Cli.Tests;
using Linden.Formats;
using Linden.Tests;

namespace Linden.Fuzz;

/// <summary>One file for each kind of fault that a reader has had. Their checksums all hold.</summary>
public sealed class LyingFileTests : IDisposable
{
    private const int Width = 8;

    private readonly Shell shell = new();

    private string Codes => shell["a.linden"];

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData("\"input_dim\":8", "\"input_dim\":16384", "wider than codes allow")]
    [InlineData("\"seed\":\"0\"", "\"seed\":\" +0\"", "\"seed\"")]
    [InlineData("\"codes\"", "\"metric\":\"dot\",\"codes\"", "distinct fields")]
    [InlineData("\"gain\":", "\"gain\":999999999,\"was\":", "\"gain\"")]
    public void ALyingBookIsRefused(string truth, string lie, string cause)
    {
        PlainCodeFile file = Sound(1);
        file.Json = file.Json.Replace(truth, lie, StringComparison.Ordinal);
        AssertRefused(Codes, file.ToBytes(), cause, () => CodeIndex.Open(Codes));
    }

    [Theory]
    [InlineData(24, 2_000_000_000L, "number of rows")]
    [InlineData(24, 0L, "number of rows")]
    [InlineData(24, 2L, "has 1 rows, but its header says 2")]
    [InlineData(72, 2L, "record of errors")]
    [InlineData(96, 0x4000000000000000, "promise")]
    public void ALyingHeaderIsRefused(int at, long lie, string cause) => AssertRefused(
        Codes, Sound(1).ToBytes(header => BitConverter.TryWriteBytes(header.AsSpan(at), lie)), cause, () => CodeIndex.Open(Codes));

    [Fact]
    public void ManySmallSegmentsTakeMemoryThatFollowsTheirSize()
    {
        const int Rows = 3000;
        PlainCodeFile file = Sound(7);
        file.Segments.AddRange(Enumerable.Repeat(file.Segments[0], Rows - 1));
        File.WriteAllBytes(Codes, file.ToBytes(header => BitConverter.TryWriteBytes(header.AsSpan(24), (long)Rows)));
        long before = GC.GetAllocatedBytesForCurrentThread();
        using CodeIndex index = CodeIndex.Open(Codes, threads: 1);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1000 * Rows);
        Assert.Equal((Rows, 7), (index.Rows, index.IdOf(Rows - 1).Number));
    }

    [Theory]
    [InlineData(0, "integer", "1x1")]
    [InlineData(0, "int8", "1x1")]
    [InlineData(1, "boolean", "a")]
    [InlineData(2, "null", "a")]
    [InlineData(3, "real", "1.2.3")]
    [InlineData(4, "boolean", "yes")]
    [InlineData(5, "json", "[1,")]
    public void AnIdThatIsNotSpeltAsItsTypeIsText(byte kind, string type, string id)
    {
        SaveWithId(kind, type, id);
        VectorFiles.Restore(Codes, shell["out.jsonl"]);
        Assert.Equal(id, (string)JsonNode.Parse(File.ReadAllText(shell["out.jsonl"]))["id"]);
        VectorFiles.Restore(Codes, shell["out.arrows"]);
        using var reader = new ArrowStreamReader(File.OpenRead(shell["out.arrows"]));
        Assert.Equal(id, Assert.IsType<StringArray>(reader.ReadNextRecordBatch().Column("id")).GetString(0));
    }

    [Theory]
    [InlineData(0, "int8", "300")]
    [InlineData(1, "uuid", "a")]
    public void AnIdThatDoesNotFitItsColumnIsRefused(byte kind, string type, string id)
    {
        SaveWithId(kind, type, id);
        AssertRefused(Codes, File.ReadAllBytes(Codes), $"'{id}' does not fit", () => VectorFiles.Restore(Codes, shell["out.arrows"]));
    }

    [Theory]
    [InlineData(8192, 8192)]
    [InlineData(1 << 16, 1024)]
    public void AWrongFingerprintIsFoundBeforeALargeRotationIsMade(int width, int outputs)
    {
        JsonNode recipe = JsonNode.Parse(new Recipe(Projection.Create(ProjectionMethod.Orthogonal, 4, 2)).ToJson());
        (recipe["input_dim"], recipe["dim"]) = (width, outputs);
        AssertRefused(recipe, "fingerprint");
    }

    [Theory]
    [InlineData(1030, 1030)]
    [InlineData(30_001, 37)]
    [InlineData(1_100_000, 1)]
    public void ALargeRotationWithItsTrueFingerprintIsLoaded(int width, int outputs)
    {
        string recipe = new Recipe(Projection.Create(ProjectionMethod.Orthogonal, width, outputs, seed: 3)).ToJson();
        Assert.Equal(recipe, Recipe.FromJson(recipe).ToJson());
    }

    [Fact]
    public void ARecipeWithHalfOfASurrogatePairInANameIsRefused() => AssertRefused(
        shell["a.json"], """{"linden_recipe":1,"\ud800":1}"""u8.ToArray(), "not valid Unicode", () => Recipe.Load(shell["a.json"]));

    [Theory]
    [InlineData("""{"splits":["."]}""", "names the folder itself")]
    [InlineData("""{"splits":[],"splits":[]}""", "damaged")]
    [InlineData("""{"splits":[],"\ud800":1}""", "damaged")]
    public void ALyingManifestIsRefused(string manifest, string cause)
    {
        File.WriteAllText(shell["dataset_dict.json"], manifest);
        string message = Assert.Throws<InvalidDataException>(() => VectorReader.Open(shell.Folder)).Message;
        Assert.All([shell.Folder, "dataset_dict.json", cause], words => Assert.Contains(words, message, StringComparison.Ordinal));
    }

    [Fact]
    public void AMatrixThatIsNotFiniteIsRefused()
    {
        // The fingerprint of a row of 20 does not look at its second column.
        uint[] row = new uint[20];
        row[1] = BitConverter.SingleToUInt32Bits(float.NaN);
        JsonNode recipe = JsonNode.Parse(new Recipe(Projection.Create(ProjectionMethod.Gaussian, row.Length, 1)).ToJson());
        (recipe["method"], recipe["fingerprint"]) = ("fitted", JsonNode.Parse("[0,0,0,0,0,0,0,0,0,0,0,0]"));
        recipe["matrix"] = new JsonArray(Convert.ToBase64String([.. row.SelectMany(BitConverter.GetBytes)]));
        recipe["matrix_checksum"] = row.Aggregate(0u, BitOperations.Crc32C);
        AssertRefused(recipe, "not finite");
    }

    [Fact]
    public void AnArrowBufferCannotClaimMoreThanItsFileCouldHold()
    {
        byte[] file = ArrowStream(Zeros(999), CompressionCodecType.Zstd);
        BitConverter.TryWriteBytes(file.AsSpan(file.AsSpan().LastIndexOf<byte>([0x28, 0xB5, 0x2F, 0xFD]) - sizeof(long)), 2_000_000_000L);
        AssertRefused(shell["a.arrows"], file, "A buffer claims", () => ReadRow(shell["a.arrows"]));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(CompressionCodecType.Zstd)]
    public void AStreamOfUnknownLengthMayBeginWithALargeBatch(CompressionCodecType? codec)
    {
        using (var gzip = new GZipStream(File.Create(shell["a.arrows.gz"]), CompressionLevel.Fastest))
        {
            gzip.Write(ArrowStream(Zeros(4 << 20), codec));
        }

        Assert.Equal([0], ReadRow(shell["a.arrows.gz"]));
    }

    [Fact]
    public void AnArrowBatchCannotClaimMoreColumnsThanItsMetadataHolds()
    {
        // The list of columns has a count of 1, and then that column's length and nulls.
        byte[] file = ArrowStream(Zeros(999), codec: null);
        BitConverter.TryWriteBytes(file.AsSpan(file.AsSpan().LastIndexOf<byte>([1, 0, 0, 0, .. BitConverter.GetBytes(999L)])), 1 << 28);
        AssertRefused(shell["a.arrows"], file, "longer than the metadata", () => ReadRow(shell["a.arrows"]));
    }

    [Fact]
    public void AnArrowMessageCannotClaimMoreThanItsFileHas()
    {
        byte[] file = ArrowStream(Zeros(1), codec: null);
        BitConverter.TryWriteBytes(file.AsSpan(file.Length - sizeof(int)), 100_000_000);
        AssertRefused(shell["a.arrows"], file, "ends inside a message", () => ReadRow(shell["a.arrows"]));
    }

    [Fact]
    public void AColumnOfViewsNeedsItsCountOfBuffers()
    {
        // The schema of a stream of views, before the batch of a stream of plain texts.
        byte[] views = ArrowStream(new StringViewArray.Builder().Append("[1,2]").Build(), codec: null);
        byte[] texts = ArrowStream(new StringArray.Builder().Append("[1,2]").Build(), codec: null);
        byte[] file = [.. views[..(8 + BitConverter.ToInt32(views, 4))], .. texts[(8 + BitConverter.ToInt32(texts, 4))..]];
        AssertRefused(shell["a.arrows"], file, "count of buffers", () => ReadRow(shell["a.arrows"]));
        File.WriteAllBytes(shell["a.arrows"], views);
        Assert.Equal([1, 2], ReadRow(shell["a.arrows"]));
    }

    [Fact]
    public void AnArrowDictionaryIsCheckedAsABatchIs()
    {
        var type = new DictionaryType(Int8Type.Default, FloatType.Default, ordered: false);
        RecordBatch batch = Table(new DictionaryArray(type, new Int8Array.Builder().Append(0).Build(), Zeros(999)));
        var bytes = new MemoryStream();
        using (var writer = new ArrowFileWriter(bytes, batch.Schema, leaveOpen: true))
        {
            writer.WriteRecordBatch(batch);
            writer.WriteEnd();
        }

        byte[] file = bytes.ToArray();
        BitConverter.TryWriteBytes(file.AsSpan(file.AsSpan().LastIndexOf<byte>([1, 0, 0, 0, .. BitConverter.GetBytes(999L)])), 1 << 28);
        AssertRefused(shell["a.arrow"], file, "longer than the metadata", () => ReadRow(shell["a.arrow"]));
    }

    [SkippableFact]
    public void APartOfAnHdf5FileCannotClaimMoreThanTheFileHas()
    {
        shell.Python("import h5py\nwith h5py.File('a.h5', 'w', libver='earliest') as file: file['x'] = np.ones((2, 2))");
        byte[] file = File.ReadAllBytes(shell["a.h5"]);

        // A group's heap of names has its size after its signature and its version.
        BitConverter.TryWriteBytes(file.AsSpan(file.AsSpan().IndexOf("HEAP"u8) + 8), 2_000_000_000L);
        AssertRefused(shell["a.h5"], file, "more than the file has", () => VectorReader.Open(shell["a.h5"]));
    }

    [SkippableTheory]
    [InlineData("chunks=(3, 77), compression='gzip'", 4, "gives 924 bytes")]
    [InlineData("chunks=(3, 77), compression='lzf'", 4, "gives 924 bytes")]
    [InlineData("chunks=(3, 7)", 8, "cut short")]
    public void AnHdf5ShapeCannotClaimMoreThanItsBytesHold(string storage, int fieldBytes, string cause)
    {
        shell.Python("import h5py\nwith h5py.File('a.h5', 'w', libver='earliest') as file: "
            + $"file.create_dataset('x', data=np.ones((3, 77), 'f4'), maxshape=(None, None), {storage})");

        // A data set's lengths take eight bytes each, and a chunk's four.
        byte[] file = File.ReadAllBytes(shell["a.h5"]), shape = [3, .. new byte[fieldBytes - 1], 77, 0, 0, 0];
        BitConverter.TryWriteBytes(file.AsSpan(file.AsSpan().IndexOf(shape) + fieldBytes), 50_000_000);
        AssertRefused(shell["a.h5"], file, cause, () => ReadRow(shell["a.h5"]));
    }

    [SkippableTheory]
    [InlineData("2000000000", "A", "beyond Excel's limits")]
    [InlineData("1048576", "XFD", "nearly empty")]
    public void AStrayCellCannotMakeASheetEndless(string row, string column, string cause)
    {
        const string Sheet = "xl/worksheets/sheet1.xml";
        shell.Python(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "samples.py")));
        using (ZipArchive book = ZipFile.Open(shell["a.xlsx"], ZipArchiveMode.Update))
        {
            using Stream sheet = book.GetEntry(Sheet).Open();
            string stray = $"""<row r="{row}"><c r="{column}{row}"><v>1</v></c></row></sheetData>""";
            string text = new StreamReader(sheet).ReadToEnd().Replace("</sheetData>", stray, StringComparison.Ordinal);
            sheet.Position = 0;
            sheet.Write(Encoding.UTF8.GetBytes(text));
        }

        AssertRefused(shell["a.xlsx"], File.ReadAllBytes(shell["a.xlsx"]), cause, () => ReadRow(shell["a.xlsx"]));
    }

    private static FloatArray Zeros(int count) => new(new ArrowBuffer(new byte[count * sizeof(float)]), ArrowBuffer.Empty, count, 0, 0);

    private static RecordBatch Table(IArrowArray column) => new RecordBatch.Builder().Append("v", nullable: false, column).Build();

    private static byte[] ArrowStream(IArrowArray column, CompressionCodecType? codec)
    {
        (RecordBatch batch, var bytes) = (Table(column), new MemoryStream());
        var options = new IpcOptions { CompressionCodec = codec, CompressionCodecFactory = new CompressionCodecFactory() };
        using var writer = new ArrowStreamWriter(bytes, batch.Schema, leaveOpen: true, options);
        writer.WriteRecordBatch(batch);
        writer.WriteEnd();
        return bytes.ToArray();
    }

    private static float[] ReadRow(string path)
    {
        using VectorReader reader = VectorReader.Open(path);
        var batch = new Batch<float>();
        reader.Read(batch, 1);
        return batch.Values.ToArray();
    }

    private static void AssertRefused(string path, byte[] bytes, string cause, Action use)
    {
        File.WriteAllBytes(path, bytes);
        long before = GC.GetAllocatedBytesForCurrentThread();
        string message = Assert.Throws<InvalidDataException>(use).Message;
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 16 << 20);
        Assert.All([path, cause], words => Assert.Contains(words, message, StringComparison.Ordinal));
    }

    private void AssertRefused(JsonNode recipe, string cause) =>
        AssertRefused(shell["a.json"], Encoding.UTF8.GetBytes(recipe.ToJsonString()), cause, () => Recipe.Load(shell["a.json"]));

    private PlainCodeFile Sound(RowId id)
    {
        using var index = new CodeIndex(Codec.Create(Width, 10, new() { Method = ProjectionMethod.Orthogonal }));
        index.Add(RowSource.Of<float>(Jobs.Noise(Width), Width), [id]);
        index.Save(Codes);
        return new(File.ReadAllBytes(Codes));
    }

    private void SaveWithId(byte kind, string type, string id)
    {
        // The type's byte follows the segment's header, one padded code and the id's end.
        PlainCodeFile file = Sound(id);
        file.Segments[0][64 + 16 + 4] = kind;
        file.Json = file.Json.Replace("\"id_type\":null", $"\"id_type\":\"{type}\"", StringComparison.Ordinal);
        File.WriteAllBytes(Codes, file.ToBytes());
    }
}
