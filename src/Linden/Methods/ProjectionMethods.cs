namespace Linden;

/// <summary>The list of methods, with the lower-case names that the command, Python and recipes use.</summary>
internal static class ProjectionMethods
{
    /// <summary>The largest output dimension of any map.</summary>
    public const int MaxOutputDimension = 1 << 24;

    private static readonly MethodDefinition[] All =
    [
        new GaussianMethod(), new OrthogonalMethod(), new HadamardMethod(), new RademacherMethod(), new AchlioptasMethod(),
        new FjltMethod(), new SparseMethod(), new FittedMethod(),
    ];

    /// <summary>The methods that can be planned, and made from a seed: all but <see cref="ProjectionMethod.Fitted"/>.</summary>
    public static IReadOnlyList<ProjectionMethod> Seeded =>
        Array.ConvertAll(Array.FindAll(All, each => each.Method != ProjectionMethod.Fitted), each => each.Method);

    /// <summary>The method's name, such as "hadamard".</summary>
    /// <param name="method">Any member of the enum.</param>
    public static string Name(this ProjectionMethod method) => method.Definition().Name;

    /// <summary>Finds the method with exactly this name, and returns whether there is one.</summary>
    /// <param name="name">A result of <see cref="Name"/>.</param>
    /// <param name="method">The method, if one was found.</param>
    public static bool TryParse(string name, out ProjectionMethod method)
    {
        MethodDefinition? found = Array.Find(All, each => each.Name == name);
        method = found is null ? default : found.Method;
        return found is not null;
    }

    /// <summary>Why the method cannot make a map of this shape, as a sentence for the user; null if it can.</summary>
    /// <param name="method">The construction.</param>
    /// <param name="inputDimension">The width d of the rows that go in.</param>
    /// <param name="outputDimension">The width k of the rows that come out.</param>
    /// <param name="nonZeros">As <see cref="ProjectionOptions.NonZeros"/>.</param>
    public static string? Refusal(this ProjectionMethod method, long inputDimension, long outputDimension, int? nonZeros = null) =>
        method.Definition().Refusal(inputDimension, outputDimension, nonZeros);

    internal static Guarantee Guarantee(this ProjectionMethod method) => method.Definition().Guarantee;

    internal static MethodDefinition Definition(this ProjectionMethod method)
    {
        foreach (MethodDefinition each in All)
        {
            if (each.Method == method)
            {
                return each;
            }
        }

        throw new ArgumentOutOfRangeException(nameof(method), $"{(int)method} is not a projection method.");
    }
}
