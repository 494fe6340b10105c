namespace Linden.Formats;

/// <summary>The vectors that a job writes: their format, what it must know of the input beforehand, and its writer.</summary>
internal sealed class VectorOutput
{
    private readonly Destination destination;
    private readonly VectorJobOptions options;
    private readonly FileFormat format;

    /// <summary>Refuses a format that cannot serve.</summary>
    public VectorOutput(Destination destination, string input, VectorJobOptions options)
    {
        (this.destination, this.options) = (destination, options);

        // Shards without an ending do not show their format until they are open, so they become .npy.
        format = destination.IsFolder && options.OutputFormat is null
            ? FileFormats.ForShardsOf(options.Input.Format ?? FileFormats.OfName(ShardFiles.In(input, null).Names[0])?.Name ?? "")
            : FileFormats.ForWriting(destination.Output, options.OutputFormat);
        Destination.RequireNoBinaryOnTerminal(destination.Output, format.IsText);
    }

    /// <summary>What the output must know of the input before its first row.</summary>
    public Prescan Prescan
    {
        get
        {
            string output = destination.Output;
            bool seeks = !FileIdentity.IsStandardOutput(output) && !FileIdentity.IsSpecial(output) && !FileNames.IsGzipName(output);
            return (format.StartsWithRows && (format.IsText || !seeks) ? Prescan.Rows : Prescan.None) | format.SideSupport switch
            {
                SideSupport.Typed => Prescan.SideNames | Prescan.SideKinds,
                SideSupport.Text => Prescan.SideNames,
                _ => Prescan.None,
            };
        }
    }

    /// <summary>The narrow type that the format implies, as .i8bin does.</summary>
    public NarrowType OwnNarrowType => format.OnlyNarrowType;

    /// <summary>"small.npy (float32, 1 MB)", once it is written.</summary>
    public static string Describe(string output, Precision precision) => Describe(output, Wording.Name(precision));

    public static string Describe(string output, string type)
    {
        string size = File.Exists(output) && !FileIdentity.IsStandardOutput(output) && !FileIdentity.IsSpecial(output)
            ? $", {Wording.Size(new FileInfo(FileIdentity.Resolve(output)).Length)}"
            : "";
        return $"{(output == FileIdentity.Standard ? "standard output" : output)} ({type}{size})";
    }

    public void RequireHolds(NarrowType type) => format.RequireHolds(type, destination.Output);

    /// <summary>The type to work in.</summary>
    public Precision PrecisionFor(VectorReader reader, Precision? byDefault, NarrowType narrow) =>
        options.Precision ?? (narrow == NarrowType.None ? format.OnlyPrecision : null) ?? byDefault ?? reader.Precision;

    /// <summary>Starts the output, for the reader's rows and side columns, and by default in its precision.</summary>
    public VectorWriter Create(
        VectorReader reader, int dimension, Precision? byDefault = null, IReadOnlyList<string>? dimensionNames = null,
        NarrowType narrow = NarrowType.None)
    {
        RequireHolds(narrow);
        var writing = new WriteOptions
        {
            Format = format.Name,
            Rows = reader.Rows,
            Precision = PrecisionFor(reader, byDefault, narrow),
            NarrowType = narrow,
            KeepFormulas = options.KeepFormulas,
            Layout = reader.Layout,
            DimensionNames = dimensionNames,
            InputFormat = reader.Format,
        };
        return destination.IsFolder
            ? new ShardWriter(destination.Output, (ShardReader)reader, dimension, writing)
            : VectorWriter.Create(destination.Output, dimension, writing);
    }

    /// <summary>Says what the output could not hold as it came.</summary>
    public void Report(VectorReader reader, VectorWriter writer, Job job)
    {
        ReadingNotes.ReportLeftOut(destination.IsFolder ? Partition.LeftInFiles(reader.Layout) : reader.Layout, format, job);
        job.Notice(writer.Notices);
    }
}
