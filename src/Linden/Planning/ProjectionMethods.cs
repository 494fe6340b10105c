namespace Linden;

/// <summary>The list of methods, with the lower-case names that the command, Python and recipes use.</summary>
public static class ProjectionMethods
{
    // In the order of the enum's values.
    private static readonly string[] Names = ["gaussian", "orthogonal", "hadamard", "rademacher", "achlioptas", "fjlt", "sparse", "fitted"];

    /// <summary>The methods that can be planned, and made from a seed: all but <see cref="ProjectionMethod.Fitted"/>.</summary>
    public static IReadOnlyList<ProjectionMethod> Seeded =>
        Array.FindAll(Enum.GetValues<ProjectionMethod>(), method => method != ProjectionMethod.Fitted);

    /// <summary>The names of the <see cref="Seeded"/> methods, in the same order.</summary>
    public static IReadOnlyList<string> SeededNames => Names[..^1];

    /// <summary>The method's name, such as "hadamard".</summary>
    /// <param name="method">Any member of the enum.</param>
    public static string Name(this ProjectionMethod method) =>
        (uint)method < Names.Length
            ? Names[(int)method]
            : throw new ArgumentOutOfRangeException(nameof(method), $"{(int)method} is not a projection method.");

    /// <summary>Finds the method with exactly this name, and returns whether there is one.</summary>
    /// <param name="name">A result of <see cref="Name"/>.</param>
    /// <param name="method">The method, if one was found.</param>
    public static bool TryParse(string name, out ProjectionMethod method)
    {
        int index = Array.IndexOf(Names, name);
        method = (ProjectionMethod)index;
        return index >= 0;
    }
}
