namespace Linden.Formats;

/// <summary>
/// Whole jobs from file to file. Each does all that the command of its name does, and its outputs appear whole or not at all.
/// A path may be a folder of shards, or "-" for standard input or output.
/// </summary>
/// <remarks>
/// A job throws <see cref="ArgumentException"/> for options that cannot be served, <see cref="InvalidDataException"/> for a bad
/// file, and <see cref="IOException"/> if reading or writing fails. Messages name the command's options.
/// </remarks>
/// <example><code>
/// JobResult&lt;Recipe&gt; result = VectorFiles.Project("vectors.parquet", "small.parquet", new() { OutputDimension = 256 });
/// Console.WriteLine(result.Summary);
/// </code></example>
public static partial class VectorFiles
{
    /// <summary>The names that <see cref="ReadOptions.Format"/> takes.</summary>
    public static IReadOnlyList<string> ReadableFormats => FileFormats.Readable.Split(", ");

    /// <summary>The names that <see cref="OutputJobOptions.OutputFormat"/> takes.</summary>
    public static IReadOnlyList<string> WritableFormats => FileFormats.Writable.Split(", ");

    /// <summary>Whether a job takes a path for standard output.</summary>
    /// <param name="path">An output's path.</param>
    public static bool IsStandardOutput(string? path) => path is not null && FileIdentity.IsStandardOutput(path);

    /// <summary>Deletes every unfinished output, and lets no other start or finish. Only for a process that is about to exit.</summary>
    public static void AbandonAll() => TemporaryFiles.AbandonAll();

    /// <summary>Checks a file's rows and gives them by position: in place where the format allows, and otherwise from a copy.</summary>
    /// <param name="path">A file of vectors.</param>
    /// <param name="options">How to read it.</param>
    public static RowSource OpenRows(string path, JobOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var job = new Job(options ?? new());
        VectorReader reader = job.Open(path, job.Reading());
        try
        {
            FileRows rows = FileRows.Of(reader, job);
            rows.OwnsReader = true;
            ReadingNotes.Of(reader, job);
            return rows;
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    private static void RequireOneFromPipe(params string?[] paths)
    {
        if (paths.Count(path => path == FileIdentity.Standard) > 1)
        {
            throw new ArgumentException("Only one of the files can come from standard input.");
        }
    }

    /// <summary>The mathematics knows no file, so its refusals get the input's name here.</summary>
    private static T WithNameInErrors<T>(VectorReader reader, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException($"{reader.Name}: {error.Message}", error);
        }
    }
}
