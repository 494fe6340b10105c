using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>
/// Takes entries in any order and gives them back by row, in a fixed amount of memory. What does not fit goes to a
/// temporary file in sorted runs, which are merged at the end; entries that came row by row make one run.
/// </summary>
internal sealed class EntryStore(Source source) : IDisposable
{
    private const int MaxInMemory = 1 << 19;
    private const int MinMergeBlock = 64;

    private readonly List<long> runStarts = [];
    private List<Entry> held = [];
    private bool heldInOrder = true;
    private long lastSpilledRow = long.MaxValue;
    private EntrySpool? spool;

    public long Count => spool?.Count ?? held.Count;

    public void Add(Entry entry)
    {
        if (entry.Value == 0)
        {
            return;
        }

        if (held.Count == MaxInMemory)
        {
            Spill();
        }

        heldInOrder &= held.Count == 0 || held[^1].Row <= entry.Row;
        held.Add(entry);
    }

    /// <summary>Ends the adding. From here on, threads may read at once.</summary>
    public void Seal()
    {
        if (spool is null)
        {
            SortHeld();
            return;
        }

        Spill();
        if (runStarts.Count > 1)
        {
            using EntrySpool runs = spool;
            spool = new EntrySpool(source);
            Merge(runs, spool);
        }

        held = [];
    }

    public void Read(long first, Span<Entry> entries)
    {
        if (spool is null)
        {
            CollectionsMarshal.AsSpan(held).Slice((int)first, entries.Length).CopyTo(entries);
        }
        else
        {
            spool.Read(first, entries);
        }
    }

    public long RowOf(long position)
    {
        Entry entry = default;
        Read(position, new Span<Entry>(ref entry));
        return entry.Row;
    }

    /// <summary>The first position, within the given bounds, that is not of an earlier row.</summary>
    public long StartOf(long row, long low, long high)
    {
        while (low < high)
        {
            long middle = low + ((high - low) / 2);
            (low, high) = RowOf(middle) < row ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public void Dispose() => spool?.Dispose();

    private void SortHeld()
    {
        if (!heldInOrder)
        {
            CollectionsMarshal.AsSpan(held).Sort();
        }

        heldInOrder = true;
    }

    private void Spill()
    {
        SortHeld();
        spool ??= new EntrySpool(source);
        if (runStarts.Count == 0 || held[0].Row < lastSpilledRow)
        {
            runStarts.Add(spool.Count);
        }

        lastSpilledRow = held[^1].Row;
        spool.Append(CollectionsMarshal.AsSpan(held));
        held.Clear();
    }

    private void Merge(EntrySpool runs, EntrySpool merged)
    {
        int block = Math.Max(MinMergeBlock, MaxInMemory / runStarts.Count);
        var heads = new PriorityQueue<IEnumerator<Entry>, long>();
        for (int i = 0; i < runStarts.Count; i++)
        {
            IEnumerator<Entry> run = Walk(runs, runStarts[i], i + 1 < runStarts.Count ? runStarts[i + 1] : runs.Count, block);
            run.MoveNext();
            heads.Enqueue(run, run.Current.Row);
        }

        while (heads.TryDequeue(out IEnumerator<Entry>? run, out _))
        {
            held.Add(run.Current);
            if (run.MoveNext())
            {
                heads.Enqueue(run, run.Current.Row);
            }

            if (held.Count == MaxInMemory || heads.Count == 0)
            {
                merged.Append(CollectionsMarshal.AsSpan(held));
                held.Clear();
            }
        }
    }

    private static IEnumerator<Entry> Walk(EntrySpool runs, long start, long end, int block)
    {
        var entries = new Entry[block];
        for (; start < end; start += block)
        {
            int count = (int)Math.Min(block, end - start);
            runs.Read(start, entries.AsSpan(0, count));
            for (int i = 0; i < count; i++)
            {
                yield return entries[i];
            }
        }
    }
}
