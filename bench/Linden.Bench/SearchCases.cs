using System.Runtime.InteropServices;

namespace Linden.Bench;

/// <summary>Searches in the raw float32 files "base" and "queries" of a folder. Each run leaves its row numbers in "found".</summary>
internal static class SearchCases
{
    public static Action BuildAndQuery(Settings settings)
    {
        (float[] rows, float[] queries) = (Read(settings, "base"), Read(settings, "queries"));
        return () => Find(Build(settings, rows, queries), queries, settings);
    }

    public static Action Query(Settings settings)
    {
        (float[] rows, float[] queries) = (Read(settings, "base"), Read(settings, "queries"));
        SearchIndex index = Build(settings, rows, queries);
        return () => Find(index, queries, settings);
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

    private static SearchIndex Build(Settings settings, float[] rows, float[] queries) =>
        SearchIndex.Build(rows, settings.Count("d"), new SearchOptions
        {
            Metric = Enum.Parse<Metric>(settings.Text("metric"), ignoreCase: true),
            Recall = double.Parse(settings.Text("recall"), provider: null),
            SampleQueries = queries,
            Threads = settings.Count("threads"),
        });

    private static void Find(SearchIndex index, float[] queries, Settings settings) =>
        WriteFound(index.Search(queries, threads: settings.Count("threads")), settings);
}
