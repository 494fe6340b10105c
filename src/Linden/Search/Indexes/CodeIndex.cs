using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Linden;

/// <summary>
/// Rows as codes, with their ids: what a .linden file holds. It finds neighbours from the codes alone, so its distances are estimates.
/// Any number of threads may use it at once. A search sees the rows as they were when it began.
/// </summary>
/// <example>
/// <code>
/// using var index = new CodeIndex(Codec.Learn(rows, bytes: 104));
/// index.Add(rows);
/// index.Save("vectors.linden");
/// Neighbours found = index.Search(queries, top: 10);
/// </code>
/// </example>
public sealed unsafe partial class CodeIndex : IDisposable
{
    private const int BytesAtOnce = 8 << 20;

    private readonly Lock _changing = new();
    private CodeFile? _file;
    private readonly ConditionalWeakTable<CodeStore, WeakReference<DecodedLevels>> _levels = [];
    private volatile CodeStore _store;
    private CodeEvidence _evidence = CodeEvidence.None;

    // The header of each file as this index last read or wrote it, so that saving cannot undo another's append.
    private ConcurrentDictionary<string, CodeFileHeader> _seen = new();

    /// <summary>Makes an empty index.</summary>
    /// <param name="codec">What will code its rows.</param>
    public CodeIndex(Codec codec)
    {
        ArgumentNullException.ThrowIfNull(codec);
        (Codec, _store) = (codec, new CodeStore(codec.Book, [], null));
    }

