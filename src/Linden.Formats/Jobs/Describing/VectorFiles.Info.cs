namespace Linden.Formats;

/// <content>Saying what a file holds.</content>
public static partial class VectorFiles
{
    /// <summary>Says what the other jobs would take a file of vectors, a .linden file or a recipe to be.</summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="options">How to read it.</param>
    public static JobResult Info(string path, JobOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var job = new Job(options ?? new());
        if (path != FileIdentity.Standard && Directory.Exists(path))
        {
            using VectorReader shards = job.Open(path, job.Reading());
            return Describe(path, shards, job);
        }

        using Source source = Source.Open(path);
        if (CodeReader.Recognises(source))
        {
            using CodeReader codes = CodeReader.Of(source, job);
            codes.RequireNoInputOptions(job.Reading());
            return DescribeCodes(codes, job);
        }

        if (RecipeFile.Recognises(source))
        {
            return source.CanSeek
                ? Describe(path, RecipeFile.Load(path, job), job)
                : throw source.Invalid("it is a recipe, which Linden reads only from a plain file.");
        }

        using VectorReader reader = Opener.Open(source, job.Reading());
        return Describe(path, reader, job);
    }

    private static JobResult Describe(string path, VectorReader reader, Job job)
    {
        // A plain file's length has vouched for its header. Anything else shows whether it is whole only at its end.
        bool recounts = reader is { LeavesOutEntries: true, Entries: not null };
        (long rows, long taken) = !recounts && reader is { IsKnownComplete: true, Rows: { } stated }
            ? (stated, 0)
            : ReadThrough(reader, job);
        long? entries = recounts ? taken : reader.Entries;
        ReadingNotes notes = ReadingNotes.Of(reader, job);
        (long width, int? indexBase) = (reader.InputDimension, reader.IndexBase);
        (string format, string type, bool sparse) = (reader.Format, reader.StoredType, reader.IsSparse);
        Source source = reader.Source;
        string packing = source.CompressionName switch { null => "", FileCompression.Gzip => ", gzipped", string name => $", in {name}" };
        OutputForm? form = RecipeFile.FormBeside(path, width, type);
        long? storedBytes = reader is ShardReader || Directory.Exists(path) ? null : source.StoredLength;
        return new(
            job,
            fields => notes.AddColumns(fields
                .Add("rows", rows)
                .Add("dim", width)
                .Add("format", format)
                .Add("dtype", type)
                .Add("normalize", form?.Normalize)
                .Add("scale", form?.Scale)
                .Add("sparse", sparse)
                .Add("entries", entries)
                .Add("index_base", (long?)indexBase)
                .Add("gzip", source.CompressionName == FileCompression.Gzip)
                .Add("compression", source.CompressionName)
                .Add("bytes", storedBytes)),
            () =>
            [
                $"{notes.Name}: {Wording.Count(rows, "vector")} of {Wording.Count(width, "dimension")}"
                    + (entries is { } count ? $", sparse, with {Wording.Count(count, "non-zero")}." : "."),
                $"The format is {format}{packing}, holding {type}"
                    + (storedBytes is { } bytes ? $" ({Wording.Size(bytes)} on disk)." : "."),
                .. form is null ? Array.Empty<string>() : [$"By the recipe beside it, its rows were {OutputWording.Steps(form)}."],
                .. notes.Remarks,
                NextCommand.Lines("see how small they can go", $"advise {NextCommand.Input(path, job.Reading())}"),
            ]);
    }

    private static JobResult DescribeCodes(CodeReader codes, Job job)
    {
        (CodeIndex index, Codec codec, long size) = (codes.Index, codes.Index.Codec, codes.Source.Length!.Value);
        (string name, string? idColumn, IReadOnlyList<string>? columns) = (codes.Name, codes.IdColumn, codes.Layout.NamedColumns);
        string[] remarks =
        [
            .. index.RemovedRows > 0 ? [$"Of those rows, {index.RemovedRows:N0} are removed."] : Array.Empty<string>(),
            .. index.UnusualRows > 0 ? [$"Rows unlike the sample, and so coded worse: {index.UnusualRows:N0}."] : Array.Empty<string>(),
            .. idColumn is not null ? [$"The rows have ids, under the name {Excerpt.Quote(idColumn)}."] : Array.Empty<string>(),
        ];
        return new(
            job,
            fields => index.AddFields(fields.Add("format", codes.Format))
                .Add("dim", (long)codec.InputDimension)
                .Add("file_bytes", size)
                .Add("id_column", idColumn)
                .AddValues("vector_columns", columns, fields.Writer.WriteStringValue),
            () =>
            [
                $"{name}: {Wording.Count(index.Rows, "vector")} of {Wording.Count(codec.InputDimension, "dimension")}, as "
                    + $"{Wording.Name(codec.Codes)} codes of {codec.Bytes:N0} bytes for {Wording.Name(codec.Metric)} "
                    + $"({Wording.Size(size)} in all). Its checksums hold.",
                CodeWording.Standing(index),
                .. remarks,
                NextCommand.Lines("search it", $"search {Wording.ShellWord(name)} queries.npy -o neighbours.csv"),
            ]);
    }

    private static JobResult Describe(string path, Recipe recipe, Job job)
    {
        Projection map = recipe.Projection;
        bool transposed = recipe.Input is { Transposed: true };
        return new(
            job,
            fields => RecipeFile.AddMap(fields.Add("rows", (long?)null).Add("format", "recipe"), map, recipe.Plan)
                .Add("transposed", transposed)
                .Add("index_base", (long?)recipe.Input?.IndexBase)
                .AddValues("vector_columns", recipe.Input?.Columns, fields.Writer.WriteStringValue),
            () =>
            [
                $"{path}: a recipe for a map from {Wording.Count(map.InputDimension, "dimension")} to {map.OutputDimension:N0}.",
                .. RecipeFile.Standing(map, recipe.Plan, withScope: true),
                NextCommand.SameMap(path),
                "",
                $"The method is {map.Method.Name()} ({RecipeFile.Parameters(map)})."
                    + (transposed ? " It takes a file's columns as the vectors." : "")
                    + (recipe.Input?.IndexBase is { } first ? $" Indices count from {first}." : ""),
                .. recipe.Input?.Columns is { } named
                    ? [$"It takes the vector from {Excerpt.List([.. named.Select(Excerpt.Quote)])}."]
                    : Array.Empty<string>(),
                .. RecipeFile.Rounding(map, recipe.Plan),
                .. OutputWording.Lines(map.Output, map.OutputDimension),
            ]);
    }

    /// <summary>Counts the rows, and a sparse file's entries in the dimensions that are taken.</summary>
    private static (long Rows, long Entries) ReadThrough(VectorReader reader, Job job)
    {
        Stage stage = job.Begin("Reading", reader.Rows, "row");
        BatchShape shape = BatchShape.For(reader, sizeof(double), job.Threads);
        long entries = 0;
        long rows = new BatchPass<double>(reader, batch => reader.ClaimAsStored(batch, shape.Rows), stage.Advance)
            .Run(shape.Workers, () => batch => Interlocked.Add(ref entries, reader.IsSparse ? batch.Sparse.Columns.Length : 0));
        return (rows, entries);
    }
}
