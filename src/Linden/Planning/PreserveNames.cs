namespace Linden;

/// <summary>The names that the command, Python and recipes use for the members of <see cref="Preserve"/>.</summary>
internal static class PreserveNames
{
    private static string[] Names => ["distances", "inner-products", "angles", "subspace"];

    /// <summary>The member's name, such as "inner-products".</summary>
    /// <param name="preserve">Any member of the enum.</param>
    public static string Name(this Preserve preserve) =>
        (uint)preserve < Names.Length
            ? Names[(int)preserve]
            : throw new ArgumentOutOfRangeException(nameof(preserve), $"{(int)preserve} is not something that a plan can keep.");

    /// <summary>Finds the member with exactly this name, and returns whether there is one.</summary>
    /// <param name="name">A result of <see cref="Name"/>.</param>
    /// <param name="preserve">The member, if one was found.</param>
    public static bool TryParse(string name, out Preserve preserve)
    {
        int index = Array.IndexOf(Names, name);
        preserve = (Preserve)index;
        return index >= 0;
    }
}
