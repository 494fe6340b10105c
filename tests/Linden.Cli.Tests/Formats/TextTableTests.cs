using System.Text;
using Linden.Formats;

namespace Linden.Cli.Tests;

public sealed class TextTableTests : CommandTest
{
    private const string Clean = "0.5 -1.25 3; 4.5 0.002 -6.5";

    public static TheoryData<string> Forms =>
    [
        "0.5,-1.25,3\n4.5,2e-3,-6.5",
        "a,b,c\n\n0.5, -1.25 ,3\n,,\n4.5,.002,-6.5\n",
        ",0,1,2\n0,0.5,-1.25,3.0\n1,4.5,0.002,-6.5\n",
        "0,1,2\n0.5,-1.25,3.0\n4.5,0.002,-6.5\n",
        "\"a\" \"b\" \"c\"\n\"r 1\" 0.5 -1.25 3\n\"r 2\" 4.5 0.002 -6.5\n",
        "a\tb\tc\nx\t0.5\t-1.25\t3\ny\t4.5\t0.002\t-6.5\n",
        "sep=;\nRun 7, of 2024;;\n\na;b;c\n0,5;\u22121,25;3\n4,5;2,0E-03;-6,5\n",
        "My vectors\n0.5|-1.25|3|\n4.5|0.002|-6.5|\n",
        "a,b,c\n\"0,5\",\"-1,25\",\"3\",\n\"4,5\",\"0,002\",\"-6,5\",\n",
        "# made today\n# a b c\n  5.000000000000000000e-01   -1.25 3.\n# 1 2 3\n4.5\t0.002 -6.5 \n# end\n",
        "id,text,v\n#a,\"x,\n\"\"y\"\"\",\"[0.5, -1.25, 3]\"\nb,5\" disk,\"[ 4.5 0.002\n -6.5 ]\"\n",
        "v\n\"{0.5,-1.25,3}\"\n\"[np.float32(4.5), np.float64(0.002), np.float32(-6.5)]\"\n",
        ",0\n0,\"array([0.5, -1.25, 3. ], dtype=float32)\"\n1,\"tensor([[4.5, 0.002, -6.5]], device='cuda:0')\"\n",
        "a,[0.5, -1.25, 3]\nb,[4.5, 0.002, -6.5]\n",
        "id\tv\n\"a\t0.5 -1.25 3\nb\t4.5 0.002 -6.5\n",
        "the 0.5 -1.25 3 \n\" 4.5 0.002 -6.5 \n",
        "2 3\n# 0.5 -1.25 3\n1984 4.5 0.002 -6.5\n",
        "id 0 1 2\nx 0.5 -1.25 3.0\ny 4.5 0.002 -6.5\n",
    ];

    [Theory]
    [MemberData(nameof(Forms))]
    public void EachFormIsReadHoweverItWasSaved(string text)
    {
        foreach (Encoding encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            foreach (string ending in new[] { "\n", "\r\n", "\r" })
            {
                byte[] bytes = encoding.GetBytes(text.ReplaceLineEndings(ending));
                Put("plain", bytes);
                Put("marked.txt", Gzip([.. encoding.Preamble, .. bytes]));
                Assert.Equal(Clean, Rows.Text(Shell["plain"]));
                Assert.Equal(Clean, Rows.Text(Shell["marked.txt"], new ReadOptions { Prescan = Prescan.SideKinds }));
            }
        }
    }

