using System.Diagnostics.CodeAnalysis;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>Where a command speaks: its result on standard output, and all else on standard error.</summary>
internal sealed class Terminal(bool json, bool quiet, int threads) : IDisposable
{
    private readonly ProgressBar? bar = quiet ? null : ProgressBar.IfVisible();

    // Set when standard output carries data, which moves the summary to standard error.
    private bool outputIsTaken;

    public bool PrintsJson => json;

    public bool PrintsResult => json || !quiet;

    /// <summary>Replaces control characters, so that text from a file cannot steer the terminal.</summary>
    public static string Printable(string text)
    {
        char[] characters = text.ToCharArray();
        for (int i = 0; i < characters.Length; i++)
        {
            if (char.IsControl(characters[i]) && characters[i] != '\n')
            {
                characters[i] = '?';
            }
        }

        return new string(characters);
    }

    /// <summary>Passes on an output's path, and notes whether it is standard output.</summary>
    [return: NotNullIfNotNull(nameof(path))]
    public string? Output(string? path)
    {
        outputIsTaken |= VectorFiles.IsStandardOutput(path);
        return outputIsTaken && json
            ? throw new ArgumentException("--json needs standard output to itself, so it cannot go with '-' as an output.")
            : path;
    }

    /// <summary>The options, with this run's threads, and with notices and progress sent here.</summary>
    public T Job<T>(T options)
        where T : JobOptions => (T)((JobOptions)options with { Threads = threads, Progress = bar, OnNotice = quiet ? null : Notice });

    /// <summary>Prints a job's result, and returns the exit status.</summary>
    public int Print(JobResult result)
    {
        Print(result.ToJson, () => result.Summary);
        return result.Holds ? ExitStatus.Done : ExitStatus.Violated;
    }

    /// <summary>Prints one object under --json, and else the summary unless --quiet.</summary>
    public void Print(Func<string> toJson, Func<string> summary)
    {
        Dispose();
        if (json)
        {
            Console.Out.Write(toJson());
        }
        else if (!quiet)
        {
            (outputIsTaken ? Console.Error : Console.Out).WriteLine(Printable(summary()).ReplaceLineEndings());
        }
    }

    public void Dispose() => bar?.Dispose();

    private void Notice(string message)
    {
        string line = $"linden: note: {Printable(message)}";
        if (bar?.TryWriteAbove(line) != true)
        {
            Console.Error.WriteLine(line);
        }
    }
}
