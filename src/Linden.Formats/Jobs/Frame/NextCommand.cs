namespace Linden.Formats;

/// <summary>The command lines that summaries suggest.</summary>
internal static class NextCommand
{
    /// <summary>A path as one word for the shell. A pipe cannot be read again, so it gets a placeholder.</summary>
    public static string Word(string path, string placeholder = "FILE") =>
        path == FileIdentity.Standard || FileIdentity.IsStandardOutput(path) || FileIdentity.IsSpecial(path)
            ? placeholder
            : Wording.ShellWord(path);

    public static string Lines(string purpose, string arguments) => $"To {purpose}:\n  linden {arguments}";

    public static string UseMap(string purpose, string recipe) =>
        $"To {purpose}: linden project IN -o OUT --using {Word(recipe, "RECIPE")}";

    public static string SameMap(string recipe) =>
        Lines("give later vectors the same map", $"project queries.npy -o small-queries.npy --using {Word(recipe, "RECIPE")}");
}
