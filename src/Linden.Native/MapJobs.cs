using System.Numerics;
using System.Runtime.InteropServices;

namespace Linden.Native;

/// <summary>Makes maps and keeps them. A map's handle holds its recipe, so that what the command noted there survives.</summary>
internal static unsafe class MapJobs
{
    private const int EntriesAtOnce = 1 << 16;

    public static string Create(Request request)
    {
        var options = new ProjectionOptions { NonZeros = request.NonZeros, Threads = request.Threads };
        var map = Projection.Create(request.Method, request.Count("input_dim"), request.Count("dim"), request.Seed, options);
        return Kept(new Recipe(map), text: null);
    }

    public static string Load(Request request)
    {
        Recipe recipe = request.Has("path")
            ? Recipe.Load(request.Text("path"), request.Threads)
            : Recipe.FromJson(request.Text("text"), request.Threads);
        return Kept(recipe, recipe.ToJson());
    }

    public static string Fit(Request request, CallerRows rows)
    {
        var options = new FitOptions
        {
            Method = request.OptionalMethod,
            Refine = request.Flag("refine"),
            Seed = request.Seed,
            MaxRows = (int?)request.OptionalCount("max_rows", 2, int.MaxValue) ?? new FitOptions().MaxRows,
            Threads = request.Threads,
            CancellationToken = request.CancellationToken,
        };
        var recipe = new Recipe(Projection.Fit(rows.Source("X"), request.Number("eps"), options));
        return Kept(recipe, recipe.ToJson());
    }

    public static string FitNeighbours(Request request, CallerRows rows, CallerRows* queries)
    {
        var options = new NeighbourFitOptions
        {
            OutputDimension = (int?)request.OptionalCount("dim", most: int.MaxValue),
            Recall = request.Has("recall") ? request.Number("recall") : null,
            Metric = request.Has("metric") ? request.Metric : Metric.L2,
            Top = (int?)request.OptionalCount("top", most: int.MaxValue) ?? new NeighbourFitOptions().Top,
            Seed = request.Seed,
            Threads = request.Threads,
            CancellationToken = request.CancellationToken,
        };
        var recipe = new Recipe(Projection.FitNeighbours(rows.Source("X"), options, queries is null ? null : queries->Source("queries")));
        return Kept(recipe, recipe.ToJson());
    }

    public static string RecipeText(Request request) => Reply.Empty.With(("recipe", request.Object<Recipe>("map").ToJson()));

    public static string Save(Request request) => Reply.After(() => request.Object<Recipe>("map").Save(request.Text("path")));

    /// <summary>The same map with another output form, and int8's scale from a sample if there is one.</summary>
    public static string WithOutput(Request request, CallerRows* sample)
    {
        Recipe given = request.Object<Recipe>("map");
        var form = new OutputForm
        {
            Normalize = request.Flag("normalize"),
            NarrowType = request.Has("dtype") ? request.Choice("dtype", [NarrowType.Float16, NarrowType.Int8]) : NarrowType.None,
            Scale = request.Has("scale") ? request.Number("scale") : null,
        };
        Projection map = given.Projection.WithOutput(form, sample is null ? null : sample->Source("sample"), request.Threads);
        var recipe = new Recipe(map) { Input = given.Input, Plan = given.Plan };
        return Kept(recipe, recipe.ToJson());
    }

    /// <summary>Projects or restores rows, in slices whose numbers fit a span. Returns the number of values clipped.</summary>
    public static long Apply<T>(Projection map, CallerRows rows, T* result, bool restore, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long width = restore ? map.InputDimension : map.OutputDimension;
        long step = Math.Max(1, int.MaxValue / Math.Max(width, map.OutputDimension)), clipped = 0;
        for (long first = 0; first < rows.Count; first += step)
        {
            CallerRows slice = rows.Slice(first, step);
            var output = new Span<T>(result + (first * width), checked((int)(slice.Count * width)));
            if (restore)
            {
                map.Restore(slice.Source("Y"), output, threads);
            }
            else
            {
                clipped += map.ProjectNarrow(slice.Source("X"), output, threads);
            }
        }

        return clipped;
    }

    /// <summary>Lists the s non-zeros of each column of a sparse map, in room for d·s rows and as many values.</summary>
    public static string SparseColumns(Request request, long* places, double* values)
    {
        Projection map = request.Object<Recipe>("map").Projection.WithOutput(new OutputForm());
        (int height, int nonZeros) = (map.OutputDimension, map.NonZeros!.Value);
        int step = Math.Max(1, EntriesAtOnce / height);
        long[] starts = [.. Enumerable.Range(0, step + 1).Select(start => (long)start)];
        double[] ones = [.. Enumerable.Repeat(1.0, step)];
        var options = new ParallelOptions { CancellationToken = request.CancellationToken };
        Parallel.For(0, (map.InputDimension + step - 1) / step, options, () => new double[step * height], (block, _, images) =>
        {
            // A column of the matrix is the image of a coordinate axis.
            long first = block * step;
            int count = (int)Math.Min(step, map.InputDimension - first), at = -1;
            long[] axes = Array.ConvertAll(starts, start => first + start);
            var rows = new SparseRows<double>(starts.AsSpan(0, count + 1), axes.AsSpan(0, count), ones.AsSpan(0, count));
            map.Project(rows, images.AsSpan(0, count * height), threads: 1);
            for (long entry = first * nonZeros; entry < (first + count) * nonZeros; entry++)
            {
                at += 1 + MemoryMarshal.Cast<double, long>(images.AsSpan(at + 1)).IndexOfAnyExcept(0);
                places[entry] = at % height;
                values[entry] = images[at];
            }

            return images;
        }, _ => { });
        return Reply.Empty;
    }

    private static string Kept(Recipe recipe, string? text) =>
        recipe.Projection.ToJson().With(("recipe", text), ("handle", Handles.Keep(recipe)));
}
