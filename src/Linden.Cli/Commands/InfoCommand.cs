using System.CommandLine;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden info: what the other commands would take a file to be.</summary>
internal sealed class InfoCommand : LindenCommand
{
    private readonly Argument<string> file = new("FILE") { Description = "Vectors or a recipe; - for standard input." };
    private readonly InputOptions inputOptions = new();

    public InfoCommand()
        : base("info", "Say what a file of vectors or a recipe holds.")
    {
        Arguments.Add(file);
        AddOptions(inputOptions.All);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("See how a file will be read", "linden info vectors.npy"),
        ("Check a recipe, and see what it promises", "linden info small.npy.linden.json"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal, int threads)
    {
        string path = parsed.GetRequiredValue(file);
        if (path != FileIdentity.Standard && Directory.Exists(path))
        {
            using VectorReader shards = InputOptions.Open(path, inputOptions.Read(parsed, threads), terminal);
            Describe(shards, terminal, threads);
            return ExitStatus.Done;
        }

        using Source source = Source.Open(path);
        if (!RecipeFile.Recognises(source))
        {
            using VectorReader reader = Opener.Open(source, inputOptions.Read(parsed, threads));
            Describe(reader, terminal, threads);
        }
        else if (source.CanSeek)
        {
            Describe(path, RecipeFile.Load(path, terminal, threads), terminal);
        }
        else
        {
            throw source.Invalid("it is a recipe, which Linden reads only from a plain file.");
        }

        return ExitStatus.Done;
    }

    private static void Describe(VectorReader reader, Terminal terminal, int threads)
    {
        // A plain file's length has vouched for its header. Anything else shows whether it is whole only at its end.
        long rows = reader is { IsKnownComplete: true, Rows: { } stated } ? stated : ReadThrough(reader, terminal, threads);
        ReadingNotes.Report(reader, terminal);
        Source source = reader.Source;
        string packing = source.CompressionName switch { null => "", FileCompression.Gzip => ", gzipped", string name => $", in {name}" };
        long? storedBytes = reader is ShardReader ? null : source.StoredLength;
        terminal.Result(
            fields => fields
                .Add("rows", rows)
                .Add("dim", reader.InputDimension)
                .Add("format", reader.Format)
                .Add("dtype", reader.StoredType)
                .Add("sparse", reader.IsSparse)
                .Add("entries", reader.Entries)
                .Add("index_base", (long?)reader.IndexBase)
                .Add("gzip", source.CompressionName == FileCompression.Gzip)
                .Add("compression", source.CompressionName)
                .Add("bytes", storedBytes)
                .AddColumns(reader),
            () =>
            [
                $"{reader.Name}: {Wording.Count(rows, "vector")} of {Wording.Count(reader.InputDimension, "dimension")}"
                    + (reader.Entries is { } entries ? $", sparse, with {Wording.Count(entries, "non-zero")}." : "."),
                $"The format is {reader.Format}{packing}, holding {reader.StoredType}"
                    + (storedBytes is { } bytes ? $" ({Wording.Size(bytes)} on disk)." : "."),
                .. reader.Remarks,
            ]);
    }

    private static void Describe(string path, Recipe recipe, Terminal terminal)
    {
        Projection map = recipe.Projection;
        bool transposed = recipe.Input is { Transposed: true };
        terminal.Result(
            fields => RecipeFile.AddMap(fields.Add("rows", (long?)null).Add("format", "recipe"), map, recipe.Plan)
                .Add("transposed", transposed)
                .Add("index_base", (long?)recipe.Input?.IndexBase)
                .AddValues("vector_columns", recipe.Input?.Columns, fields.Writer.WriteStringValue),
            () =>
            [
                $"{path}: a recipe for a map from {Wording.Count(map.InputDimension, "dimension")} to {map.OutputDimension:N0}.",
                $"The method is {map.Method.Name()} ({RecipeFile.Parameters(map)})."
                    + (transposed ? " It takes a file's columns as the vectors." : "")
                    + (recipe.Input?.IndexBase is { } first ? $" Indices count from {first}." : ""),
                .. recipe.Input?.Columns is { } named
                    ? [$"It takes the vector from {Excerpt.List([.. named.Select(Excerpt.Quote)])}."]
                    : Array.Empty<string>(),
                .. RecipeFile.Standing(map, recipe.Plan, withScope: true),
            ]);
    }

    private static long ReadThrough(VectorReader reader, Terminal terminal, int threads)
    {
        using var bar = new ProgressBar(terminal, "Reading", reader.Rows, "row");
        BatchShape shape = BatchShape.For(reader, transform: null, sizeof(double), threads);
        return new BatchPass<double>(reader, batch => reader.ClaimAsStored(batch, shape.Rows), bar.Advance)
            .Run(shape.Workers, () => _ => { });
    }
}
