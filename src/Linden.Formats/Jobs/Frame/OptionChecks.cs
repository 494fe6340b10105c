using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Linden.Formats;

/// <summary>Refuses a job's arguments before it reads anything. An option that is null was not given, and passes.</summary>
internal static class OptionChecks
{
    public static void InRange(long? value, long min, long max, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value < min || value > max)
        {
            throw new ArgumentOutOfRangeException(name, Invariant($"{name} must be from {min:N0} to {max:N0}, not {value}."));
        }
    }

    public static void AtLeast(long? value, long min, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value < min)
        {
            throw new ArgumentOutOfRangeException(name, Invariant($"{name} must be at least {min}, not {value}."));
        }
    }

    public static void Fraction(double? value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value is { } given)
        {
            Require.Fraction(given, name, name);
        }
    }

    public static void Defined(Enum? value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value is not null && !Enum.IsDefined(value.GetType(), value))
        {
            throw new ArgumentOutOfRangeException(name, $"{name} must be a member of {value.GetType().Name}, not {value}.");
        }
    }

    public static void NotEmpty(string? value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value is "")
        {
            throw new ArgumentException($"{name} must not be empty.", name);
        }
    }
}
