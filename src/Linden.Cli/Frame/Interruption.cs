using System.Runtime.InteropServices;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>Ends the process cleanly on Ctrl-C and its kin, even while a thread waits on a pipe.</summary>
internal static class Interruption
{
    private const PosixSignal FileSizeLimitExceeded = (PosixSignal)25;

    // A registration lapses once it is collected.
    private static readonly List<PosixSignalRegistration> Registrations = [];

    /// <summary>What to write to standard error to leave the terminal as it was found.</summary>
    public static string TerminalReset { get; set; } = "";

    public static void Watch()
    {
        foreach (PosixSignal signal in new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT })
        {
            Registrations.Add(PosixSignalRegistration.Create(signal, Stop));
        }

        if (!OperatingSystem.IsWindows())
        {
            // The write then fails and is reported, where by default the process would die and leave its temporary file.
            Registrations.Add(PosixSignalRegistration.Create(FileSizeLimitExceeded, context => context.Cancel = true));
        }
    }

    private static void Stop(PosixSignalContext context)
    {
        context.Cancel = true;
        VectorFiles.AbandonAll();
        try
        {
            Console.Error.WriteLine($"{TerminalReset}linden: Interrupted.");
        }
        finally
        {
            Environment.Exit(ExitStatus.Interrupted);
        }
    }
}
