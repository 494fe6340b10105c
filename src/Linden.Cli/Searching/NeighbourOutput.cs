using System.CommandLine;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>The options that say where neighbours go, and in what form.</summary>
internal sealed class NeighbourOutput
{
    private static readonly string[] Arrays = ["npy", "ivecs"], Tables = ["csv", "tsv", "jsonl", "json"];

    private readonly Option<string?> path = OptionTypes.Text(
        "--output", "OUT", "An array of row numbers (.npy, .ivecs), or a table of query, rank, id and distance (.csv, .jsonl).");

    private readonly Option<string?> distances =
        OptionTypes.Text("--distances", "FILE", "Also write the distances, as an array of the same shape.");

    private readonly Option<string?> format = OptionTypes.Text(
        "--output-format", "NAME", $"The output's format, if its name does not tell. One of: {string.Join(", ", [.. Arrays, .. Tables])}.");

    private readonly Option<bool> keepFormulas = OutputOptions.KeepFormulas();
    private FileFormat? chosen;

    public NeighbourOutput()
    {
        path.Aliases.Add("-o");
        path.Required = true;
    }

    public Option[] All => [path, distances, format, keepFormulas];

    public bool HasIds => Tables.Contains(chosen!.Name);

    /// <summary>Ids keep their type where the output has types.</summary>
    public Prescan Prescan => chosen!.SideSupport == SideSupport.Typed ? Prescan.SideKinds : Prescan.None;

    public string Path(ParseResult parsed) => parsed.GetValue(path)!;

    public string? DistancesPath(ParseResult parsed) => parsed.GetValue(distances);

    public void Validate(ParseResult parsed, (string? Path, string Role)[] inputs, Terminal terminal)
    {
        string output = Path(parsed);
        Destination.RequireSafe(output, "output", inputs, terminal);
        chosen = FileFormats.ForWriting(output, parsed.GetValue(format));
        if (!HasIds && !Arrays.Contains(chosen.Name))
        {
            throw new UsageException($"{output}: search writes {Wording.Either([.. Arrays, .. Tables])}, not {chosen.Name}.");
        }

        Destination.RequireNoBinaryOnTerminal(output, chosen.IsText);
        if (DistancesPath(parsed) is { } other)
        {
            Destination.RequireSafe(other, "file of distances", [.. inputs, (output, "output")], terminal);
            if (FileIdentity.IsStandardOutput(other) || FileFormats.ForWriting(other, null).Name == "ivecs")
            {
                throw new UsageException("--distances needs a file that holds fractions, such as distances.npy.");
            }
        }
    }

    public NeighbourWriter Create(ParseResult parsed, SearchInputs inputs, int top)
    {
        var options = new WriteOptions { Rows = inputs.Queries.Rows, Precision = Precision.Float64 };
        VectorWriter main = HasIds
            ? VectorWriter.Create(Path(parsed), 1, options with
            {
                Format = chosen!.Name,
                Rows = null,
                KeepFormulas = parsed.GetValue(keepFormulas),
                Layout = NeighbourWriter.TableOf(inputs),
                ScalarName = "distance",
            })
            : VectorWriter.Create(Path(parsed), top, options with { Format = chosen!.Name, WholeNumbers = true });
        try
        {
            VectorWriter? second = DistancesPath(parsed) is { } other
                ? VectorWriter.Create(
                    other, top, options with { Precision = FileFormats.ForWriting(other, null).OnlyPrecision ?? options.Precision })
                : null;
            return new NeighbourWriter(main, HasIds, second, inputs);
        }
        catch
        {
            main.Dispose();
            throw;
        }
    }
}
