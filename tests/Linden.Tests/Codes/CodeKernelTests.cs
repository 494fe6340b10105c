using static Linden.Tests.CodeSamples;

namespace Linden.Tests;

[Trait("Category", "Kernels")]
public unsafe class CodeKernelTests
{
    public static TheoryData<CodeKind, int, int> Books => new()
    {
        { CodeKind.Random, 1, 6 }, { CodeKind.Random, 3, 7 }, { CodeKind.Random, 7, 11 }, { CodeKind.Random, 33, 8 },
        { CodeKind.Random, 33, 16 }, { CodeKind.Random, 33, 37 }, { CodeKind.Random, 255, 50 }, { CodeKind.Learnt, 70, 30 },
    };

    [Theory]
    [MemberData(nameof(Books))]
    public void TheEncodersPathIsTheCheapestAndTheSameOnEveryInstructionSet(CodeKind kind, int width, int bytes)
    {
        CodeLayout layout = Make(kind, Metric.L2, Rows("decaying", 200, width, 1), bytes).Book.Layout;
        CodeRun[] runs = PlainCodes.Runs(layout);
        float[][] rows = [.. Rows("gaussian", 16, runs.Length, 2).Select(row => row.Select((y, i) => (float)y * runs[i].Spread).ToArray())];
        (byte[] Code, float[] Sums)[] first = Round(Processor.Best, layout, rows);
        foreach (InstructionSet set in Samples.InstructionSets)
        {
            Assert.Equal(first.SelectMany(row => row.Code), Round(set, layout, rows).SelectMany(row => row.Code));
            Assert.Equal(first.SelectMany(row => row.Sums), Round(set, layout, rows).SelectMany(row => row.Sums));
        }

        foreach ((float[] row, (byte[] code, float[] sums)) in rows.Zip(first))
        {
            double scale = sums[(int)EncodedSum.Scale];
            double Cost(int i, double level) =>
                Math.Pow(((row[i] / scale) - level) / runs[i].Spread, 2) / Quantiser.DistortionAt(runs[i].Bits);
            double[] levels = PlainCodes.Levels(layout, code), error = PlainCodes.Minus(Samples.Widen(row), levels, scale);

            // The encoder finds a subset's nearest level on the straightened scale, which may differ at a near tie.
            Assert.InRange(levels.Select((level, i) => Cost(i, level)).Sum() / Cheapest(runs, Cost), 1 - 1e-9, 1.02);
            Assert.Equal(1, sums[(int)EncodedSum.ErrorSquare] / Samples.SquaredLength(error), 0.01);
        }
    }