    /// <summary>Takes over an open file.</summary>
    internal CodeIndex(CodeFile file, int threads)
    {
        try
        {
            (Codec, _file, _store, _evidence, Origin) = (new(file.Book), file, file.ReadRows(threads), file.Header.Evidence, file.Origin);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>What codes the rows.</summary>
    public Codec Codec { get; }

    /// <summary>The rows that have been added. They are numbered from 0, and a removed row keeps its number.</summary>
    public long Rows => _store.Rows;

    /// <summary>How many of them have been removed.</summary>
    public long RemovedRows => _store.RemovedRows;

    /// <summary>Whether the rows have ids of their own.</summary>
    public bool HasIds => _store.HasIds;

    /// <summary>
    /// For random codes, the ε that the rows keep as they were really coded: see <see cref="CodePlan"/>. It covers as many queries as
    /// there are rows, with 99% probability, unless the file was made for others. Null for learnt codes, and if it is not below 1.
    /// </summary>
    public double? Epsilon => Evidence.Epsilon(Codec.Book, Rows);

    /// <summary>Recall@10 from the codes alone, if it was measured when the file was made and no row has been added since.</summary>
    public double? Recall => Evidence is { Recall: not double.NaN } evidence && evidence.RecallRows == Rows ? evidence.Recall : null;

    /// <summary>For learnt codes, the rows that were coded far worse than the sample. If they are many, learn again.</summary>
    public long UnusualRows => Evidence.Errors.UnusualRows;

    internal CodeStore Store => _store;

    internal CodeOrigin Origin { get; init; } = CodeOrigin.Unknown;

    internal CodeEvidence Evidence
    {
        get
        {
            lock (_changing)
            {
                return _evidence;
            }
        }
    }

    /// <summary>
    /// Maps a .linden file into memory, and checks it against its checksums. Later changes to the index do not touch the file.
    /// </summary>
    /// <param name="path">A file that <see cref="Save"/> or the command wrote.</param>
    /// <param name="threads">The most threads to check with; 0 means one for each core.</param>
    /// <exception cref="InvalidDataException">The file is damaged, or comes from a newer version.</exception>
    public static CodeIndex Open(string path, int threads = 0)
    {
        var index = new CodeIndex(CodeFile.Open(path), threads);
        index._seen[Links.Resolve(path)] = index._file!.Header;
        return index;
    }

    /// <summary>Writes a .linden file, whole or not at all.</summary>
    /// <param name="path">The file, by convention NAME.linden.</param>
    /// <exception cref="IOException">The file was appended to since this index opened or saved it, or during this call.</exception>
    public void Save(string path)
    {
        string target = Links.Resolve(path);
        CodeFileHeader? seen = _seen.TryGetValue(target, out CodeFileHeader known) ? known : WritersLock.Peek(target);
        CodeFileHeader written = default;
        AtomicFile.Write(
            target,
            file => written = Write((position, bytes) =>
            {
                file.Position = position;
                file.Write(bytes);
            }),
            () => WritersLock.TakeToReplace(path, seen, onWait: null, CancellationToken.None));
        _seen[target] = written;
    }

    /// <summary>Codes rows and adds them, all or none.</summary>
    /// <param name="rows">Dense or sparse rows of the codec's width.</param>
    /// <param name="ids">An id for each row, if the index has ids. They need not be distinct.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">A row cannot be coded, or the ids do not go with the rows.</exception>
    public void Add(RowSource rows, IReadOnlyList<RowId>? ids = null, int threads = 0, CancellationToken cancellationToken = default)
    {
        RequireRows(Codec, rows, ids, threads);
        AddValid(rows, ids, threads, cancellationToken);
    }

    /// <summary>Removes the rows with some ids, and returns how many there were. Rows without ids go by their numbers.</summary>
    /// <param name="ids">The ids. One that no row has is passed over.</param>
    public long Remove(IEnumerable<RowId> ids)
    {
        lock (_changing)
        {
            using Lease lease = Hold();
            (ulong[] removed, long before) = (_store.Bits(_store.Removed), RemovedRows);
            foreach (int row in _store.RowsOf([.. ids]))
            {
                removed[row >> 6] |= 1ul << row;
            }

            _store = new CodeStore(Codec.Book, _store.Segments, removed);
            return RemovedRows - before;
        }
    }

    /// <summary>A row's id, or its number if the rows have none.</summary>
    /// <param name="row">The row's number, as <see cref="Neighbours.Indices"/> gives it.</param>
    public RowId IdOf(long row)
    {
        using Lease lease = Hold();
        return _store.IdOf(RequireRange(row, 1));
    }

    /// <summary>Whether a row has been removed.</summary>
    /// <param name="row">The row's number.</param>
    public bool IsRemoved(long row) => CodeStore.IsSet(_store.Removed, RequireRange(row, 1));

    /// <summary>Decodes consecutive rows, removed ones included.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="first">The first row's number.</param>
    /// <param name="rows">Room for a whole number of rows, which says how many to decode.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    public void Decode<T>(long first, Span<T> rows, int threads = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using Lease lease = Hold();
        (int width, int bytes) = (Codec.InputDimension, Codec.Bytes);
        int count = Spans.WholeRows(rows.Length, width), start = RequireRange(first, count), piece = Math.Max(1, BytesAtOnce / bytes);
        using var room = new Scratch<byte>((long)Math.Min(piece, count) * bytes);
        for (int done = 0; done < count; done += piece)
        {
            var codes = new Span<byte>(room.Pointer, Math.Min(piece, count - done) * bytes);
            _store.CopyCodes(start + done, codes);
            Codec.Decode(codes, rows.Slice(done * width, codes.Length / bytes * width), threads);
        }
    }

    /// <summary>Finds the nearest rows by the codes' estimates. A query's result does not depend on the others, or the threads.</summary>
    /// <param name="queries">Dense or sparse rows of the codec's width.</param>
    /// <param name="top">The neighbours to find for each.</param>
    /// <param name="only">The rows that may be returned; by default all.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public Neighbours Search(
        RowSource queries,
        int top = SearchOptions.DefaultTop,
        RowFilter? only = null,
        int threads = 0,
        CancellationToken cancellationToken = default)
    {
        RequireRows(Codec, queries, null, threads, "the queries");
        ArgumentOutOfRangeException.ThrowIfGreaterThan(queries.Rows, int.MaxValue);
        return Search(queries, 0, (int)queries.Rows, top, only, threads, _ => cancellationToken.ThrowIfCancellationRequested());
    }

    /// <summary>Unmaps the file, if there is one, once the calls that are under way have ended.</summary>
    public void Dispose() => _file?.Dispose();

    internal Neighbours Search(RowSource queries, long first, int count, int top, RowFilter? only, int threads, Action<long>? advance)
    {
        using Lease lease = Hold();
        CodeStore store = _store;
        var search = new CodeSearch(store, CodeSearch.SafeMargin) { Levels = LevelsFor(store, count, threads) };
        return (only is null ? search : search.Among(only.Bits(search.Store, search.Store.Rows, search.Store.RowsOf)))
            .Run(queries, first, count, top, threads, advance);
    }

    /// <summary>Adds rows that are known to be finite and of the right width.</summary>
    internal void AddValid(RowSource rows, IReadOnlyList<RowId>? ids, int threads, CancellationToken cancellationToken)
    {
        lock (_changing)
        {
            using Lease lease = Hold();
            CodeStore.RequireAddable(Rows, HasIds, rows.Rows, ids is not null);
            List<CodeSegment> segments = [.. _store.Segments];
            CodeErrors errors = Encode(Codec, rows, ids, threads, (codes, some) =>
            {
                cancellationToken.ThrowIfCancellationRequested();
                CodeStore.Extend(segments, Codec.Book.Layout, codes, some);
            });
            (_store, _evidence.Errors) = (new CodeStore(Codec.Book, [.. segments], _store.Removed), _evidence.Errors.With(errors));
        }
    }

