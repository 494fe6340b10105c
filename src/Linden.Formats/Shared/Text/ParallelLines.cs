using System.Runtime.ExceptionServices;

namespace Linden.Formats;

/// <summary>One thread's part in <see cref="ParallelLines"/>.</summary>
internal interface IChunkParser
{
    /// <summary>Parses a chunk into this parser's own buffers, while other threads parse theirs.</summary>
    void Parse(LineChunk chunk);

    /// <summary>Hands over what was parsed. Chunks are handed over one at a time, in the file's order.</summary>
    void Commit();
}

/// <summary>Parses the rest of a file on several threads. The result, or the fault reported, does not depend on them.</summary>
internal sealed class ParallelLines(LineReader lines, Func<IChunkParser> makeParser)
{
    private const int ChunkBytes = 1 << 17;
    private const int ChunkLines = 1 << 13;

    // Reading is serial, so more threads would only hold more memory.
    private const int MaxThreads = 8;

    private readonly Lock claiming = new();
    private readonly object turn = new();
    private long claimed;
    private long committed;
    private volatile ExceptionDispatchInfo? failure;

    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    public void Run(int threads)
    {
        DedicatedThreads.Run(Math.Min(threads > 0 ? threads : Environment.ProcessorCount, MaxThreads), Work);
        failure?.Throw();
    }

    private static ExceptionDispatchInfo? Attempt(Action work)
    {
        try
        {
            work();
            return null;
        }
        catch (Exception error)
        {
            return ExceptionDispatchInfo.Capture(error);
        }
    }

    private void Work()
    {
        IChunkParser parser = makeParser();
        var chunk = new LineChunk(lines.Source);
        for (bool more = true; more && failure is null;)
        {
            long ticket;
            ExceptionDispatchInfo? fault;
            lock (claiming)
            {
                ticket = claimed++;
                fault = Attempt(() => more = lines.Claim(chunk, ChunkLines, ChunkBytes));
            }

            fault ??= Attempt(() => parser.Parse(chunk));
            lock (turn)
            {
                while (committed != ticket)
                {
                    Monitor.Wait(turn);
                }

                failure ??= fault ?? Attempt(parser.Commit);
                committed++;
                Monitor.PulseAll(turn);
            }
        }
    }
}
