using static System.FormattableString;

namespace Linden;

/// <summary>How a row's bytes divide between bit planes and factors, and the limits on both.</summary>
internal static class CodeSizes
{
    public const int MinBytes = CodeLayout.ScanFactorBytes + 1, MaxInputDimension = 1 << 20;

    /// <summary>A rotation makes a sparse row dense, so past this width most of its code would describe zeros.</summary>
    public const int MaxSparseInputDimension = 1 << 16;

    // A file names its rotation in a few bytes, and whoever opens it draws d² numbers in d³ steps.
    private const int MaxOrthogonalWidth = 4096;

    // Past either of these, the rounding of five bytes of factors would show beside that of the code.
    private const int MaxShortBits = 4, MaxShortPlanes = 256;

    public static int MaxBytes(int width) => WithFactors(width, width);

    public static int FactorBytes(int width, int bytes) => WithFactors(width, bytes - MinBytes) - (bytes - MinBytes);

    public static int WithFactors(int width, int planeBytes) =>
        planeBytes + CodeLayout.ScanFactorBytes + (planeBytes > MaxShortPlanes || 8L * planeBytes > (long)MaxShortBits * width ? 1 : 0);

    public static int RequireWidth(long width) => width is >= 1 and <= MaxInputDimension
        ? (int)width
        : throw new ArgumentException(
            Invariant($"Codes serve from 1 to {MaxInputDimension:N0} dimensions, not {width:N0}. Project wider rows first."));

    public static void RequireBytes(int width, long bytes)
    {
        if (bytes < MinBytes || bytes > MaxBytes(width))
        {
            throw new ArgumentException(Invariant($"A code of {width:N0} dimensions takes from {MinBytes} to {MaxBytes(width):N0} bytes, ")
                + Invariant($"which is 8 bits a coordinate and the factors, not {bytes:N0}."));
        }
    }

    public static ProjectionMethod RequireRotation(ProjectionMethod method, int width) =>
        method is not (ProjectionMethod.Hadamard or ProjectionMethod.Orthogonal)
            ? throw new ArgumentException($"Codes need a rotation, so the method is hadamard or orthogonal, not {method.Name()}.")
        : IsTooLarge(method, width)
            ? throw new ArgumentException(Invariant($"An orthogonal rotation of {width:N0} dimensions is too large: ")
                + Invariant($"the limit is {MaxOrthogonalWidth:N0}. Use hadamard."))
        : method;

    public static bool IsTooLarge(ProjectionMethod rotation, int width) =>
        rotation == ProjectionMethod.Orthogonal && width > MaxOrthogonalWidth;
}
