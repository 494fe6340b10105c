using System.Globalization;

namespace Linden.Formats;

/// <summary>
/// A running job's link to its caller: threads, notices, progress and cancellation. Until it is disposed the culture is
/// invariant, except in the caller's own callbacks.
/// </summary>
internal sealed class Job : IDisposable
{
    private readonly JobOptions options;
    private readonly CultureScope culture;

    public Job(JobOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        (this.options, Threads, culture) = (options, Workers.Resolve(options.Threads), CultureScope.Invariant());
    }

    public int Threads { get; }

    public CancellationToken CancellationToken => options.CancellationToken;

    public List<string> Notices { get; } = [];

    public void Notice(string message)
    {
        lock (Notices)
        {
            Notices.Add(message);
        }

        using var callers = new CultureScope(culture.Outer);
        options.OnNotice?.Invoke(message);
    }

    public void Notice(IEnumerable<string> messages)
    {
        foreach (string message in messages)
        {
            Notice(message);
        }
    }

    public Stage Begin(string activity, long? total, string unit)
    {
        var stage = new Stage(activity, total, unit, options, culture.Outer);
        stage.Advance(0);
        return stage;
    }

    /// <summary>How to read: as the options say, and where they are silent, as the recipe's own input was read.</summary>
    public ReadOptions Reading(Recipe? recipe = null) => options.Input with { Recipe = recipe, Threads = Threads };

    /// <summary>Opens a file, as a stage of its own: a sparse one is read through at this point.</summary>
    public VectorReader Open(string path, ReadOptions reading)
    {
        Begin("Reading", total: null, "step");
        return VectorReader.Open(path, reading);
    }

    public void Dispose() => culture.Dispose();
}

/// <summary>One stage of a job. Counting its work is also where a job notices cancellation.</summary>
internal sealed class Stage(string activity, long? total, string unit, JobOptions options, CultureInfo callersCulture)
{
    private readonly Lock reporting = new();
    private long done;

    public string? Status { get; set; }

    /// <summary>Counts finished work, from any thread.</summary>
    public void Advance(long amount)
    {
        options.CancellationToken.ThrowIfCancellationRequested();
        if (options.Progress is { } progress)
        {
            using var callers = new CultureScope(callersCulture);
            lock (reporting)
            {
                progress.Report(new(activity, done += amount, total, unit, Status));
            }
        }
    }
}
