namespace Linden;

/// <content>Changing a .linden file in place.</content>
public sealed partial class CodeIndex
{
    /// <summary>
    /// Codes rows and adds them to a file, all or none, without reading its earlier rows. It waits for any other writer. An index that
    /// is open meanwhile keeps the rows that it had.
    /// </summary>
    /// <param name="path">A .linden file.</param>
    /// <param name="rows">Dense or sparse rows of its width.</param>
    /// <param name="ids">An id for each row, if the file has ids.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <param name="cancellationToken">Stops the wait or the work with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>The number of the first new row.</returns>
    /// <exception cref="ArgumentException">The rows or ids do not suit the file, or it would not keep the ε it was made for.</exception>
    public static long Append(
        string path, RowSource rows, IReadOnlyList<RowId>? ids = null, int threads = 0, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var file = new CodeAppender(path, onWait: null, cancellationToken);
        RequireRows(file.Codec, rows, ids, threads);
        CodeStore.RequireAddable(file.Header.Rows, file.HasIds, rows.Rows, ids is not null);
        if (file.Origin.HasIntegerIds && ids?.Any(id => id.Kind == RowId.TextKind) == true)
        {
            throw new ArgumentException($"The ids of {path} are whole numbers, so the new ones cannot be text.");
        }

        CodeErrors errors = Encode(file.Codec, rows, ids, threads, (codes, some) =>
        {
            cancellationToken.ThrowIfCancellationRequested();
            file.Writer.Add(codes, some);
        });
        file.Commit(file.Header.Evidence with { Errors = file.Header.Evidence.Errors.With(errors) });
        return file.Header.Rows;
    }

    /// <summary>
    /// Marks a file's rows with some ids as removed, all or none, and returns how many there were. Their codes stay in the file, and the
    /// other rows keep their numbers. It waits for any other writer.
    /// </summary>
    /// <param name="path">A .linden file.</param>
    /// <param name="ids">The ids, or the numbers of rows without ids. One that no row has is passed over.</param>
    /// <param name="cancellationToken">Stops the wait with an <see cref="OperationCanceledException"/>.</param>
    public static long RemoveFrom(string path, IEnumerable<RowId> ids, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(ids);
        HashSet<RowId> wanted = [.. ids];
        using var file = new CodeAppender(path, onWait: null, cancellationToken);
        int[] rows;
        using (CodeIndex index = Open(path))
        {
            rows = [.. index.Store.RowsOf(wanted).Where(row => !index.IsRemoved(row)).Order()];
        }

        file.Writer.Remove(rows);
        file.Commit(file.Header.Evidence);
        return rows.Length;
    }
}
