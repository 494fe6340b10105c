using static System.FormattableString;

namespace Linden;

/// <summary>
/// The codes and ids of rows, by number. A store never changes: adding or removing gives a new one that shares its segments. A removed
/// row keeps its number, so that the others keep their places in the original.
/// </summary>
internal sealed unsafe class CodeStore
{
    public const int MaxRows = int.MaxValue - 1024;

    // A last segment with fewer rows is copied into the next, so that adding rows one by one leaves few segments.
    private const int SmallSegment = 1024;

    private readonly int[] _firstRows;
    private (float Unit, int[] Zeros, ulong[]? Closed)? _forScans;

    public CodeStore(CodeBook book, CodeSegment[] segments, ulong[]? removed)
    {
        (Book, Segments, Removed, _firstRows) = (book, segments, removed, new int[segments.Length + 1]);
        for (int i = 0; i < segments.Length; i++)
        {
            _firstRows[i + 1] = _firstRows[i] + segments[i].Count;
        }

        foreach (ulong word in removed ?? [])
        {
            RemovedRows += BitOperations.PopCount(word);
        }
    }

    public CodeBook Book { get; }

    public CodeSegment[] Segments { get; }

    /// <summary>A bit for each removed row, which may stop short of the last rows; or null.</summary>
    public ulong[]? Removed { get; }

    public int Rows => _firstRows[^1];

    public int RemovedRows { get; }

    public bool HasIds => Segments is [{ Ids: not null }, ..];

    /// <summary>A power of two near the typical row's length.</summary>
    public float Unit => ForScans.Unit;

    /// <summary>The rows that are marked as all zeros, which a scan cannot score.</summary>
    public int[] Zeros => ForScans.Zeros;

    /// <summary>A bit for each row that is removed or all zeros, as <see cref="CodeChunk.Excluded"/>; or null.</summary>
    public ulong[]? Closed => ForScans.Closed;

    private (float Unit, int[] Zeros, ulong[]? Closed) ForScans
    {
        get
        {
            lock (_firstRows)
            {
                return _forScans ??= Survey();
            }
        }
    }

    public static bool IsSet(ulong[]? bits, long row) =>
        bits is not null && row >> 6 < bits.Length && ((bits[row >> 6] >> (int)row) & 1) != 0;

    /// <summary>The rows that some ids name, among so many rows that go by their numbers.</summary>
    public static IEnumerable<int> RowsNumbered(HashSet<RowId> ids, long rows) =>
        ids.Where(id => id.AsNumber() is >= 0 and <= MaxRows and long row && row < rows && id == new RowId(row))
            .Select(id => (int)id.AsNumber()!.Value);

    /// <summary>Adds codes to a list of segments.</summary>
    public static void Extend(List<CodeSegment> segments, CodeLayout layout, ReadOnlySpan<byte> codes, RowId[]? ids)
    {
        if (segments is [.., { Count: < SmallSegment, Owner: not null } last] && codes.Length / layout.Bytes < SmallSegment)
        {
            byte[] both = [.. new byte[last.Count * layout.Bytes], .. codes];
            fixed (byte* to = both)
            {
                for (int row = 0; row < last.Count; row++)
                {
                    last.CopyCode(row, to + (row * layout.Bytes));
                }
            }

            segments[^1] =
                CodeSegment.Of(layout, both, ids is null ? null : [.. Enumerable.Range(0, last.Count).Select(last.Ids!), .. ids]);
            GC.KeepAlive(last);
        }
        else if (!codes.IsEmpty)
        {
            segments.Add(CodeSegment.Of(layout, codes, ids));
        }
    }

    /// <summary>Refuses more rows than fit, and rows that differ from the earlier ones in having ids.</summary>
    public static void RequireAddable(long rows, bool hasIds, long more, bool withIds)
    {
        if (rows + more > MaxRows || (rows > 0 && more > 0 && hasIds != withIds))
        {
            throw new ArgumentException(
                rows + more > MaxRows ? Invariant($"An index holds at most {MaxRows:N0} rows. Split the rows into shards.")
                : hasIds ? "The earlier rows have ids, so the new ones need them too."
                : "The earlier rows have no ids, so the new ones can have none.");
        }
    }

    /// <summary>A copy of some bits with room for every row, and a word to spare.</summary>
    public ulong[] Bits(ulong[]? start)
    {
        ulong[] bits = new ulong[(Rows >> 6) + 2];
        start?.CopyTo(bits, 0);
        return bits;
    }

    public int FirstRowOf(int segment) => _firstRows[segment];

    [MethodImpl(AggressiveInlining)]
    public CodeSegment Locate(int row, out int place)
    {
        (int low, int high) = (0, Segments.Length - 1);
        while (low < high)
        {
            int middle = (low + high + 1) >> 1;
            (low, high) = _firstRows[middle] <= row ? (middle, high) : (low, middle - 1);
        }

        place = row - _firstRows[low];
        return Segments[low];
    }

    /// <summary>A row's id, or its number if the rows have none.</summary>
    public RowId IdOf(int row) => Locate(row, out int place).Ids is { } ids ? ids(place) : new RowId(row);

    public void CopyCodes(int first, Span<byte> codes)
    {
        fixed (byte* to = codes)
        {
            for (int i = 0, bytes = Book.Layout.Bytes; i < codes.Length / bytes; i++)
            {
                Locate(first + i, out int place).CopyCode(place, to + (i * bytes));
            }
        }

        GC.KeepAlive(this);
    }

    /// <summary>The rows that have one of some ids, removed ones included, in no order.</summary>
    public IEnumerable<int> RowsOf(HashSet<RowId> ids) => HasIds
        ? Enumerable.Range(0, Rows).Where(row => ids.Contains(IdOf(row)))
        : RowsNumbered(ids, Rows);

    private (float, int[], ulong[]?) Survey()
    {
        const int Sampled = 101;
        var lengths = new List<float>();
        for (long i = 0; i < Math.Min(Sampled, Rows); i++)
        {
            lengths.Add(Locate((int)(i * Rows / Math.Min(Sampled, Rows)), out int place).ScanFactors(place).Length);
        }

        lengths.RemoveAll(length => !float.IsNormal(length));
        lengths.Sort();
        var zeros = new List<int>();
        for (int i = 0; i < Segments.Length && Book.MarksZeros; i++)
        {
            foreach (int place in Segments[i].Zeros)
            {
                zeros.Add(_firstRows[i] + place);
            }
        }

        ulong[]? closed = zeros.Count > 0 || Removed is not null ? Bits(Removed) : null;
        foreach (int row in zeros)
        {
            closed![row >> 6] |= 1ul << row;
        }

        return (lengths.Count == 0
            ? 1
            : MathF.ScaleB(1, Math.Clamp(MathF.ILogB(lengths[lengths.Count / 2]), -120, 120)), [.. zeros], closed);
    }
}
