using System.Numerics;
using System.Runtime.ExceptionServices;

namespace Linden.Formats;

/// <summary>One pass over a file by several threads, which claim batches in turns and do all the rest at once.</summary>
/// <param name="reader">The file.</param>
/// <param name="claim">Assigns the reader's next rows to a batch.</param>
/// <param name="advance">Is told of the rows done.</param>
internal sealed class BatchPass<T>(VectorReader reader, Func<Batch<T>, bool> claim, Action<long>? advance = null)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Lock claiming = new();
    private readonly object turn = new();
    private long rowsDone;
    private long rowsInOrder;
    private long failedRow;
    private volatile ExceptionDispatchInfo? failure;

    /// <summary>Gives every batch, decoded, to an action that each worker makes for itself. Returns the number of rows.</summary>
    public long Run(int workers, Func<Action<Batch<T>>> makeAction)
    {
        DedicatedThreads.Run(workers, () => Work(makeAction()));
        failure?.Throw();
        return rowsDone;
    }

    /// <summary>Acts on a batch once all earlier ones have had their turn; never, if the pass has failed.</summary>
    public void InOrder(Batch<T> batch, Action<Batch<T>> action)
    {
        lock (turn)
        {
            while (failure is null && rowsInOrder != batch.FirstRow)
            {
                Monitor.Wait(turn);
            }

            if (failure is null)
            {
                action(batch);
                rowsInOrder += batch.Rows;
                Monitor.PulseAll(turn);
            }
        }
    }

    /// <summary>Writes a batch at once if the writer takes any order, and otherwise in its turn.</summary>
    public void Write(Batch<T> batch, VectorWriter writer)
    {
        writer.Prepare(batch);
        if (writer.TakesAnyOrder)
        {
            writer.WritePrepared(batch);
        }
        else
        {
            InOrder(batch, writer.WritePrepared);
        }
    }

    private void Work(Action<Batch<T>> action)
    {
        var batch = new Batch<T>();
        while (Claim(batch))
        {
            try
            {
                reader.Decode(batch);
                action(batch);
                Interlocked.Add(ref rowsDone, batch.Rows);
                advance?.Invoke(batch.Rows);
            }
            catch (Exception error)
            {
                Fail(batch.FirstRow, error);
            }
        }
    }

    private bool Claim(Batch<T> batch)
    {
        lock (claiming)
        {
            try
            {
                return failure is null && claim(batch);
            }
            catch (Exception error)
            {
                Fail(long.MaxValue, error);
                return false;
            }
        }
    }

    // Batches already claimed run on, and the earliest fault wins, so the message does not depend on the threads.
    private void Fail(long row, Exception error)
    {
        lock (turn)
        {
            if (failure is null || row < failedRow)
            {
                (failedRow, failure) = (row, ExceptionDispatchInfo.Capture(error));
            }

            Monitor.PulseAll(turn);
        }
    }
}
