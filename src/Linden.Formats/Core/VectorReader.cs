using System.Numerics;

namespace Linden.Formats;

/// <summary>Reads a file of vectors in batches, in any format that the command reads. For one thread at a time.</summary>
/// <remarks>Messages name the command's options. <see cref="ReadOptions"/> says which property stands for each.</remarks>
/// <example><code>
/// using var reader = VectorReader.Open("vectors.parquet");
/// var batch = new Batch&lt;float&gt;();
/// while (reader.Read(batch, 256))
/// {
///     Use(batch.Values, batch.GetId(0));
/// }
/// </code></example>
public abstract partial class VectorReader : IDisposable
{
    /// <summary>The most non-zeros in a batch of a sparse file, unless one row has more.</summary>
    internal const int BatchEntries = 1 << 15;

    /// <summary>The widest dense vector: one row must fit a buffer in every number type.</summary>
    internal const long MaxDenseDimension = 1 << 26;

    private protected const string TransposedRemark = "The file's columns are taken as the vectors.";

    private const int NumbersPerCount = 1 << 17;

    private bool released;

    private protected VectorReader(Source source, string format) => (Source, Format) = (source, format);

    /// <summary>The file's name, as messages give it.</summary>
    public string Name => Source.Name;

    /// <summary>The name of the file's format, such as "npy".</summary>
    public string Format { get; }

    /// <summary>The number of vectors, or null where only reading to the end tells.</summary>
    public abstract long? Rows { get; }

    /// <summary>The width of the vectors.</summary>
    public abstract long InputDimension { get; }

    /// <summary>The smaller type that suits the file's numbers.</summary>
    public abstract Precision Precision { get; }

    /// <summary>The name of the column that gives <see cref="Batch{T}.GetId"/>; null if the file has none.</summary>
    public string? IdColumn => Layout.IdColumn is { } id ? Layout.Side[id].Name : null;

    /// <summary>How the vectors are taken from this file, for a <see cref="Recipe"/> that reads later files alike.</summary>
    public RecipeInput RecipeInput =>
        new() { Columns = Layout.NamedColumns, ArrayName = Layout.ArrayName, IndexBase = IndexBase, Transposed = IsTransposed };

    /// <summary>The number of a text table's rows passed over so far for having nothing but delimiters.</summary>
    public virtual long EmptyRows => 0;

    /// <summary>The rows passed over so far under <see cref="ReadOptions.SkipBadRows"/>, counted in the file from 0.</summary>
    public virtual IReadOnlyList<long> SkippedRows => [];

    /// <summary>Whether the file lists only its non-zeros, so that <see cref="ReadAsStored"/> gives sparse batches.</summary>
    public virtual bool IsSparse => false;

    /// <summary>The number that the file gives its first column, where its format leaves that open.</summary>
    internal virtual int? IndexBase => null;

    /// <summary>The non-zero entries that a sparse file lists or implies.</summary>
    internal virtual long? Entries => null;

    /// <summary>Whether <see cref="Entries"/> also counts those of dimensions that are not taken.</summary>
    internal virtual bool LeavesOutEntries => false;

    internal Source Source { get; }

    /// <summary>Whether the file's columns are the vectors.</summary>
    internal bool IsTransposed { get; set; }

    /// <summary>The names of the vector's columns, and the side columns that each batch brings.</summary>
    internal virtual TableLayout Layout => TableLayout.Bare;

    /// <summary>The line, from 1, that was taken as a text table's header.</summary>
    internal virtual long? HeaderLine => null;

    /// <summary><see cref="SkippedRows"/>, unless the file's rows were the dimensions.</summary>
    internal virtual IReadOnlyList<long> SkippedVectors => SkippedRows;

    /// <summary>The file and line of the first of <see cref="EmptyRows"/>.</summary>
    internal virtual string? FirstEmptyRow => null;

    /// <summary>Why the first few of <see cref="SkippedRows"/> were passed over.</summary>
    internal virtual IReadOnlyList<string> SkipCauses => [];

    /// <summary>Whether the file is known to be whole without reading it through.</summary>
    internal virtual bool IsKnownComplete => Source.CanSeek && Rows is not null;

    /// <summary>The type of the numbers as stored, such as "uint8".</summary>
    internal abstract string StoredType { get; }

    /// <summary>Sentences for a user on what was guessed: the vector's columns, the header, the encoding.</summary>
    public abstract IEnumerable<string> Remarks { get; }

    /// <summary>Sentences for a user on the options that were given and had no effect on this file.</summary>
    public IReadOnlyList<string> Notices { get; internal set; } = [];

    /// <summary>The smallest batch that is efficient to read.</summary>
    internal virtual int EfficientRows => 1;

    /// <summary>The memory that a row takes in a batch, beside its values.</summary>
    internal virtual long StagedBytesPerRow => 0;

    /// <summary>Whether <see cref="ReadAt"/> works, and is cheap even for one row. <see cref="Rows"/> is then known.</summary>
    internal virtual bool ReadsByPosition => false;

    /// <summary>Whether the stored type has no NaN or infinity, so that there is no need to look for one.</summary>
    internal virtual bool IsSurelyFinite => false;

    /// <summary>False for a reader that hands each batch to the reader of one of its files.</summary>
    private protected virtual bool OwnsBatchState => true;

