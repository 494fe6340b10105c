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