    [Theory]
    [MemberData(nameof(Books))]
    public void DecodingFollowsTheSpecification(CodeKind kind, int width, int bytes)
    {
        double[][] rows = [.. Rows("decaying", 36, width, 1), new double[width]];
        foreach (Metric metric in Enum.GetValues<Metric>())
        {
            Codec codec = Make(kind, metric, rows, bytes);
            (byte[][] codes, double[][] axes) = (codec.CodesOf(rows), PlainCodes.Axes(codec.Book));
            double[] expected = codes.Select(code => PlainCodes.Decode(codec.Book, axes, code)).Flat();
            double[] actual = new double[expected.Length];
            foreach (InstructionSet set in Samples.InstructionSets)
            {
                fixed (byte* from = codes.SelectMany(code => code).ToArray())
                fixed (double* to = actual)
                {
                    RowEncoder.Decode(codec.Book, set, from, rows.Length, to);
                }

                Samples.AssertClose(expected, actual, 1e-5, $"{metric} on {set}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Books))]
    [InlineData(CodeKind.Random, 5000, 700)]
    public void TheScansScoresMatchAPlainLoopAndAreTheSameOnEveryInstructionSet(CodeKind kind, int width, int bytes)
    {
        double[][] rows = Rows("decaying", 77, width, 1);
        foreach (Metric metric in new[] { Metric.L2, Metric.Dot })
        {
            Codec codec = Make(kind, metric, rows, bytes);
            (CodeLayout layout, byte[][] codes) = (codec.Book.Layout, codec.CodesOf(rows));
            (int Coordinate, int Shift, double Weight)[] bits = PlainCodes.Bits(layout);
            float[] query = Samples.Gaussian<float>(width, 3);
            (float[] scores, float noise) = Scan(Processor.Best, codec.Book, codes, query, queries: 1);
            foreach (InstructionSet set in Samples.InstructionSets)
            {
                Assert.Equal(scores, Scan(set, codec.Book, codes, query, queries: 1).Scores);
                Assert.Equal(scores, Scan(set, codec.Book, codes, query, queries: 3).Scores);
            }

            foreach ((byte[] code, float score) in codes.Zip(scores))
            {
                (double length, int field, double ratio, double coarse) = PlainCodes.Factors(code, 5);
                double sum =
                    bits.Select((bit, place) => ((2 * PlainCodes.Bit(code, place)) - 1) * bit.Weight * query[bit.Coordinate]).Sum();
                double bias = length * (codec.Book.HasAlong ? (field / 32768.0) - 4 : length);
                double scale = length * coarse * (codec.Book.HasAlong ? 1 : ratio);
                Assert.Equal(code[^1] == 255 ? float.MinValue : bias - (scale * sum), score, (6 * noise * scale) + (1e-6 * Math.Abs(bias)));
            }
        }
    }

    // These are the κ of a trellis of eight states whose levels are trained by Lloyd's steps.
    [Theory]
    [InlineData(1, 0.661)]
    [InlineData(2, 0.306)]
    [InlineData(3, 0.155)]
    [InlineData(4, 0.079)]
    [InlineData(8, 0.0052)]
    public void GaussianRowsHaveTheErrorOfATrainedTrellis(int bits, double kappa)
    {
        double[][] rows = Rows("gaussian", 300, 384, 4);
        using CodeIndex index = Codec.Create(384, Codec.BytesFor(384, bits)).IndexOf(rows);
        double[] errors = [.. index.Decoded().Zip(rows, (x, row) => PlainCodes.Length(PlainCodes.Minus(x, row)) / PlainCodes.Length(row))];
        Assert.InRange(errors.Average() / kappa, 0.97, 1.02);
        Assert.InRange(errors.Average() / CodeLaw.TypicalKappa(384, index.Codec.Bytes), 0.97, 1.03);
        Assert.Equal(1, index.Evidence.Errors.MaxKappa / errors.Max(), 1e-3);
    }

    [Theory]
    [InlineData(CodeKind.Random, ProjectionMethod.Hadamard)]
    [InlineData(CodeKind.Random, ProjectionMethod.Orthogonal)]
    [InlineData(CodeKind.Learnt, null)]
    public void ARowsCodeIsTheSameForAnyThreadsAndBatches(CodeKind kind, ProjectionMethod? method)
    {
        double[][] rows = [.. Rows("decaying", 301, 67, 1).Select(row => Samples.Widen(row.Select(value => (float)value)))];
        Codec Learn(int threads) => Codec.Learn(rows.Source(), 29, new() { Codes = kind, Method = method, Threads = threads });
        Codec codec = Learn(1);
        byte[] whole = [.. codec.CodesOf(rows).SelectMany(code => code)], fromFloats = new byte[whole.Length];
        Assert.Equal(whole, Learn(3).CodesOf(rows, threads: 3).SelectMany(code => code));
        Assert.All([1, 5, 17, 100], size =>
            Assert.Equal(whole, rows.Chunk(size).SelectMany(some => codec.CodesOf(some)).SelectMany(code => code)));
        codec.Encode(Array.ConvertAll(rows.Flat(), value => (float)value), fromFloats);
        Assert.Equal(whole, fromFloats);
    }

    /// <summary>Viterbi's algorithm over every level, with the last three parities and two low bits as the state.</summary>
    private static double Cheapest(CodeRun[] runs, Func<int, double, double> cost)
    {
        Dictionary<(int P1, int P2, int P3, int U1, int U2), double> paths = new() { [default] = 0 };
        foreach ((int i, CodeRun run) in runs.Index())
        {
            double[] subsets = [.. Enumerable.Range(0, 4).Select(subset =>
                Enumerable.Range(0, 1 << (run.Bits - 1)).Min(m => cost(i, run.Spread * PlainCodes.Level(run.Bits, (4 * m) + subset))))];
            Dictionary<(int, int, int, int, int), double> next = [];
            foreach (((int p1, int p2, int p3, int u1, int u2), double total) in paths)
            {
                for (int u = 0, p = p1 ^ p3 ^ u2; u < 2; u++)
                {
                    next[(p, p1, p2, u, u1)] = Math.Min(next.GetValueOrDefault((p, p1, p2, u, u1), 1e300), total + subsets[(2 * u) + p]);
                }
            }

            paths = next;
        }

        return paths.Values.Min();
    }

    private static (byte[] Code, float[] Sums)[] Round(InstructionSet set, CodeLayout layout, float[][] rows)
    {
        int lanes = set.Lanes<float>(), length = layout.Coordinates * lanes, outputs = layout.Words + (int)EncodedSum.Count;
        using Scratch<float> room = new(3 * length), words = new(outputs * lanes);
        var results = new List<(byte[], float[])>();
        foreach (float[][] some in rows.Chunk(lanes))
        {
            for (int i = 0; i < length; i++)
            {
                room.Pointer[i] = some[i % lanes][i / lanes];
            }

            set.Run<float, TrellisEncodeKernel>(
                new(layout, room.Pointer, room.Pointer + length, words.Pointer, words.Pointer + (layout.Words * lanes)));
            float[] all = [.. new Span<float>(words.Pointer, outputs * lanes)];
            for (int lane = 0; lane < lanes; lane++)
            {
                float[] own = [.. all.Where((_, i) => i % lanes == lane)];
                results.Add(([.. own[..layout.Words].SelectMany(BitConverter.GetBytes)], own[layout.Words..]));
            }
        }

        return [.. results];
    }

    /// <summary>Each row's score for the last of some equal queries.</summary>
    private static (float[] Scores, float Noise) Scan(InstructionSet set, CodeBook book, byte[][] codes, float[] query, int queries)
    {
        (CodeLayout layout, int room) = (book.Layout, Shortlist.Room(codes.Length + 1));
        var segment = CodeSegment.Of(layout, [.. codes.SelectMany(code => code)], null);
        using var tables = new Scratch<byte>(CoarseTables.Groups(layout) * CoarseTables.GroupLength);
        CoarseTables table;
        fixed (float* values = query)
        {
            table = CoarseTables.Fill(layout, values, tables.Pointer);
        }

        float* factors = stackalloc float[256];
        float* sums = stackalloc float[256];
        float* scores = stackalloc float[128];
        int* passing = stackalloc int[32];
        ulong* masks = stackalloc ulong[64];
        long* keys = stackalloc long[queries * room];
        CodeScanQuery* scans = stackalloc CodeScanQuery[queries];
        CodeScanQuery** pointers = stackalloc CodeScanQuery*[queries];
        for (int i = 0; i < queries; i++)
        {
            scans[i] = new() { Tables = tables.Pointer, BiasWeight = 1, Unit = table.Unit, Offset = table.Offset };
            scans[i].Candidates = new() { Rows = new Shortlist(keys + (i * room), codes.Length + 1), Floor = long.MinValue };
            scans[i].Candidates.Hold(float.MaxValue);
            pointers[i] = scans + i;
        }

        var chunk = new CodeChunk
        {
            Blocks = segment.Heads,
            Count = codes.Length,
            CoarseBytes = layout.CoarseBytes,
            Groups = CoarseTables.Groups(layout),
            BlockBytes = CodeSegment.HeadBytes(layout) * CodeChunk.BlockRows,
            InverseUnit = 1,
            HasAlong = book.HasAlong,
            Factors = factors,
            Masks = masks,
            Sums = sums,
            Scores = scores,
            Passing = passing,
        };
        set.Run<float, CodeScanKernel>(new(&chunk, pointers, queries));
        GC.KeepAlive(segment);
        Shortlist best = scans[queries - 1].Candidates.Rows;
        Assert.Equal(codes.Length, best.Count);
        return ([.. Enumerable.Range(0, best.Count).OrderBy(best.RowAt).Select(best.ScoreAt)], table.Noise);
    }
}
