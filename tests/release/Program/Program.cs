// Written for the first release: never change it. Arguments are often untyped or named, since a new overload could break such calls.
using Linden;
using Linden.Formats;

const int Rows = 40, Width = 300;
float[] rows = [.. Enumerable.Range(0, Rows * Width).Select(i => MathF.Sin(i * i % 1009))];
double[] doubles = Array.ConvertAll(rows, value => (double)value);
var sparse = new SparseRows<float>([0, 2, 3, 4], [1, 250, 7, 9], [1, 2, 3, 4]);

Plan plan = Plan.ForEpsilon(points: Rows, inputDimension: Width, epsilon: 0.5);
Show(plan.Method, plan.OutputDimension, plan.Guarantee, plan.Reduces, plan.MinRatio);
Show(Plan.ForDimension(1000, 5000, 700, 0.05, ProjectionMethod.Sparse, Preserve.Angles, nonZeros: 60).Epsilon);

foreach (ProjectionMethod method in Enum.GetValues<ProjectionMethod>().Where(each => each < ProjectionMethod.Fitted))
{
    Projection each = Projection.Create(method, Width, 32, seed: 42, new() { Threads = 1 });
    double[] image = new double[32], back = new double[Width];
    each.Project(doubles.AsSpan(0, Width), image);
    each.Restore(image, back);
    Show(each.Method, each.Seed, each.NonZeros, image[5], back[7]);
}

Projection map = Projection.FromPlan(plan, seed: 7);
float[] small = new float[Rows * map.OutputDimension], few = new float[3 * map.OutputDimension];
map.Project(rows, small, threads: 2);
map.Project(sparse, few);
new Recipe(map) { Plan = plan, Input = new() { Transposed = true } }.Save("map.json");
Show(Recipe.FromJson(Recipe.Load("map.json").ToJson()).Input.Transposed, Projection.Load("map.json").OutputDimension);

Verification check = Verification.Of<float>(rows, Width, small, map.OutputDimension, new() { Epsilon = 0.5 });
(long first, long second, _, _, _) = check.MostShrunk[0];
Show(check.Pairs, check.Violations, check.Epsilon, first, second);
Show(Verification.Of(sparse, Width, few, map.OutputDimension, null).Pairs);
Show(Projection.Fit<float>(rows, Width, 0.3, new() { Seed = 1 }).Evidence!.Checked.Epsilon <= 0.3);
Show(Projection.Fit(sparse, Width, epsilon: 0.3).Method);

Neighbours found = SearchIndex.Build(rows, Width, new() { Metric = Metric.Cosine, Exact = true }).Search(rows.AsSpan(0, Width), top: 3);
Show(found.Count, found.Top, found.Indices(0)[1], found.Distances(0)[1]);
Show(SearchIndex.Build(doubles, Width).Search(doubles).Indices(9)[0]);
Show(SearchIndex.Build(rows, Width, new SearchOptions { Projection = map, SampleQueries = rows }).Search(rows, 1, 1).Indices(4)[0]);
Show(SearchIndex.Build(sparse, Width, null).Search(sparse, 1).Indices(2)[0]);
Show(Inequalities.ChiSquared(200, 0.3), Sphere.LogArea(10), Rotations.Sample(3, seed: 1)[4]);

using (var writer = VectorWriter.Create("rows.csv", Width, new() { IdColumn = "name" }))
{
    writer.Write<float>(rows.AsSpan(0, 2 * Width), ["a", "b"]);
    writer.Commit();
}

using (var reader = VectorReader.Open("rows.csv", new() { SkipBadRows = true }))
{
    var batch = new Batch<float>();
    Show(reader.Read(batch, maxRows: 10), reader.Format, reader.IdColumn, batch.Rows, batch.GetId(1), batch.Values[Width] == rows[Width]);
}

Show(Thrown(() => map.Project(rows.AsSpan(1), small)), Thrown(() => Recipe.FromJson("{}")), Thrown(() => VectorReader.Open("absent.npy")));
Console.WriteLine("done");

static void Show(params object?[] values) =>
    Console.WriteLine(string.Join(' ', values.Select(value => value is double number ? $"{number:G4}" : $"{value}")));

static string Thrown(Action action)
{
    try
    {
        action();
        return "nothing";
    }
    catch (Exception error)
    {
        return error.GetType().Name;
    }
}
