using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Linden.Fuzz;

/// <summary>Holds each use of an input to the rule: a result or a clear refusal, in little memory and time.</summary>
internal sealed partial class Judge
{
    // Samples are a few kilobytes. The project file caps the heap at 256 MB, and this caps what native libraries take.
    private const long MaxResidentBytes = 640 << 20;
    private const int MaxMessageLength = 2000, TickMilliseconds = 100;

    // A wait that never ends takes no processor time, so the watch's own ticks are counted too, more leniently.
    private const int TicksPerSecondAllowed = 4 * 1000 / TickMilliseconds;

    private static readonly int MaxSeconds = int.Parse(Environment.GetEnvironmentVariable("LINDEN_FUZZ_SECONDS") ?? "20", provider: null);

    private readonly string folder;
    private List<string> faults = [];
    private double deadline = double.PositiveInfinity;
    private int ticks;
    private Exception? exhaustion;

    /// <param name="folder">Where the files are, which a refusal must name.</param>
    public Judge(string folder)
    {
        this.folder = folder;

        // A reader may catch this and call it damage, but without a cap it would have had the memory.
        AppDomain.CurrentDomain.FirstChanceException += (_, thrown) => exhaustion ??= thrown.Exception as OutOfMemoryException;
        new Thread(Watch) { IsBackground = true }.Start();
    }

    // The processor's time, which a busy machine does not stretch.
    private static double Seconds => Environment.CpuUsage.TotalTime.TotalSeconds;

    /// <summary>How often each kind of use ended in a result.</summary>
    public SortedDictionary<string, int> Results { get; } = [];

    public static void Require(bool condition, string claim)
    {
        if (!condition)
        {
            throw new InvalidOperationException($"It is not so that {claim}.");
        }
    }

    /// <summary>Goes by the peak so far, so that memory which is freed again between two looks still counts.</summary>
    public static string? MemoryFault()
    {
        using Process self = Process.GetCurrentProcess();
        return self.PeakWorkingSet64 > MaxResidentBytes ? $"it takes over {MaxResidentBytes >> 20} MB" : null;
    }

    /// <summary>Runs all the uses of one input, and gives their faults.</summary>
    public bool Run(Func<bool> uses, out List<string> found)
    {
        faults = found = [];
        Volatile.Write(ref ticks, 0);
        Volatile.Write(ref deadline, Seconds + MaxSeconds);
        bool isRead = uses();
        Volatile.Write(ref deadline, double.PositiveInfinity);
        return isRead;
    }

    /// <summary>Returns whether one use ends in a result.</summary>
    /// <param name="what">Its name in the report.</param>
    /// <param name="use">The work.</param>
    /// <param name="hasOtherInputs">Whether it may refuse its other inputs or options, as not suiting this one.</param>
    public bool Try(string what, Action use, bool hasOtherInputs = false)
    {
        Exception? failure = exhaustion = null;
        try
        {
            use();
        }
        catch (Exception error)
        {
            failure = error;
        }

        if ((exhaustion ?? (failure is null || IsClear(failure, hasOtherInputs) ? null : failure)) is { } fault)
        {
            string message = fault.Message[..Math.Min(fault.Message.Length, 300)].ReplaceLineEndings(" ");
            IEnumerable<string> frames = (fault.StackTrace ?? "").Split('\n').Select(frame => frame.Split('(')[0].Trim());
            faults.Add($"{what}: {fault.GetType().Name}: {message} {string.Join(' ', frames.Where(IsNoRuntimeFrame).Take(3))}");
        }

        string kind = what.Split(' ')[0];
        Results[kind] = Results.GetValueOrDefault(kind) + (failure is null ? 1 : 0);
        return failure is null;
    }

    private static bool IsNoRuntimeFrame(string frame) => !frame.StartsWith("at System.", StringComparison.Ordinal);

    [GeneratedRegex(@"Object reference|outside the bounds|Index was out|range of valid values|\(Parameter '|Arithmetic operation|"
        + "divide by zero|given key|Sequence contains|too large or too small|Destination is too short|Exception of type|Unable to cast")]
    private static partial Regex RuntimeWording();

    private bool IsClear(Exception error, bool hasOtherInputs) =>
        error.Message.Length <= MaxMessageLength && !RuntimeWording().IsMatch(error.Message)
        && ((hasOtherInputs && error.GetType() == typeof(ArgumentException))
            || (error is InvalidDataException or NotSupportedException or FileNotFoundException
                && error.Message.Contains(folder, StringComparison.Ordinal)));

    private void Watch()
    {
        string? fault = null;
        while (fault is null)
        {
            Thread.Sleep(TickMilliseconds);
            double limit = Volatile.Read(ref deadline);
            fault = MemoryFault() ?? (Seconds > limit ? $"it runs for over {MaxSeconds} s"
                : double.IsFinite(limit) && Interlocked.Increment(ref ticks) > MaxSeconds * TicksPerSecondAllowed ? "it waits without end"
                : null);
        }

        Console.WriteLine($"FAULT {Path.Combine(folder, "in")}: {fault}");
        Environment.Exit(1);
    }
}
