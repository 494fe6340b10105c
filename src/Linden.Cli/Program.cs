using System.CommandLine;
using Linden.Cli;

// RootCommand would take its name from the assembly, which cannot be "linden" beside Linden.dll.
var root = new Command("linden", "Make high-dimensional vectors smaller, and keep their distances.")
{
    HelpWithExamples.Option(),
};

// One line a command, in the order that help lists them.
CommandEntry[] entries =
[
    new("advise", () => new AdviseCommand()),
    new("plan", () => new PlanCommand()),
    new("project", () => new ProjectCommand()),
    new("compress", () => new CompressCommand()),
    new("verify", () => new VerifyCommand()),
    new("fit", () => new FitCommand()),
    new("search", () => new SearchCommand()),
    new("restore", () => new RestoreCommand()),
    new("export", () => new ExportCommand()),
    new("info", () => new InfoCommand()),
];

// Building a command's options takes time, so the others are built only where help or an error may list them.
CommandEntry? named = args.Length > 0 ? Array.Find(entries, entry => entry.Name == args[0]) : null;
if (named is null)
{
    root.Add(new VersionOption());
}

foreach (CommandEntry entry in named is null ? entries : [named])
{
    root.Add(entry.Build());
}

return Runner.Run(root, args);

internal sealed record CommandEntry(string Name, Func<Command> Build);
