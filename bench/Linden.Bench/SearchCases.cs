using System.Runtime.InteropServices;

namespace Linden.Bench;

/// <summary>
/// Searches in the raw float32 files "base" and "queries" of a folder, or in sparse rows laid out as for <see cref="SparseCases"/>.
/// Searches use the index that was built last. A batch leaves its row numbers in "found".
/// </summary>
internal static class SearchCases
{
    private static SearchIndex? built;

    private static SearchIndex Index => built ?? throw new ArgumentException("No index has been built.");

    public static void Forget() => built = null;

    /// <summary>Tunes on the first "count" queries. Leaves the bytes of a row's code, and of its decoded levels, in "bytes".</summary>
    public static Action Build(Settings settings)
    {
        float[] rows = Read(settings, "base");
        SearchOptions options = Options(settings) with { SampleQueries = Queries(settings) };
        return () =>
        {
            built = SearchIndex.Build(rows, settings.Count("d"), options);
            int levels = built.Plan.Codes is { Levels: not null } codes ? DecodedLevels.RowLength(codes.Store.Book.Layout) : 0;
            File.WriteAllText(Path.Join(settings.Text("folder"), "bytes"), $"{built.Bytes ?? 0} {levels}");
        };
    }

    public static Action Batch(Settings settings)
    {
        float[] queries = Queries(settings);
        return () => WriteFound(Index.Search(queries, settings.Count("top"), settings.Count("threads")), settings);
    }

    public static Action OneAtATime(Settings settings)
    {
        float[][] queries = [.. Queries(settings).Chunk(settings.Count("d"))];
        (int top, int threads) = (settings.Count("top"), settings.Count("threads"));
        return () => Array.ForEach(queries, query => Index.Search(query, top, threads));
    }

    /// <summary>Searches a new index for its first "count" rows, "batch" of them at a time.</summary>
    public static Action Sparse(Settings settings)
    {
        (long[] starts, long[] columns, float[] values) = SparseCases.Read(settings);
        SearchIndex index = SearchIndex.Build(new SparseRows<float>(starts, columns, values), settings.Count("d"), Options(settings));
        (int count, int batch, int threads) = (settings.Count("count"), settings.Count("batch"), settings.Count("threads"));
        return () =>
        {
            for (int first = 0; first < count; first += batch)
            {
                long[] some = starts[first..(Math.Min(count, first + batch) + 1)];
                Range entries = (int)some[0]..(int)some[^1];
                var queries = new SparseRows<float>(Array.ConvertAll(some, start => start - some[0]), columns[entries], values[entries]);
                index.Search(queries, threads: threads);
            }
        };
    }

    public static void WriteFound(Neighbours found, Settings settings)
    {
        using FileStream file = File.Create(Path.Join(settings.Text("folder"), "found"), 1 << 20);
        for (int query = 0; query < found.Count; query++)
        {
            file.Write(MemoryMarshal.AsBytes(found.Indices(query)));
        }
    }

    public static float[] Read(Settings settings, string name) =>
        MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(Path.Join(settings.Text("folder"), name))).ToArray();

    private static float[] Queries(Settings settings) => Read(settings, "queries")[..(settings.Count("count") * settings.Count("d"))];

    private static SearchOptions Options(Settings settings) => new()
    {
        Metric = Enum.Parse<Metric>(settings.Text("metric"), ignoreCase: true),
        Recall = double.Parse(settings.Text("recall"), provider: null),
        Threads = settings.Count("threads"),
    };
}
