namespace Linden.Formats;

/// <summary>Each query's nearest rows among the shards so far. A row's id is kept with it, since its shard is then closed.</summary>
internal sealed class MergedNeighbours(long queries, int top, Metric metric)
{
    private readonly Entry[]?[] nearest = new Entry[queries][];
    private readonly Dictionary<long, Cell?> takenIds = [];

    /// <summary>Merges a shard's answer to consecutive queries. Shards must come in order, so that the lower row wins a tie.</summary>
    public void Add(long firstQuery, Neighbours found, CodeReader shard, long rowsBefore)
    {
        for (int query = 0; query < found.Count; query++)
        {
            Entry[] earlier = nearest[firstQuery + query] ?? [];
            var merged = new Entry[Math.Min(top, earlier.Length + found.Top)];
            ReadOnlySpan<long> rows = found.Indices(query);
            ReadOnlySpan<double> distances = found.Distances(query);
            for (int rank = 0, kept = 0, taken = 0; rank < merged.Length; rank++)
            {
                if (taken < rows.Length && (kept == earlier.Length || IsNearer(distances[taken], earlier[kept].Distance)))
                {
                    merged[rank] = new(rowsBefore + rows[taken], distances[taken], shard.IdOf(rows[taken]));
                    taken++;
                }
                else
                {
                    merged[rank] = earlier[kept++];
                }
            }

            nearest[firstQuery + query] = merged;
        }
    }

    /// <summary>The answer to consecutive queries. <see cref="IdOf"/> knows its rows until the next call.</summary>
    public Neighbours Take(long firstQuery, int count, int found)
    {
        var result = new Neighbours(count, found);
        takenIds.Clear();
        for (int query = 0; query < count; query++)
        {
            for (int rank = 0; rank < found; rank++)
            {
                Entry entry = nearest[firstQuery + query]![rank];
                result.Set(query, rank, entry.Row, entry.Distance);
                takenIds[entry.Row] = entry.Id;
            }
        }

        return result;
    }

    public Cell? IdOf(long row) => takenIds[row];

    private bool IsNearer(double distance, double other) => metric == Metric.Dot ? distance > other : distance < other;

    private readonly record struct Entry(long Row, double Distance, Cell? Id);
}
