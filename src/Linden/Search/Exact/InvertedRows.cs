using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace Linden;

/// <summary>An entry of a sparse row in a <see cref="SearchSpace"/>, listed under its column.</summary>
internal readonly record struct Posting(int Row, float Value);

/// <summary>A run of sparse rows, listed by column and numbered from the run's start.</summary>
internal sealed class InvertedRows
{
    private const int ChunkRows = 256;

    // While building, with room for the collections to double.
    private const int RowBytes = 40, EntryBytes = 32, ColumnBytes = 72;

    private readonly Dictionary<long, int> _lists = [];
    private int[] _starts = [];
    private Posting[] _postings = [];

    private InvertedRows(long first, int count) =>
        (First, Count, Floors, Ceilings, Squares) = (first, count, new float[Padded(count)], new float[count], new double[count]);

    public long First { get; }

    public int Count { get; }

    /// <summary>Each row's bias less its error bound, padded to whole vectors.</summary>
    public float[] Floors { get; }

    /// <summary>Each row's bias plus its error bound.</summary>
    public float[] Ceilings { get; }

    /// <summary>The placed rows' squared lengths; under L2, in the order of <see cref="ByLength"/>.</summary>
    public double[] Squares { get; }

    /// <summary>Under L2, the rows from the shortest to the longest.</summary>
    public int[]? ByLength { get; private set; }

    /// <summary>Arrays as long as <see cref="Floors"/> that hold only zeros, for searches to borrow.</summary>
    public ConcurrentQueue<float[]> Spare { get; } = new();

    /// <summary>Lists the rows from <paramref name="first"/> on, or returns null if that takes more bytes than there is room for.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static unsafe InvertedRows? Of(SearchSpace space, long first, long room)
    {
        long count = space.Rows.Rows - first;
        if (count > 1 << 30 || (room -= count * RowBytes) < 0)
        {
            return null;
        }

        var rows = new InvertedRows(first, (int)count);
        var entries = new List<(int List, Posting Posting)>();
        RowCursor cursor = RowCursor.Over(space.Rows, space.Metric);
        for (int start = 0; start < count; start += ChunkRows)
        {
            cursor.Read(first + start, (int)Math.Min(ChunkRows, count - start));
            long total = (long)entries.Count + cursor.Block.AllValues.Length;
            if (total > 1 << 30 || (total * EntryBytes) + ((long)rows._lists.Count * ColumnBytes) > room)
            {
                return null;
            }

            for (int i = 0, row = start; i < cursor.Block.Count; i++, row++)
            {
                Placement place = cursor.Place(i, space, null);
                (rows.Floors[row], rows.Squares[row]) = ((float)(place.Bias - place.ErrorBound), place.Square);
                rows.Ceilings[row] = MathF.BitIncrement((float)(place.Bias + place.ErrorBound));
                ReadOnlySpan<long> columns = cursor.Block.Columns(i);
                ReadOnlySpan<double> values = cursor.Block.Values(i);
                for (int entry = 0; entry < columns.Length; entry++)
                {
                    ref int list = ref CollectionsMarshal.GetValueRefOrAddDefault(rows._lists, columns[entry], out bool exists);
                    list = exists ? list : rows._lists.Count - 1;
                    entries.Add((list, new Posting(row, (float)(values[entry] * place.Factor))));
                }
            }
        }

        rows.Deal(CollectionsMarshal.AsSpan(entries));
        if (space.Metric == Metric.L2)
        {
            rows.ByLength = [.. Enumerable.Range(0, rows.Count)];
            Array.Sort(rows.Squares, rows.ByLength);
        }

        return rows;
    }

    public ReadOnlySpan<Posting> In(long column) =>
        _lists.TryGetValue(column, out int list) ? _postings.AsSpan(_starts[list].._starts[list + 1]) : [];

    private static int Padded(int count) => Sizes.RoundUp(count, Vector<float>.Count);

    [MethodImpl(AggressiveOptimization)]
    private void Deal(ReadOnlySpan<(int List, Posting Posting)> entries)
    {
        (_starts, _postings) = (new int[_lists.Count + 1], new Posting[entries.Length]);
        foreach ((int list, _) in entries)
        {
            _starts[list]++;
        }

        for (int list = 1; list < _starts.Length; list++)
        {
            _starts[list] += _starts[list - 1];
        }

        // Filling from the back turns each list's end into its start.
        for (int i = entries.Length - 1; i >= 0; i--)
        {
            _postings[--_starts[entries[i].List]] = entries[i].Posting;
        }
    }
}
