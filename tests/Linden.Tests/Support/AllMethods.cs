namespace Linden.Tests;

/// <summary>The methods that a seed alone defines, for tests that every one of them must pass.</summary>
internal static class AllMethods
{
    public static TheoryData<ProjectionMethod> Data => [.. ProjectionMethods.Seeded];
}
