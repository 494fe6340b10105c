namespace Linden.Formats;

/// <summary>Lists the names of the options that were given, for a message on those that exclude each other.</summary>
internal static class Given
{
    public static string[] Names(bool isGiven, string name) => isGiven ? [name] : [];

    public static string[] And(this string[] names, bool isGiven, string name) => isGiven ? [.. names, name] : names;
}
