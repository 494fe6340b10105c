using System.CommandLine;

namespace Linden.Cli;

/// <summary>What every command shares: --json, --quiet, --threads, and examples in its help.</summary>
internal abstract class LindenCommand : Command
{
    private const int MostThreads = 4096;

    private readonly Option<bool> json = new("--json") { Description = "Print the result as one JSON object." };
    private readonly Option<bool> quiet = new("--quiet", "-q") { Description = "Print no summary, notices or progress." };
    private readonly Setting<long> threads =
        OptionTypes.Count("--threads", "N", "Threads to use. [default: every core]", least: 0, most: MostThreads);

    protected LindenCommand(string name, string description)
        : base(name, description)
    {
        SetAction(parsed =>
        {
            using var terminal = new Terminal(parsed.GetValue(json), parsed.GetValue(quiet), (int)(parsed.GetValue(threads) ?? 0));
            return Run(parsed, terminal);
        });
    }

    /// <summary>Whole command lines, each with what it does.</summary>
    public abstract IReadOnlyList<(string Purpose, string Line)> Examples { get; }

    /// <summary>Adds the command's own options, and the common ones after them.</summary>
    protected void AddOptions(params Option[] own)
    {
        foreach (Option option in own)
        {
            Options.Add(option);
        }

        Options.Add(json);
        Options.Add(quiet);
        Options.Add(threads);
    }

    /// <summary>Does the work and returns an <see cref="ExitStatus"/>. To refuse, throw <see cref="ArgumentException"/>.</summary>
    protected abstract int Run(ParseResult parsed, Terminal terminal);
}
