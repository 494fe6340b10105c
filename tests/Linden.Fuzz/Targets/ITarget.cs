namespace Linden.Fuzz;

/// <summary>What a user does with one kind of file. It is made while the file is still sound.</summary>
internal interface ITarget
{
    /// <summary>The parser's name in the report.</summary>
    string Name { get; }

    static ITarget For(string path, string outputs) =>
        path.EndsWith(".linden", StringComparison.Ordinal) ? new CodesTarget(path, outputs)
        : Path.GetExtension(path) == ".planted" ? new PlantedTarget(path)
        : File.Exists(path) && File.ReadAllBytes(path).AsSpan().IndexOf("\"linden_recipe\""u8) > 0 ? new RecipeTarget(path, outputs)
        : new VectorsTarget(path, outputs);

    /// <summary>Uses the file as it is now, and returns whether it could be read.</summary>
    bool Use(Random random, Judge judge);
}