    /// <summary>An index that starts as this one is now, or with another origin or store, and shares its file.</summary>
    internal CodeIndex Share(CodeOrigin? origin = null, CodeStore? store = null)
    {
        lock (_changing)
        {
            return new(Codec) { _file = _file, _store = store ?? _store, _evidence = _evidence, _seen = _seen, Origin = origin ?? Origin };
        }
    }

    /// <summary>Writes the index as a file's bytes.</summary>
    internal CodeFileHeader Write(WriteAt write)
    {
        using Lease lease = Hold();
        CodeStore store;
        CodeEvidence evidence;
        lock (_changing)
        {
            (store, evidence) = (_store, _evidence);
        }

        var writer = new CodeFileWriter(write, Codec.Book, Origin);
        int piece = Math.Max(1, BytesAtOnce / 8 / Codec.Bytes);
        for (int first = 0, count; first < store.Rows; first += count)
        {
            byte[] codes = new byte[(count = Math.Min(piece, store.Rows - first)) * Codec.Bytes];
            store.CopyCodes(first, codes);
            writer.Add(codes, store.HasIds ? [.. Enumerable.Range(first, count).Select(store.IdOf)] : []);
        }

        writer.Remove(store.Removed is null ? [] : [.. Enumerable.Range(0, store.Rows).Where(row => CodeStore.IsSet(store.Removed, row))]);
        return writer.Finish(evidence);
    }

    /// <summary>Keeps the file mapped until the result is disposed.</summary>
    internal Lease Hold() => new(_file?.Mapping);

    /// <summary>Encodes rows a piece at a time, and gives each piece's codes and ids to <paramref name="take"/>.</summary>
    private static CodeErrors Encode(
        Codec codec, RowSource rows, IReadOnlyList<RowId>? ids, int threads, Action<ReadOnlySpan<byte>, RowId[]?> take)
    {
        int piece = Sizes.RoundUp(Math.Max(1, BytesAtOnce / codec.Bytes), CodeChunk.PanelRows);
        using var room = new Scratch<byte>(Math.Min(piece, rows.Rows) * codec.Bytes);
        CodeErrors errors = default;
        for (long first = 0; first < rows.Rows; first += piece)
        {
            var codes = new Span<byte>(room.Pointer, (int)Math.Min(piece, rows.Rows - first) * codec.Bytes);
            errors = errors.With(codec.Encode(rows, first, codes, threads));
            take(codes, ids is null ? null : [.. Enumerable.Range((int)first, codes.Length / codec.Bytes).Select(row => ids[row])]);
        }

        return errors;
    }

    private static void RequireRows(Codec codec, RowSource rows, IReadOnlyList<RowId>? ids, int threads, string name = "the rows")
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (rows.Width != codec.InputDimension || (ids is not null && ids.Count != rows.Rows))
        {
            throw new ArgumentException(rows.Width != codec.InputDimension
                ? Invariant($"The codes are for {codec.InputDimension:N0} dimensions, but {name} have {rows.Width:N0}.")
                : Invariant($"There are {ids!.Count:N0} ids for {rows.Rows:N0} rows."));
        }

        rows.Validate(name, threads);
    }

    /// <summary>A large batch repays decoding every row once. That changes no result, and the table lasts until it is collected.</summary>
    private DecodedLevels? LevelsFor(CodeStore store, int queries, int threads)
    {
        const int MinQueries = 2048;
        if (!_levels.TryGetValue(store, out WeakReference<DecodedLevels>? kept) || !kept.TryGetTarget(out DecodedLevels? levels))
        {
            levels = queries >= MinQueries && DecodedLevels.Repays(store, queries) && DecodedLevels.IsSmall(store)
                ? new DecodedLevels(store, null, threads)
                : null;
            _levels.AddOrUpdate(store, new(levels!));
        }

        return levels;
    }

    private int RequireRange(long first, int count) => first >= 0 && first <= Rows - count
        ? (int)first
        : throw new ArgumentOutOfRangeException(nameof(first), Invariant($"Of {Rows:N0} rows, {count:N0} cannot start at row {first}."));

    /// <summary>A reference to a mapped file.</summary>
    internal readonly struct Lease : IDisposable
    {
        private readonly SafeHandle? _mapping;

        public Lease(SafeHandle? mapping)
        {
            bool added = false;
            (_mapping = mapping)?.DangerousAddRef(ref added);
        }

        public void Dispose() => _mapping?.DangerousRelease();
    }
}
