using Linden.Formats;

namespace Linden.Fuzz;

/// <summary>A recipe: loaded, applied, saved again, described and exported.</summary>
internal sealed class RecipeTarget : ITarget
{
    private const int MaxWidth = 1 << 16;

    private readonly string path, outputs, rows;

    public RecipeTarget(string path, string outputs)
    {
        int width = (int)Recipe.Load(path).Projection.InputDimension;
        (this.path, this.outputs, rows) = (path, outputs, Jobs.Save(Path.Combine(outputs, "rows.jsonl"), Jobs.Noise(3 * width), width));
    }

    public string Name => "recipe";

    public bool Use(Random random, Judge judge)
    {
        bool isRead = judge.Try("load", () =>
        {
            Recipe recipe = Recipe.Load(path, threads: 1);
            Projection map = recipe.Projection;
            Judge.Require(Recipe.FromJson(recipe.ToJson(), threads: 1).ToJson() == recipe.ToJson(), "a recipe is saved as it was read");
            if (map.InputDimension <= MaxWidth && map.Output.NarrowType != NarrowType.Int8)
            {
                double[] row = [.. Jobs.Noise(map.InputDimension)], image = new double[map.OutputDimension];
                map.Project(row, image, threads: 1);
                Judge.Require(image.All(double.IsFinite), "an image is finite");
            }
        });
        string output = Jobs.AnyOutput(outputs, random);
        (string name, Func<JobResult> job) = random.Pick<(string, Func<JobResult>)>(
        [
            ("info", () => VectorFiles.Info(path, new() { Threads = 1 })),
            ("project", () => VectorFiles.Project(rows, output, new() { Threads = 1, Using = path })),
            ("export", () => VectorFiles.Export(path, Path.Combine(outputs, "map.onnx"), new() { Threads = 1 })),
        ]);
        judge.Try(name, () => Jobs.Show(job()), hasOtherInputs: true);
        return isRead;
    }
}