    /// <summary>Fills a batch with the next rows, dense and all finite, or returns false at the end.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>, whatever the file holds.</typeparam>
    /// <param name="batch">Its earlier rows are overwritten.</param>
    /// <param name="maxRows">The most rows to read. Any batch may have fewer.</param>
    /// <exception cref="InvalidDataException">A row is bad, or the file is damaged or too wide for dense rows.</exception>
    public bool Read<T>(Batch<T> batch, int maxRows)
        where T : unmanaged, IFloatingPointIeee754<T> => DecodeIf(Claim(batch, maxRows), batch);

    /// <summary>As <see cref="Read"/>, but a sparse file fills <see cref="Batch{T}.Sparse"/>, and may have any width.</summary>
    /// <inheritdoc cref="Read"/>
    public bool ReadAsStored<T>(Batch<T> batch, int maxRows)
        where T : unmanaged, IFloatingPointIeee754<T> => DecodeIf(ClaimAsStored(batch, maxRows), batch);

    /// <summary>Closes the file, and deletes any temporary copy.</summary>
    public void Dispose()
    {
        Release();
        Source.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The short, serial part of <see cref="Read"/>, which assigns the rows. Calls must not overlap.</summary>
    internal bool Claim<T>(Batch<T> batch, int maxRows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        TakeOver(batch, maxRows);
        return ClaimRows(batch, maxRows);
    }

    /// <summary>The same for <see cref="ReadAsStored"/>.</summary>
    internal bool ClaimAsStored<T>(Batch<T> batch, int maxRows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        TakeOver(batch, maxRows);
        return IsSparse ? ClaimSparseRows(batch, maxRows) : ClaimRows(batch, maxRows);
    }

    /// <summary>Fills a claimed batch with its numbers, all finite. Threads may decode different batches at once.</summary>
    internal void Decode<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        DecodeRows(batch);
        batch.IdColumn = Layout.IdColumn;
        int sound = batch.Rejected?.Keys.First() ?? batch.Rows;
        if ((NonFinite(batch, 0, sound) ?? batch.Rejected?[sound]) is { } fault)
        {
            throw SkippingReader.Suggest(fault);
        }
    }

    /// <summary>Ends this reader, and leaves its source open for another.</summary>
    internal void Release()
    {
        if (!released)
        {
            released = true;
            Close();
        }
    }

    /// <summary>Claims all that is left, and decodes no more than it must.</summary>
    internal long CountRows()
    {
        var batch = new Batch<double>();
        long rows = 0;
        while (ClaimAsStored(batch, (int)Math.Clamp(NumbersPerCount / (IsSparse ? 1 : InputDimension), 1, BatchEntries)))
        {
            rows += batch.Rows;
        }

        return rows;
    }

    /// <summary>As <see cref="Decode"/>, but leaves bad rows in the batch.</summary>
    internal void DecodeUnchecked<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T> => DecodeRows(batch);

    /// <summary>The fault of the first NaN or infinity in some rows of a batch, if there is one.</summary>
    internal InvalidDataException? NonFinite<T>(Batch<T> batch, int first, int count)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (batch.FindNonFinite(first, count) is not var (row, column, value))
        {
            return null;
        }

        string cause = T.IsNaN(value) ? "is NaN; every value must be a finite number"
            : typeof(T) == typeof(float) && Precision == Precision.Float64
                ? "is infinite or too large for float32; --dtype float64 takes every finite value"
                : "is infinite; every value must be a finite number";
        return Source.Invalid($"{Locate(row, column)} {cause}.");
    }

    internal string PlaceOf(long row, long column) => Locate(row, column);

    /// <summary>Fills a span with whole dense rows, unchecked, from any thread and whatever has been claimed.</summary>
    internal virtual void ReadAt<T>(long firstRow, Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T> => throw new NotSupportedException($"{Name} can only be read in batches.");

    private protected static string LocateInTable(long row, long column, bool transposed) =>
        $"row {(transposed ? column : row)}, column {(transposed ? row : column)} (counting from 0)";

    /// <summary>Releases what the reader holds beside its source.</summary>
    private protected virtual void Close()
    {
    }

    private protected virtual bool ClaimSparseRows<T>(Batch<T> batch, int maxRows)
        where T : unmanaged, IFloatingPointIeee754<T> => throw new NotSupportedException($"{Name} is not sparse.");

    private protected abstract bool ClaimRows<T>(Batch<T> batch, int maxRows)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>Fills the values and the side cells. A fault in one row goes to <see cref="Batch{T}.Reject"/>.</summary>
    private protected abstract void DecodeRows<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>Where a user finds a vector's coordinate in the file.</summary>
    private protected virtual string Locate(long row, long column) => LocateInTable(row, column, transposed: false);

    private bool DecodeIf<T>(bool claimed, Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (claimed)
        {
            Decode(batch);
        }

        return claimed;
    }

    // A format's state names its file in messages, so it must not pass from one file to another.
    private void TakeOver<T>(Batch<T> batch, int maxRows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ObjectDisposedException.ThrowIf(released, this);
        ArgumentNullException.ThrowIfNull(batch);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(maxRows);
        if (batch.StateOwner != Source && OwnsBatchState)
        {
            (batch.StateOwner, batch.State) = (Source, null);
        }
    }
}
