namespace Linden.Formats;

/// <summary>What a finished job did, as the command prints it.</summary>
public class JobResult
{
    private readonly Action<JsonFields> fields;
    private readonly Func<IEnumerable<string>> summary;

    internal JobResult(Job job, Action<JsonFields> fields, Func<IEnumerable<string>> summary) =>
        (Notices, this.fields, this.summary) = (job.Notices, fields, summary);

    /// <summary>Sentences on what was skipped, left out or doubtful.</summary>
    public IReadOnlyList<string> Notices { get; }

    /// <summary>What was done and what it means, in a few lines.</summary>
    public string Summary => Wording.Lines(summary);

    /// <summary>False if the job was asked to check a tolerance, and that did not hold.</summary>
    public bool Holds { get; internal init; } = true;

    /// <summary>The object that the command prints under <c>--json</c>.</summary>
    public string ToJson() => JsonFields.Text(fields);
}

/// <summary>A finished job that made or measured something.</summary>
/// <typeparam name="T">What that is.</typeparam>
public sealed class JobResult<T> : JobResult
{
    internal JobResult(Job job, T value, Action<JsonFields> fields, Func<IEnumerable<string>> summary)
        : base(job, fields, summary) => Value = value;

    /// <summary>What the job made or measured.</summary>
    public T Value { get; }
}