    [Theory]
    [InlineData("a,b,c\n1,,3\n4,5,6\n", "line 2, column 2 ('b'): expected a number, but it is empty")]
    [InlineData("a,b,c\n1,2,NA\n4,5,6\n", "line 2, column 3 ('c')")]
    [InlineData("oops,2.5,3\n4,5,6\n7,8,9\n", "line 1, column 1: expected a number, but found 'oops'")]
    [InlineData("oops 2.5 3\n4 5 6\n7 8 9\n", "line 1, column 1")]
    [InlineData("NA,NA,NA\n4,5,6\n", "line 1, column 1")]
    [InlineData("#N/A,2,3\n4,5,6\n", "line 1, column 1")]
    [InlineData("a,b,c\nx,y,z\n4,5,6\n", "--header 2")]
    [InlineData("V1,V2,V3\n1,2,\n4,5,\n", "line 2, column 3")]
    [InlineData("a,b,c\n1,2,NA\n4,5,NA\n", "line 2, column 3")]
    [InlineData("a,b,c\n1.5,oops,2.5\n", "line 2, column 2")]
    [InlineData("1.5,2\n4,5,6\n7,8,9\n", "line 1, column 3: the row has 2 cells")]
    [InlineData("a,b,c,d\n1,2,3\n", "the header on line 1 is for 4")]
    [InlineData("a,b\n1.5,2,3\n", "line 2, column 3")]
    [InlineData("a,b\n1,2\n3,4,5\n", "line 3, column 3")]
    [InlineData("t,a,b\n\"x\ny\",1,2\n\"x\ny\",3,nan\n", "line 5, column 3 ('b'): 'nan' is NaN")]
    [InlineData("a,b\n1,1e999\n2,3\n", "is infinite")]
    [InlineData("id,v\na,[0.1 0.2 ... 0.3 0.4]\n", "item 3 of the list: '...' stands for")]
    [InlineData("id,v\na,\nb,\"[1,2]\"\n", "line 2, column 2")]
    [InlineData("id,v\na,\"[1,2]\"\nb,\"[1,2,3]\"\n", "the list has 3 numbers")]
    [InlineData("id,v\na,\"[1,2]\"\nb,\"[1,2", "line 3, column 2")]
    [InlineData("id,v\na,\"[1,2]\"\nb,\"[[1,2],[3,4]]\"", "nested")]
    [InlineData("0,1,2\n5,3,9\n", "--header 0")]
    [InlineData("a\tb\n1,234\t5\n", "--decimal")]
    [InlineData("a;b\n1,5;2,5\n3.5;4,5\n", "line 3, column 1")]
    [InlineData("a,b\n", "no rows")]
    [InlineData("a 1.5 2\nb 3 4 5\nc 6 7\n", "line 2, column 6: the word has 3 numbers")]
    [InlineData("a 1.5 2\nb x 5\nc 6 7\n", "line 2, column 3: expected a number")]
    [InlineData("3 2\na 1 2\nb 3 4\n", "counts 3 words, but there are 2")]
    [InlineData("1 2\na 1 2\nb 3 4\n", "line 3, column 1: there are more words")]
    [InlineData("999999999999 300\na 1 2\n", "more than the file holds")]
    [InlineData("2 1\na \u0001\u0002\u0003?\n", "counts 2 words, but there are 1")]
    public void BadInputIsRefusedWithItsPlace(string text, string phrase) =>
        Assert.Contains(phrase, Assert.Throws<InvalidDataException>(() => Read(text)).Message);

    [Fact]
    public void OptionsSettleDoubts()
    {
        Assert.Equal("5 3 9", Read("0,1,2\n5,3,9\n", new() { HeaderLine = 1 }));
        Assert.Equal("0 1 2; 5 3 9", Read("0,1,2\n5,3,9\n", new() { HeaderLine = 0 }));
        Assert.Equal("3 4", Read("1,2\n\na,b\n3,4\n", new() { HeaderLine = 3 }));
        Assert.Equal("1234 5", Read("a\tb\n1,234\t5\n", new() { DecimalMark = '.' }));
        Assert.Equal("1.234 5", Read("a\tb\n1,234\t5\n", new() { DecimalMark = ',' }));
        Assert.Equal("-1234.5 2000 1234.5", Read("a;b;c\n-1\u00a0234,5;2\u202f000;1.234,5\n"));
        Assert.Equal("1.5 2", Read("a~b\n1.5~2\n", new() { Delimiter = '~' }));
        Assert.Equal("4 5 6; 7 8 1", Read("1,2\n4,5,6\nx,1,1\n7,8,1\n", new() { SkipBadRows = true }));
    }

    [Fact]
    public void RowsWiderThanTheLimitAreRefused() => Assert.Contains(
        "limit of 4,194,304",
        Assert.Throws<InvalidDataException>(() => Read("1" + new string(',', TextRowReader.MaxWidth))).Message);

