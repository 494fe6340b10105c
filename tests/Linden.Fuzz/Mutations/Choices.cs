namespace Linden.Fuzz;

/// <summary>Random choices.</summary>
internal static class Choices
{
    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    /// <summary>A whole number at or beside a limit, or near the true one.</summary>
    public static long Lie(this Random random, long truth) => random.Next(4) switch
    {
        0 => random.Pick([0, 1, 2, 3, -1, truth - 1, truth + 1, 2 * truth, truth / 2, -truth, truth + 8, truth + 64]),
        1 => random.Next(20),
        2 => (1L << random.Pick([7, 8, 15, 16, 20, 24, 26, 28, 30, 31, 32, 53, 62, 63])) + random.Next(-1, 2),
        _ => random.NextInt64() >> random.Next(63),
    };
}
