namespace Linden.Bench;

/// <summary>Codes of the rows in a folder laid out as for <see cref="SearchCases"/>. "codes" is random, learnt or default.</summary>
internal static class CodeCases
{
    /// <summary>Leaves the codec's size and kind in the file "codec". Each run searches the codes alone.</summary>
    public static Action Search(Settings settings)
    {
        (RowSource rows, RowSource queries) = (Source(settings, "base"), Source(settings, "queries"));
        var index = new CodeIndex(MakeCodec(settings, rows));
        index.Add(rows, threads: settings.Count("threads"));
        File.WriteAllText(Path.Join(settings.Text("folder"), "codec"), $"{index.Codec.Bytes} {index.Codec.Codes}");
        return () => SearchCases.WriteFound(index.Search(queries, threads: settings.Count("threads")), settings);
    }

    public static Action Learn(Settings settings)
    {
        RowSource rows = Source(settings, "base");
        return () => MakeCodec(settings, rows);
    }

    public static Action Encode(Settings settings)
    {
        (Codec codec, float[] rows, byte[] codes) = Prepare(settings);
        return () => codec.Encode(rows, codes, settings.Count("threads"));
    }

    public static Action Decode(Settings settings)
    {
        (Codec codec, float[] rows, byte[] codes) = Prepare(settings);
        codec.Encode(rows, codes, settings.Count("threads"));
        return () => codec.Decode(codes, rows, settings.Count("threads"));
    }

    /// <summary>
    /// The first stage alone: each thread scores every row for "count" queries, "repeats" times, and no row passes. Leaves the coarse
    /// bytes of a row in "bytes".
    /// </summary>
    public static unsafe Action Scan(Settings settings)
    {
        float[] rows = SearchCases.Read(settings, "base");
        RowSource source = RowSource.Of<float>(rows, settings.Count("d"));
        var index = new CodeIndex(MakeCodec(settings, source));
        index.Add(source);
        CodeLayout layout = index.Store.Book.Layout;
        File.WriteAllText(Path.Join(settings.Text("folder"), "bytes"), $"{layout.CoarseBytes}");
        (int count, int repeats) = (settings.Count("count"), settings.Count("repeats"));
        int length = CoarseTables.Groups(layout) * CoarseTables.GroupLength;
        return () => Parallel.For(0, settings.Count("threads"), _ =>
        {
            using var tables = new Scratch<byte>((long)count * length);
            CodeScanQuery* queries = stackalloc CodeScanQuery[count];
            CodeScanQuery** each = stackalloc CodeScanQuery*[count];
            for (int i = 0; i < count; i++)
            {
                fixed (float* query = rows)
                {
                    CoarseTables.Fill(layout, query, tables.Pointer + (i * length));
                }

                queries[i] = new CodeScanQuery { Tables = tables.Pointer + (i * length), BiasWeight = 1, Unit = 1 };
                queries[i].Candidates.Hold(float.MinValue);
                each[i] = queries + i;
            }

            using var scan = new CoarseScan(index.Store, Processor.Best, null);
            for (int repeat = 0; repeat < repeats; repeat++)
            {
                scan.Rows(0, each, count);
            }
        });
    }

    private static (Codec Codec, float[] Rows, byte[] Codes) Prepare(Settings settings)
    {
        float[] rows = SearchCases.Read(settings, "base");
        Codec codec = MakeCodec(settings, RowSource.Of<float>(rows, settings.Count("d")));
        return (codec, rows, new byte[rows.Length / codec.InputDimension * codec.Bytes]);
    }

    private static RowSource Source(Settings settings, string name) =>
        RowSource.Of<float>(SearchCases.Read(settings, name), settings.Count("d"));

    private static Codec MakeCodec(Settings settings, RowSource rows) => Codec.Learn(
        rows,
        settings.Has("bits") ? Codec.BytesFor(rows.Width, settings.Count("bits")) : settings.Count("bytes"),
        new CodecOptions
        {
            Metric = Enum.Parse<Metric>(settings.Text("metric"), ignoreCase: true),
            Codes = settings.Text("codes") == "default" ? null : Enum.Parse<CodeKind>(settings.Text("codes"), ignoreCase: true),
            Threads = settings.Count("threads"),
        });
}