    [Fact]
    public void QuotedLinesAreWholeWhereverTheBufferEnds()
    {
        string text = "text,a,b\r\n" + string.Concat(
            Enumerable.Range(0, 60_000).Select(i => $"\"{new string('x', i % 7)}\r\n\"\"1,2\"\"\n\",{i}.5,1.5\r\n"));
        Assert.Equal(string.Join("; ", Enumerable.Range(0, 60_000).Select(i => $"{i}.5 1.5")), Read(text));
    }

    [Fact]
    public void SideColumnsHaveATypeOnlyIfNoCellWouldChange()
    {
        string rows = string.Concat(Enumerable.Repeat("1,1,1,1.5,True,0.5,0.5\n", 2000));
        File.WriteAllText(Shell["a.csv"], $"n,code,big,r,flag,dim_0,dim_1\n,007,{ulong.MaxValue},2,false,1,2\n{rows}");
        using VectorReader reader = VectorReader.Open(Shell["a.csv"], new ReadOptions { Prescan = Prescan.SideKinds });
        var batch = new Batch<double>();
        reader.Claim(batch, 1);
        reader.Decode(batch);
        Assert.Equal(2001, reader.Rows);
        Assert.Equal("Integer Text Text Real Boolean", string.Join(' ', reader.Layout.Side.Select(column => column.Kind)));
        Assert.Equal((Cell.Null, "007"), (batch.Side[0, 0], batch.Side[0, 1].Text));
    }

    [Fact]
    public void WordsAndCodePagesKeepTheirText()
    {
        string[] words = ["the", ". . .", "at x@y.z", "1\u00a01/2", "\"", "#", "7", "語", "\u0085"];
        File.WriteAllLines(Shell["w.txt"], words.Select(word => word + " 0.5 1.5").Concat(Enumerable.Repeat("z 1 2", 3)));
        Assert.Equal(words, Ids("w.txt").Take(words.Length));
        Put("stray.csv", [.. "id,a,b\nZoë Nä"u8, 0xE9, .. ",1.5,2\n"u8]);
        Assert.Equal(["Zoë Näé"], Ids("stray.csv"));
        Put("c.csv", [.. "id,a,b\n"u8, 0xE0, .. ",1.5,2\n"u8]);
        Assert.Equal(["à"], Ids("c.csv"));
        Assert.Equal(["а"], Ids("c.csv", new() { Encoding = CodePagesEncodingProvider.Instance.GetEncoding(1251) }));
    }

    [Theory]
    [InlineData("o.csv")]
    [InlineData("o.tsv.gz")]
    [InlineData("o.vec")]
    [InlineData("o.txt")]
    public void OutputsReadBackWithTheSameBitsAndIds(string name)
    {
        string[] ids = ["a,b", "\"q\"", "#", "[1", "007", "é;|", "-5"];
        double[] values = [1, -0.0, 1e300, 5e-324, 1e15, .. Npy.Noise(16).Select(value => value / 3.0)];
        var layout = new TableLayout([new SideColumn("id", CellKind.Text)]) { VectorPosition = 1, IdColumn = 0 };
        var batch = new Batch<double>();
        var side = new PlainSideRows(ids.Length, 1);
        batch.Reset(0, ids.Length, 3);
        values.CopyTo(batch.Values);
        Enumerable.Range(0, ids.Length).ToList().ForEach(row => side.Set(row, 0, new Cell(CellKind.Text, ids[row])));
        batch.Side = side;
        using (var writer = VectorWriter.Create(
            Shell[name], 3, new WriteOptions { Precision = Precision.Float64, Layout = layout, Rows = ids.Length }))
        {
            writer.Write(batch);
            writer.Commit();
        }

        Assert.Equal(ids, Ids(name));
        Assert.Equal(
            values.Select(BitConverter.DoubleToInt64Bits),
            Rows.Read(Shell[name]).SelectMany(row => row).Select(BitConverter.DoubleToInt64Bits));
    }

