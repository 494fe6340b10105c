using System.Runtime.InteropServices;

namespace Linden.Bench;

/// <summary>Sparse rows, which the harness leaves in a folder as the three raw arrays of CSR.</summary>
internal static class SparseCases
{
    /// <summary>Making the map and projecting every row, into a buffer that already exists.</summary>
    public static Action CreateAndProject(Settings settings) => Prepare(settings).Work;

    /// <summary>The same, and then the result goes to the file "images" in the folder.</summary>
    public static Action SaveImages(Settings settings)
    {
        (Action work, float[] result) = Prepare(settings);
        return () =>
        {
            work();
            File.WriteAllBytes(Path.Join(settings.Text("folder"), "images"), MemoryMarshal.AsBytes(result.AsSpan()));
        };
    }

    public static (long[] Starts, long[] Columns, float[] Values) Read(Settings settings) =>
        (Read<long>(settings, "starts"), Read<long>(settings, "columns"), Read<float>(settings, "values"));

    private static (Action Work, float[] Result) Prepare(Settings settings)
    {
        (long[] starts, long[] columns, float[] values) = Read(settings);
        float[] result = new float[checked((starts.Length - 1) * settings.Count("k"))];
        int threads = settings.Count("threads");
        return (Work, result);

        void Work() => settings.CreateProjection().Project(new SparseRows<float>(starts, columns, values), result, threads);
    }

    private static T[] Read<T>(Settings settings, string name)
        where T : struct => MemoryMarshal.Cast<byte, T>(File.ReadAllBytes(Path.Join(settings.Text("folder"), name))).ToArray();
}
