namespace Linden.Formats;

/// <summary>Threads of their own for work that blocks, on files or on each other, and so would starve a pool.</summary>
internal static class DedicatedThreads
{
    /// <summary>Runs work that does not throw on so many threads, this one among them, and waits for all.</summary>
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
