using System.CommandLine;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>The options of every command that writes vectors.</summary>
internal sealed class OutputOptions
{
    private readonly Option<string?> path =
        OptionTypes.Text("--output", "OUT", "The file to write, in the format of its extension; - for standard output.");

    private readonly Setting<Precision> precision =
        OptionTypes.Choice<Precision>("--dtype", "The type to work and write in; by default the smaller that holds the input.");

    private readonly Option<string?> format = OptionTypes.Text(
        "--output-format", "NAME", $"The output's format, if its name does not tell. One of: {FileFormats.Writable}.");

    private readonly Option<bool> keepFormulas = KeepFormulas();
    private FileFormat? settled;

    public OutputOptions()
    {
        path.Aliases.Add("-o");
        path.Required = true;
    }

    public Option[] All => [path, precision, format, keepFormulas];

    public static Option<bool> KeepFormulas() =>
        new("--keep-formulas") { Description = "In CSV, put no apostrophe before text that a spreadsheet would run as a formula." };

    /// <summary>"small.npy (float32, 1 MB)", once it is written.</summary>
    public static string Describe(string output, Precision precision)
    {
        string size = File.Exists(output) && !FileIdentity.IsStandardOutput(output) && !FileIdentity.IsSpecial(output)
            ? $", {Wording.Size(new FileInfo(FileIdentity.Resolve(output)).Length)}"
            : "";
        return $"{(output == FileIdentity.Standard ? "standard output" : output)} ({Wording.Name(precision)}{size})";
    }

    public string Path(ParseResult parsed) => parsed.GetValue(path)!;

    /// <summary>What the output must know of the input before its first row. A format that cannot serve is refused.</summary>
    public Prescan PrescanOf(ParseResult parsed, Destination destination, string input, ReadOptions reading)
    {
        string output = destination.Output;
        FileFormat chosen = Format(parsed, destination, input, reading);
        Destination.RequireNoBinaryOnTerminal(output, chosen.IsText);
        bool seeks = !FileIdentity.IsStandardOutput(output) && !FileIdentity.IsSpecial(output) && !FileNames.IsGzipName(output);
        return (chosen.StartsWithRows && (chosen.IsText || !seeks) ? Prescan.Rows : Prescan.None) | chosen.SideSupport switch
        {
            SideSupport.Typed => Prescan.SideNames | Prescan.SideKinds,
            SideSupport.Text => Prescan.SideNames,
            _ => Prescan.None,
        };
    }

    /// <summary>Starts the output, for the reader's rows and side columns, and by default in its precision.</summary>
    public VectorWriter Create(
        ParseResult parsed, Destination destination, VectorReader reader, int dimension, Precision? byDefault = null)
    {
        FileFormat chosen = Format(parsed, destination, reader.Format);
        var options = new WriteOptions
        {
            Format = chosen.Name,
            Rows = reader.Rows,
            Precision = parsed.GetValue(precision) ?? chosen.OnlyPrecision ?? byDefault ?? reader.Precision,
            KeepFormulas = parsed.GetValue(keepFormulas),
            Layout = reader.Layout,
            InputFormat = reader.Format,
        };
        return destination.IsFolder
            ? new ShardWriter(destination.Output, (ShardReader)reader, dimension, options)
            : VectorWriter.Create(destination.Output, dimension, options);
    }

    /// <summary>Says what the output could not hold as it came.</summary>
    public void Report(ParseResult parsed, Destination destination, VectorReader reader, VectorWriter writer, Terminal terminal)
    {
        TableLayout layout = destination.IsFolder ? Partition.LeftInFiles(reader.Layout) : reader.Layout;
        ReadingNotes.ReportLeftOut(layout, Format(parsed, destination, reader.Format), terminal);
        foreach (string notice in writer.Notices)
        {
            terminal.Notice(notice);
        }
    }

    private FileFormat Format(ParseResult parsed, Destination destination, string input, ReadOptions reading) => Format(
        parsed,
        destination,
        destination.IsFolder ? reading.Format ?? FileFormats.OfName(ShardFiles.In(input, null).Names[0])?.Name : null);

    // Shards without an ending do not show their format until they are open, so they become .npy.
    private FileFormat Format(ParseResult parsed, Destination destination, string? inputFormat) =>
        settled ??= destination.IsFolder && parsed.GetValue(format) is null
            ? FileFormats.ForShardsOf(inputFormat ?? "")
            : FileFormats.ForWriting(destination.Output, parsed.GetValue(format));
}
