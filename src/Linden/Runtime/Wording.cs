namespace Linden;

/// <summary>Phrases that several commands use.</summary>
internal static class Wording
{
    private static readonly string[] SizeUnits = ["kB", "MB", "GB", "TB", "PB", "EB"];

    /// <summary>"1 row", "60,000 rows".</summary>
    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A member of an enumeration, as options and JSON spell it.</summary>
    public static string Name(Enum member) => member.ToString().ToLowerInvariant();

    /// <summary>"a, b or c".</summary>
    public static string Either(IReadOnlyList<string> choices) =>
        choices.Count == 1 ? choices[0] : $"{string.Join(", ", choices.Take(choices.Count - 1))} or {choices[^1]}";

    /// <summary>"107 MB", in powers of 1,000.</summary>
    public static string Size(double bytes)
    {
        int unit = -1;
        for (; bytes >= 999.5 && unit < SizeUnits.Length - 1; unit++)
        {
            bytes /= 1000;
        }

        return unit < 0 ? Count((long)bytes, "byte") : $"{(bytes < 99.95 ? $"{bytes:0.#}" : $"{bytes:N0}")} {SizeUnits[unit]}";
    }

    /// <summary>A path as one word of a command line that the user may paste.</summary>
    public static string ShellWord(string path) => Quoted(NotAnOption(path));

    /// <summary>A path that starts with a dash would pass for an option.</summary>
    public static string NotAnOption(string path) => path is ['-', _, ..] ? $"./{path}" : path;

    /// <summary>Any word of a command line, quoted if this system's shell needs that.</summary>
    public static string Quoted(string word) =>
        word != "" && word.All(each => char.IsLetterOrDigit(each) || "._-+/:=@,".Contains(each) || each == Path.DirectorySeparatorChar)
            ? word
            : OperatingSystem.IsWindows() ? $"\"{word}\"" : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>Makes and joins lines, whatever the host's culture.</summary>
    public static string Lines(Func<IEnumerable<string>> lines)
    {
        using var culture = CultureScope.Invariant();
        return string.Join('\n', lines());
    }

    /// <summary>Replaces the control characters in text from a file.</summary>
    public static string Printable(string text) => string.Concat(text.Select(each => char.IsControl(each) && each != '\n' ? '?' : each));
}
