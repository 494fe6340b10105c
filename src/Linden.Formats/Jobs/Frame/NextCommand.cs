namespace Linden.Formats;

/// <summary>The command lines that summaries suggest.</summary>
internal static class NextCommand
{
    /// <summary>A path as one word for the shell. A pipe cannot be read again, so it gets a placeholder.</summary>
    public static string Word(string path, string placeholder = "FILE") =>
        path == FileIdentity.Standard || FileIdentity.IsStandardOutput(path) || FileIdentity.IsSpecial(path)
            ? placeholder
            : Wording.ShellWord(path);

    /// <summary>An input with the options that it was read by, without which the next command might take other vectors.</summary>
    public static string Input(string path, ReadOptions reading, string placeholder = "FILE") =>
        string.Join(' ', [Word(path, placeholder), .. ReadArguments.Of(reading).Select(Argument)]);

    public static string Lines(string purpose, string arguments) => $"To {purpose}:\n  linden {arguments}";

    public static string UseMap(string purpose, string recipe) =>
        $"To {purpose}: linden project IN -o OUT --using {Word(recipe, "RECIPE")}";

    public static string SameMap(string recipe) =>
        Lines("give later vectors the same map", $"project queries.npy -o small-queries.npy --using {Word(recipe, "RECIPE")}");

    private static string Argument(string word) => word.StartsWith("--", StringComparison.Ordinal) ? word : Wording.ShellWord(word);
}
