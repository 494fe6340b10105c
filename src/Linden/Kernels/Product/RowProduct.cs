namespace Linden;

/// <summary>
/// One row times a large matrix, which is bound by each core's path to the caches, so threads share the columns. The caller takes
/// pieces from the left and helpers from the right, so each core tends to meet the same ones again. The caller never waits for a
/// helper to start, and a warm call allocates nothing.
/// </summary>
internal sealed unsafe class RowProduct<T> : IThreadPoolWorkItem
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A smaller share of the matrix is done before a helper has woken.
    private const int BytesWorthAThread = 512 << 10;

    [ThreadStatic]
    private static RowProduct<T>? _ofThisThread;

    private PackedMatrix<T>? _matrix;
    private T* _row, _result;
    private int _unclaimed, _right, _unfinished, _queued;

    /// <summary>Gives the same bits as <see cref="MatrixProduct"/> does on one thread.</summary>
    public static void Multiply(T* row, PackedMatrix<T> matrix, T* result, int threads)
    {
        int pieces = Sizes.DivideUp(matrix.Columns, PieceColumns(matrix));
        long helpers = Math.Min(Math.Min(threads, pieces), (long)matrix.Depth * matrix.Columns * sizeof(T) / BytesWorthAThread) - 1;
        if (helpers <= 0)
        {
            MatrixProduct.Multiply(row, matrix.Depth, 1, matrix, result, matrix.Columns);
            return;
        }

        (_ofThisThread ??= new RowProduct<T>()).Share(row, matrix, result, pieces, helpers);
    }

    /// <summary>A helper that comes late finds nothing to claim, or joins this thread's next product.</summary>
    public void Execute()
    {
        Interlocked.Decrement(ref _queued);
        while (Claim())
        {
            Finish(Interlocked.Decrement(ref _right));
        }
    }

    private static int PieceColumns(PackedMatrix<T> matrix) => 2 * matrix.PanelWidth;

    private void Share(T* row, PackedMatrix<T> matrix, T* result, int pieces, long helpers)
    {
        _row = row;
        _result = result;
        (_matrix, _right, _unfinished) = (matrix, pieces, pieces);
        Volatile.Write(ref _unclaimed, pieces);
        for (long wanted = helpers - Volatile.Read(ref _queued); wanted > 0; wanted--)
        {
            Interlocked.Increment(ref _queued);
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        for (int left = 0; Claim(); left++)
        {
            Finish(left);
        }

        for (SpinWait wait = default; Volatile.Read(ref _unfinished) > 0;)
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }

        _matrix = null;
    }

    private bool Claim() => Interlocked.Decrement(ref _unclaimed) >= 0;

    private void Finish(int piece)
    {
        int width = PieceColumns(_matrix!), first = piece * width;
        MatrixProduct.MultiplyRow(_row, _matrix!, first, Math.Min(first + width, _matrix!.Columns), _result);
        Interlocked.Decrement(ref _unfinished);
    }
}
