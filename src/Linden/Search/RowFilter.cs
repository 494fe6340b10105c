using static System.FormattableString;

namespace Linden;

/// <summary>The rows that a search may return. It is immutable, and remembers its work for the index that it was last used with.</summary>
public sealed class RowFilter
{
    private readonly HashSet<RowId>? _ids;
    private readonly bool[]? _mask;
    private Tuple<WeakReference, ulong[]>? _last;

    private RowFilter(HashSet<RowId>? ids, bool[]? mask) => (_ids, _mask) = (ids, mask);

    /// <summary>Lets the rows with these ids pass. Rows without ids go by their numbers. An id that no row has is passed over.</summary>
    /// <param name="ids">The ids, in any order.</param>
    public static RowFilter FromIds(IEnumerable<RowId> ids) => new([.. ids], null);

    /// <summary>Lets the rows pass whose places hold true.</summary>
    /// <param name="mask">A value for each row of the index, removed ones included.</param>
    public static RowFilter FromMask(ReadOnlySpan<bool> mask) => new(null, [.. mask]);

    /// <summary>
    /// A bit for each row that passes, and a word to spare. <paramref name="owner"/> stands for the rows as they are now.
    /// </summary>
    internal ulong[] Bits(object owner, int rows, Func<HashSet<RowId>, IEnumerable<int>> rowsOf)
    {
        if (_last is var (known, kept) && known.Target == owner)
        {
            return kept;
        }

        if (_mask is not null && _mask.Length != rows)
        {
            throw new ArgumentException(Invariant($"The mask has {_mask.Length:N0} values, but there are {rows:N0} rows."));
        }

        ulong[] bits = new ulong[(rows >> 6) + 2];
        foreach (int row in _ids is null ? Enumerable.Range(0, rows).Where(row => _mask![row]) : rowsOf(_ids))
        {
            bits[row >> 6] |= 1ul << row;
        }

        _last = new(new WeakReference(owner), bits);
        return bits;
    }
}
