namespace Linden.Formats;

/// <summary>Runs blocking work on new threads, since it would starve the thread pool.</summary>
internal static class DedicatedThreads
{
    /// <summary>Runs the work once on each thread, the calling one included, and waits for all. The work must not throw.</summary>
    public static void Run(int threads, ThreadStart work)
    {
        var others = new Thread[threads - 1];
        for (int i = 0; i < others.Length; i++)
        {
            others[i] = new Thread(work) { IsBackground = true };
            others[i].Start();
        }

        work();
        Array.ForEach(others, thread => thread.Join());
    }
}
