namespace Linden.Formats;

/// <summary>What a file's name says about it.</summary>
internal static class FileNames
{
    /// <summary>How the name of a recipe beside its output ends.</summary>
    public const string RecipeEnding = ".linden.json";

    public const string CodesEnding = ".linden";

    /// <summary>False for recipes, and for the files that Spark takes as hidden.</summary>
    public static bool IsVisible(string name) => name is not ['.', ..] && (name is not ['_', ..] || name.Contains('='))
        && !name.EndsWith(RecipeEnding, StringComparison.OrdinalIgnoreCase);

    public static bool IsGzipName(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    /// <summary>The path without the ending of a compression, such as ".gz".</summary>
    public static string Unpacked(string path) => path[..^FileCompression.EndingOf(path).Length];

    public static bool HasEnding(string path, string[] endings) =>
        Array.Exists(endings, ending => Unpacked(path).EndsWith(ending, StringComparison.OrdinalIgnoreCase));
}
