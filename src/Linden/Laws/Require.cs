using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Linden;

/// <summary>Checks of the numbers that plans and inequalities take. Each refusal quotes the number.</summary>
internal static class Require
{
    public static void AtLeast(
        double min, double value, string what, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!(value >= min && double.IsFinite(value)))
        {
            throw new ArgumentOutOfRangeException(name, Invariant($"{what} must be at least {min}, not {value}."));
        }
    }

    public static void Fraction(double value, string what, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value is not (> 0 and < 1))
        {
            throw new ArgumentOutOfRangeException(name, Invariant($"{what} must be above 0 and below 1, not {value}."));
        }
    }
}
