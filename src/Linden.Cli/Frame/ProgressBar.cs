using System.Diagnostics;
using System.Runtime.CompilerServices;
using Linden.Formats;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace Linden.Cli;

/// <summary>Shows a job's stage, its rate and the time left on standard error, once the job turns out to be long.</summary>
internal sealed class ProgressBar : IProgress<JobProgress>, IDisposable
{
    private const int DelayMilliseconds = 700, RefreshMilliseconds = 100;
    private const string NewLineAndShowCursor = "\n\e[?25h";

    private readonly ManualResetEventSlim finished = new();
    private readonly Stopwatch clock = new();
    private readonly Thread painter;
    private readonly List<string> lines = [];
    private volatile JobProgress? latest;
    private bool isPainting;

    private ProgressBar()
    {
        painter = new Thread(() =>
        {
            if (!finished.Wait(DelayMilliseconds) && latest is not null)
            {
                Paint();
            }
        });
        painter.Start();
    }

    public static ProgressBar? IfVisible() =>
        Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb" ? null : new ProgressBar();

    public void Report(JobProgress value)
    {
        if (value.Done == 0)
        {
            clock.Restart();
        }

        latest = value;
    }

    /// <summary>Takes a line to print above the bar, unless no bar is shown.</summary>
    public bool TryWriteAbove(string line)
    {
        lock (lines)
        {
            if (isPainting)
            {
                lines.Add(line);
            }

            return isPainting;
        }
    }

    public void Dispose()
    {
        finished.Set();
        painter.Join();
    }

    // Kept out of line, so that Spectre.Console is loaded only when a bar is drawn.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Paint()
    {
        // Spectre would go by standard output, which may be a pipe while standard error is a terminal.
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Ansi = OperatingSystem.IsWindows() ? AnsiSupport.Detect : AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        Interruption.TerminalReset = NewLineAndShowCursor;
        Flush(keepPainting: true);
        console.Progress()
            .AutoClear(true)
            .AutoRefresh(false)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn { Width = 24 }, new TextColumn(Pace))
            .Start(context =>
            {
                ProgressTask task = context.AddTask(latest!.Activity, maxValue: 1);
                do
                {
                    Flush(keepPainting: true);
                    JobProgress now = latest!;
                    (task.Description, task.IsIndeterminate) = (now.Activity, now.Total is null);
                    task.Value = now.Total > 0 ? (double)now.Done / now.Total.Value : 0;
                    context.Refresh();
                }
                while (!finished.Wait(RefreshMilliseconds));
            });
        Flush(keepPainting: false);
        Interruption.TerminalReset = "";

        void Flush(bool keepPainting)
        {
            lock (lines)
            {
                lines.ForEach(console.WriteLine);
                lines.Clear();
                isPainting = keepPainting;
            }
        }
    }

    private string Pace()
    {
        JobProgress now = latest!;
        (long count, long? total, string unit, string? status) = (now.Done, now.Total, now.Unit, now.Status);
        double rate = count / clock.Elapsed.TotalSeconds;
        if (count == 0 || total is not { } all)
        {
            string pace = status ?? $"{rate:N0} {unit}s/s";
            return count == 0 ? $"{clock.Elapsed.TotalSeconds:0} s" : $"{count:N0} {unit}{(count == 1 ? "" : "s")}, {pace}";
        }

        long seconds = (long)Math.Ceiling((all - count) / rate);
        return $"{Math.Floor(100.0 * count / all)}%, {rate:N0} {unit}s/s, {seconds / 60}:{seconds % 60:00} left";
    }

    private sealed class TextColumn(Func<string> text) : ProgressColumn
    {
        public override IRenderable Render(RenderOptions options, ProgressTask task, TimeSpan deltaTime) => new Text(text());
    }
}
