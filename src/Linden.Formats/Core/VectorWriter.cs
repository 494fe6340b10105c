using System.Numerics;

namespace Linden.Formats;

/// <summary>
/// Writes vectors in batches to a file that appears whole, at <see cref="Commit"/>, or not at all.
/// Pipes and devices get the rows as they come. For one thread at a time.
/// </summary>
/// <example><code>
/// using var writer = VectorWriter.Create("small.parquet", outputDimension: 2, new WriteOptions { IdColumn = "id" });
/// writer.Write&lt;float&gt;([0.1f, 0.2f, 0.3f, 0.4f], ["a", "b"]);
/// writer.Commit();
/// </code></example>
public abstract partial class VectorWriter : IDisposable
{
    private readonly OutputFile? file;
    private readonly long? promisedRows;
    private readonly bool takesIds;
    private object? given;
    private long rowsWritten;
    private bool closed, completed;

    private protected VectorWriter(OutputFile? file, int dimension, WriteOptions options)
    {
        (this.file, promisedRows, OutputDimension, Precision) = (file, options.Rows, dimension, options.Precision);
        (takesIds, NarrowType) = (options.IdColumn is not null, options.NarrowType);
    }

    /// <summary>The width of the vectors.</summary>
    public int OutputDimension { get; }

    /// <summary>The type of the numbers, which every row must have.</summary>
    public Precision Precision { get; }

    /// <summary>Sentences for a user on ids or names that the format could not hold as they came.</summary>
    public virtual IEnumerable<string> Notices => [];

    /// <summary>Whether threads may write batches at once and in any order. If not, write them one by one, in order.</summary>
    internal abstract bool TakesAnyOrder { get; }

    private protected NarrowType NarrowType { get; }

    /// <summary>The bytes of a number in a binary file.</summary>
    private protected int NumberSize => NarrowNumbers.Size(NarrowType, Precision);

    /// <summary>Appends rows.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>, as <see cref="Precision"/> says.</typeparam>
    /// <param name="rows">Finite numbers, row after row.</param>
    /// <param name="ids">One for each row if <see cref="WriteOptions.IdColumn"/> was given, and otherwise none.</param>
    /// <exception cref="ArgumentException">The numbers or the ids do not fit the file. Nothing is written.</exception>
    public void Write<T>(ReadOnlySpan<T> rows, ReadOnlySpan<string?> ids = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        RequireOpen();
        (int count, int spare) = Math.DivRem(rows.Length, OutputDimension);
        if (spare != 0)
        {
            throw new ArgumentException($"{rows.Length} numbers are not whole rows of {OutputDimension}.", nameof(rows));
        }

        if (ids.Length != (takesIds ? count : 0))
        {
            throw new ArgumentException(
                takesIds ? $"There are {ids.Length} ids for {count} rows." : "Ids need WriteOptions.IdColumn.", nameof(ids));
        }

        var batch = given as Batch<T> ?? (Batch<T>)(given = new Batch<T>());
        batch.Reset(rowsWritten, count, OutputDimension);
        rows.CopyTo(batch.Values);
        if (batch.FindNonFinite(0, count) is var (row, column, value))
        {
            throw new ArgumentException($"Row {row}, column {column} (counting from 0) is {value}.", nameof(rows));
        }

        batch.Side = takesIds ? PlainSideRows.OfTexts(ids) : null;
        Write(batch);
    }

    /// <summary>Completes the file and puts it in place.</summary>
    /// <exception cref="InvalidOperationException">The rows written are not <see cref="WriteOptions.Rows"/>.</exception>
    public void Commit() => CommitWith(null);

    /// <summary>Writes a batch at its <see cref="Batch{T}.FirstRow"/>.</summary>
    internal void Write<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Prepare(batch);
        WritePrepared(batch);
    }

    /// <summary>The part of writing that threads may always do at once, such as spelling out numbers.</summary>
    internal void Prepare<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (batch.InputDimension != OutputDimension || typeof(T) != (Precision == Precision.Float32 ? typeof(float) : typeof(double)))
        {
            throw new ArgumentException(
                $"The file takes rows of {OutputDimension} numbers of WriteOptions.Precision {Precision}.");
        }

        Encode(batch);
    }

    /// <summary>The rest of writing.</summary>
    internal void WritePrepared<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!TakesAnyOrder && batch.FirstRow != rowsWritten)
        {
            throw new ArgumentException($"Row {rowsWritten} comes next, not row {batch.FirstRow}.", nameof(batch));
        }

        WriteRows(batch);
        Interlocked.Add(ref rowsWritten, batch.Rows);
    }

    /// <summary>Closes the file, and discards it unless it was committed.</summary>
    public void Dispose()
    {
        CloseOnce();
        file?.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Puts this file and its companion in place, both or neither, and returns the number of rows.</summary>
    internal long CommitWith(OutputFile? companion)
    {
        Complete();
        PutInPlace(companion);
        return rowsWritten;
    }

    /// <summary>Completes and closes the file, and leaves it to be committed with others.</summary>
    internal OutputFile Seal()
    {
        Complete();
        CloseOnce();
        file!.Seal();
        return file;
    }

    private protected virtual void PutInPlace(OutputFile? companion) => file!.Commit(companion);

    private void CloseOnce()
    {
        if (!closed)
        {
            closed = true;
            Close();
        }
    }

    private void RequireOpen()
    {
        ObjectDisposedException.ThrowIf(closed, this);
        if (completed)
        {
            throw new InvalidOperationException("The file has been committed.");
        }
    }

    private void Complete()
    {
        RequireOpen();
        if (promisedRows is { } promised && promised != rowsWritten)
        {
            throw new InvalidOperationException($"{rowsWritten} rows were written, of {promised} promised.");
        }

        completed = true;
        Finish(rowsWritten);
    }

    /// <summary>Releases what the writer holds beside its file, whether or not it finished. It must write nothing more.</summary>
    private protected virtual void Close()
    {
    }

    /// <summary>Leaves in <see cref="Batch{T}.State"/> what <see cref="WriteRows"/> needs, on any thread.</summary>
    private protected virtual void Encode<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
    }

    private protected abstract void WriteRows<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T>;

    private protected abstract void Finish(long rows);
}
