namespace Linden.Formats;

/// <summary>Where neighbours go, and in what form.</summary>
internal sealed class NeighbourOutput
{
    private readonly string output;
    private readonly SearchFileOptions asked;
    private readonly FileFormat chosen;

    /// <summary>Refuses outputs that cannot serve, or that would replace an input.</summary>
    public NeighbourOutput(string output, SearchFileOptions asked, (string? Path, string Role)[] inputs)
    {
        foreach (string original in asked.Rerank)
        {
            inputs = [.. inputs, (original, "original")];
        }

        Destination.RequireSafe(output, "output", inputs);
        (this.output, this.asked, chosen) = (output, asked, FileFormats.ForWriting(output, asked.OutputFormat));
        if (!Serves(chosen))
        {
            string[] served = [.. FileFormats.All.Where(Serves).Select(format => format.Name)];
            throw new ArgumentException($"{output}: search writes {Wording.Either(served)}, not {chosen.Name}.");
        }

        Destination.RequireNoBinaryOnTerminal(output, chosen.IsText);
        if (asked.DistancesPath is { } other)
        {
            Destination.RequireSafe(other, "file of distances", [.. inputs, (output, "output")]);
            if (FileIdentity.IsStandardOutput(other) || FileFormats.ForWriting(other, null).IntegerSupport == IntegerSupport.Only)
            {
                throw new ArgumentException("--distances needs a file that holds fractions, such as distances.npy.");
            }
        }
    }

    public bool HasIds => IsTextTable(chosen);

    /// <summary>Ids keep their type where the output has types.</summary>
    public Prescan Prescan => chosen.SideSupport == SideSupport.Typed ? Prescan.SideKinds : Prescan.None;

    public NeighbourWriter Create(NamedRows among, NamedRows queries, long queryCount, int top, string distanceName)
    {
        var options = new WriteOptions { Rows = queryCount, Precision = Precision.Float64 };
        VectorWriter main = HasIds
            ? VectorWriter.Create(output, 1, options with
            {
                Format = chosen.Name,
                Rows = null,
                KeepFormulas = asked.KeepFormulas,
                Layout = NeighbourWriter.TableOf(among, queries),
                ScalarName = distanceName,
            })
            : VectorWriter.Create(output, top, options with { Format = chosen.Name, WholeNumbers = true });
        try
        {
            VectorWriter? second = asked.DistancesPath is { } other
                ? VectorWriter.Create(
                    other, top, options with { Precision = FileFormats.ForWriting(other, null).OnlyPrecision ?? options.Precision })
                : null;
            return new NeighbourWriter(main, HasIds, second, among, queries);
        }
        catch
        {
            main.Dispose();
            throw;
        }
    }

    private static bool IsTextTable(FileFormat format) => format is { IsText: true, SideSupport: SideSupport.Text or SideSupport.Typed };

    private static bool Serves(FileFormat format) => IsTextTable(format) || format.IntegerSupport != IntegerSupport.None;
}