    [Fact]
    public void FormulasStayTextAndAListStaysOneCell()
    {
        File.WriteAllText(Shell["a.csv"], "id,v,@x,dim_0\n=1+1,\"[1,2,3]\",-5,a\n-a,\"[4,5,7]\",+1,b\n");
        Assert.Contains("apostrophe: 3.", Shell.Linden("project a.csv -o b.csv --dim 2").Succeeded().Error);
        Assert.Matches(@"^id,v,'@x,dim_0_\n'=1\+1,""\[\S+, \S+\]"",-5,a\n'-a,", File.ReadAllText(Shell["b.csv"]));
        Shell.Linden("project a.csv -o c.csv --dim 2 --keep-formulas").Succeeded();
        Assert.Equal(["=1+1", "-a"], Ids("c.csv"));
    }

    [SkippableTheory]
    [InlineData("embeddings/epiverse_wide.csv", "")]
    [InlineData("genes/golub_leukemia.csv", "")]
    [InlineData("genes/golub_genes_as_rows.txt", ", sep='\\t', header=None")]
    public void RealFilesAreReadAsPandasReadsThem(string name, string arguments)
    {
        string path = Path.Combine(Shell.Require("LINDEN_TEST_FILES"), "data/real", name);
        Shell.Python(
            $"import pandas\nt = pandas.read_csv(sys.argv[1], float_precision='round_trip'{arguments})\n"
            + "np.save('t.npy', np.ascontiguousarray(t.select_dtypes('number'), dtype=float))",
            path);
        Assert.Equal(Npy.Values<double>(Shell["t.npy"]), Rows.Read(path).SelectMany(row => row));
    }

    [Fact]
    public void DamagedFilesAreReadOrRefusedCleanly()
    {
        var random = new Random(5);
        string[] forms = [.. Forms], pieces =
            [.. "\",;\t \n\r[](){}#.-e09\0é".Select(each => $"{each}"), "NA", "np.", "sep=", ""];
        for (int turn = Environment.GetEnvironmentVariable("LINDEN_LONG_TESTS") is null ? 1000 : 100_000; turn > 0; turn--)
        {
            string text = forms[random.Next(forms.Length)];
            for (int edits = random.Next(1, 6); edits > 0; edits--)
            {
                int at = random.Next(text.Length + 1), cut = random.Next(random.Next(6) == 0 ? text.Length : 2);
                text = text[..at] + pieces[random.Next(pieces.Length)] + text[Math.Min(text.Length, at + cut)..];
            }

            var options = new ReadOptions
            {
                Format = new[] { "csv", "tsv", "glove", null }[turn % 4],
                HeaderLine = turn % 7 == 0 ? random.Next(4) : null,
                Prescan = turn % 3 == 0 ? Prescan.SideKinds : Prescan.None,
            };
            Exception error = Record.Exception(() => Read(text, options));
            Assert.True(error is null or InvalidDataException, $"{text}\n{error}");
        }
    }

    [Fact]
    public void NumbersAreParsedAsTheRuntimeParsesThem()
    {
        var random = new Random(6);
        string Digits(int most) => string.Concat(Enumerable.Range(0, random.Next(1, most)).Select(_ => random.Next(10)));
        string[] cells =
        [
            .. Enumerable.Range(0, 40_000).Select(i =>
                $"{(i % 3 == 0 ? "-" : "")}{Digits(7)}.{Digits(28)}{(i % 5 == 0 ? $"e{random.Next(-330, 300)}" : "")}"),
        ];
        File.WriteAllLines(Shell["n.csv"], cells.Chunk(8).Select(row => string.Join(',', row)));
        Assert.Equal(cells.Select(cell => double.Parse(cell, provider: null)), Rows.Read(Shell["n.csv"]).SelectMany(row => row));
    }

    private string Read(string text, ReadOptions options = null)
    {
        File.WriteAllText(Shell["table"], text);
        return Rows.Text(Shell["table"], options);
    }

    private string[] Ids(string name, ReadOptions options = null)
    {
        using VectorReader reader = VectorReader.Open(Shell[name], options);
        var batch = new Batch<double>();
        reader.Claim(batch, 100);
        reader.Decode(batch);
        return [.. Enumerable.Range(0, batch.Rows).Select(row => batch.Side[row, reader.Layout.IdColumn.Value].Text)];
    }
}
