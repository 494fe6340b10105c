using System.Globalization;
using System.Text;
using Linden.Formats;

namespace Linden.Cli.Tests;

public sealed class SparseReaderTests : CommandTest
{
    private const string Coordinate = "%%MatrixMarket matrix coordinate ";
    private const string Dense = "%%MatrixMarket matrix array ";

    [Theory]
    [InlineData("1 1:2 3:4\n-1 2:5\n", "2 0 4; 0 5 0")]
    [InlineData("1:2 3:4 \n0:5", "0 2 0 4; 5 0 0 0")]
    [InlineData("# 0:1\n+1,2 qid:7 3:1 1:2\t3:.5e1 # 9:9\n\n3\n 2:+1. 4:0\n", "2 0 6 0; 0 0 0 0; 0 1 0 0")]
    [InlineData(Coordinate + "real general\n%\n3 2 3\n3 2 1.5\n1 1 2\n3 2 1\n", "2 0; 0 0; 0 2.5")]
    [InlineData(Coordinate + "real general\n2 2 0\n", "0 0; 0 0")]
    [InlineData(Coordinate + "pattern symmetric\n2 2 2\n2 1\n2 2\n", "0 1; 1 1")]
    [InlineData(Coordinate + "integer skew-symmetric\n2 2 1\n2 1 3\n", "0 -3; 3 0")]
    [InlineData(Dense + "real general\n2 3\n1\n2\n3\n4\n5\n6\n", "1 3 5; 2 4 6")]
    [InlineData(Dense + "real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n", "1 2 3; 2 4 5; 3 5 6")]
    [InlineData(Dense + "real skew-symmetric\n3 3\n1\n2\n3\n", "0 -1 -2; 1 0 -3; 2 3 0")]
    public void EachFormIsReadHoweverItWasSaved(string text, string expected)
    {
        Encoding[] encodings =
            [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, new UTF32Encoding(true, true)];
        foreach (Encoding encoding in encodings)
        {
            foreach (string ending in new[] { "\n", "\r\n", "\r" })
            {
                byte[] bytes = encoding.GetBytes(text.ReplaceLineEndings(ending));
                Put("plain", bytes);
                Put("marked", Gzip([.. encoding.Preamble, .. bytes]));
                Assert.Equal(expected, Rows.Text(Shell["plain"]));
                Assert.Equal(expected, Rows.Text(Shell["marked"]));
            }
        }

        double[][] rows = Rows.Read(Shell["plain"]);
        Assert.Equal(
            rows[0].Select((_, column) => rows.Select(row => row[column]).ToArray()),
            Rows.Read(Shell["plain"], new ReadOptions { Transpose = true }));
    }

    [Theory]
    [InlineData("1 1:2\r\n\r\n1 2:x\r\n", "line 3, column 5: expected a finite number, but found 'x'")]
    [InlineData("1 1:2\n1 2:nan", "line 2, column 5")]
    [InlineData("1 1:2 2:1e999", "line 1, column 9")]
    [InlineData("1 1:2 2:1,5", "decimal point")]
    [InlineData("1 1:2 2:", "found nothing")]
    [InlineData("1 1:2 7", "expected index:value")]
    [InlineData("1 1:2 -2:1", "an index")]
    [InlineData("1 1:2 9223372036854775807:1", "an index")]
    [InlineData("1 1:2\ncafé 1:2", "'café'")]
    [InlineData("1 1:2 2:1\u00a03:1", "'1<U+00A0>3:1'")]
    [InlineData("%%MatrixMarket\u00a0matrix array real general", "Market<U+00A0>matrix")]
    [InlineData(Coordinate + "complex general\n1 1 1\n1 1 1 1", "'complex'")]
    [InlineData(Coordinate + "real general\n% only this", "cut short")]
    [InlineData(Coordinate + "real general\n2 2 9000000000000\n1 1 1", "cut short")]
    [InlineData(Coordinate + "real general\n2 2 1\n1 1 1\n2 2 2", "line 4: more follows")]
    [InlineData(Coordinate + "real general\n2 2 1\n1 3 1", "line 3, column 3: expected a column from 1 to 2")]
    [InlineData(Coordinate + "real general\n2 2 1\n0 1 1", "a row from 1 to 2")]
    [InlineData(Coordinate + "pattern general\n2 2 1\n1 1 1", "the end of the line")]
    [InlineData(Coordinate + "real symmetric\n2 3 0", "cannot be 2 × 3")]
    [InlineData(Coordinate + "real general\n0 3 0", "no vectors")]
    public void AFaultIsNamedWithItsPlace(string text, string phrase)
    {
        Put("bad", Encoding.Latin1.GetBytes(text));
        string message = Assert.Throws<InvalidDataException>(() => Rows.Read(Shell["bad"])).Message;
        Assert.StartsWith(Shell["bad"], message);
        Assert.Contains(phrase, message);
    }

