using System.CommandLine;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>linden info: what the other commands would take a file to be.</summary>
internal sealed class InfoCommand : LindenCommand
{
    private readonly Argument<string> file = new("FILE") { Description = "Vectors, a .linden file or a recipe; - for standard input." };
    private readonly InputOptions inputOptions = new();

    public InfoCommand()
        : base("info", "Say what a file of vectors or codes, or a recipe, holds.")
    {
        Arguments.Add(file);
        AddOptions(inputOptions.All);
    }

    public override IReadOnlyList<(string Purpose, string Line)> Examples =>
    [
        ("See how a file will be read", "linden info vectors.npy"),
        ("Check a recipe, and see what it promises", "linden info small.npy.linden.json"),
    ];

    protected override int Run(ParseResult parsed, Terminal terminal) => terminal.Print(
        VectorFiles.Info(parsed.GetRequiredValue(file), terminal.Job(new JobOptions { Input = inputOptions.Read(parsed) })));
}