    [Fact]
    public void TheFirstFaultIsReportedWhateverTheThreads()
    {
        // Lines of an odd length put some CRLF across the edge of a buffer.
        File.WriteAllText(
            Shell["a.svm"], string.Concat(Enumerable.Range(1, 400_000).Select(n => n < 300_001 ? "1 1:2\r\n" : "1 x\r\n")));
        var error = Assert.Throws<InvalidDataException>(() => Rows.Read(Shell["a.svm"], new ReadOptions { Threads = 8 }));
        Assert.Contains("line 300001, column 3", error.Message);
    }

    [Fact]
    public void AnEndlessLineIsRefused()
    {
        using (FileStream file = File.Create(Shell["a.svm"]))
        {
            file.Write(Encoding.ASCII.GetBytes("1 1:2\n".PadRight(5000, '1')));
            file.SetLength(2L * LineReader.MaxLineLength);
        }

        Assert.Contains("line 2 is longer", Assert.Throws<InvalidDataException>(() => Rows.Read(Shell["a.svm"])).Message);
    }

    [Fact]
    public void MoreShuffledEntriesThanMemoryHoldsComeOutByRow()
    {
        // Three rows are each longer than a batch may be; transposed, there are many short ones.
        const int Height = 3, Width = 400_000;
        int[] order = [.. Enumerable.Range(0, Height * Width)];
        new Random(1).Shuffle(order);
        File.WriteAllLines(Shell["a.mtx"], [
            Coordinate + "integer general", $"{Height} {Width} {order.Length}",
            .. order.Select(i => $"{(i / Width) + 1} {(i % Width) + 1} {i}")]);
        Assert.True(Rows.Read(Shell["a.mtx"]).SelectMany(row => row).SequenceEqual(order.Select((_, i) => (double)i)));

        using VectorReader reader = VectorReader.Open(Shell["a.mtx"], new ReadOptions { Transpose = true });
        var batch = new Batch<float>();
        Assert.True(reader.ClaimAsStored(batch, 1234));
        Assert.True(reader.ClaimAsStored(batch, int.MaxValue));
        reader.Decode(batch);
        Assert.Equal(VectorReader.BatchEntries / Height, batch.Rows);
        Assert.Equal([1234, Width + 1234, (2 * Width) + 1234], batch.Sparse.Values[..Height].ToArray());
    }

    [Fact]
    public void NumbersAreParsedAsTheRuntimeDoes()
    {
        var random = new Random(1);
        for (int i = 0; i < 300_000; i++)
        {
            string text = i % 2 == 0
                ? BitConverter.Int64BitsToDouble(random.NextInt64(0x7FF0L << 48)).ToString($"G{1 + (i % 23)}", provider: null)
                : new string(random.GetItems<char>("00112345567899.e-+", random.Next(26)));
            bool valid = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double expected);
            Assert.True(valid == TextNumbers.TryParse(Encoding.ASCII.GetBytes(text), out double found), text);
            Assert.True(!valid || BitConverter.DoubleToInt64Bits(expected) == BitConverter.DoubleToInt64Bits(found), text);
        }
    }

    [SkippableFact]
    public void RealFilesAreReadAsSciPyAndScikitLearnReadThem()
    {
        string[] paths = Shell.Python(
            """
            import glob, gzip, io, scipy.io, scipy.sparse, sklearn.datasets
            folders = ['formats/mtx', 'formats/svmlight', 'real/sparse']
            for number, path in enumerate(p for f in folders for p in sorted(glob.glob(f'{sys.argv[1]}/data/{f}/*'))):
                lines = [line for line in (gzip.open if path.endswith('.gz') else open)(path, 'rb') if line.strip()]
                if '.mtx' in path:
                    matrix = scipy.io.mmread(io.BytesIO(b''.join([b'%%MatrixMarket ', lines[0][15:].lower(), *lines[1:]])))
                else:
                    matrix = sklearn.datasets.load_svmlight_file(io.BytesIO(b''.join(lines)), multilabel=True)[0]
                np.save(f'{number}.npy', np.ascontiguousarray(scipy.sparse.csr_matrix(matrix).toarray(), float))
                print(path)
            """,
            Shell.Require("LINDEN_TEST_FILES")).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.NotEmpty(paths);
        Assert.All(paths, (path, number) =>
            Assert.True(Rows.Read(path).SelectMany(row => row).SequenceEqual(Npy.Values<double>(Shell[$"{number}.npy"]))));
    }
}
