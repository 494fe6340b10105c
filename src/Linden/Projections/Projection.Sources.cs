using static System.FormattableString;

namespace Linden;

/// <content>Projecting and restoring the rows of a source, with their values checked.</content>
public sealed partial class Projection
{
    /// <summary>Projects every row of a source, in the precision of the result. Unlike the span overloads, it checks values.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="rows">Dense or sparse rows of <see cref="InputDimension"/> columns.</param>
    /// <param name="result">Room for exactly as many rows of <see cref="OutputDimension"/> numbers, apart from the input.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <exception cref="ArgumentException">A row holds NaN or infinity, or its result overflows. The message names it.</exception>
    public void Project<T>(RowSource rows, Span<T> result, int threads = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ProjectChecked(rows, RefuseInt8(result), threads);
    }

    /// <summary>Finds the shortest point that has each image in a source. Unlike the span overloads, it checks values.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="images">Rows of <see cref="OutputDimension"/> columns.</param>
    /// <param name="result">Room for exactly as many rows of <see cref="InputDimension"/> numbers, apart from the input.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <exception cref="ArgumentException">A row holds NaN or infinity, or its result overflows. The message names it.</exception>
    /// <exception cref="NotSupportedException">The map is too large to invert.</exception>
    public void Restore<T>(RowSource images, Span<T> result, int threads = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CheckShapes(images, OutputDimension, result, InputDimension);
        CheckedApplier<T>.Run(this, images, result, restore: true, Workers.Resolve(threads));
        if (!Output.Unscale(result))
        {
            throw new ArgumentException("With int8's scale, the restored rows overflow their type.");
        }
    }

    private static void CheckShapes<T>(RowSource rows, long width, Span<T> result, long resultWidth)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (typeof(T) != typeof(float) && typeof(T) != typeof(double))
        {
            throw new NotSupportedException($"The result must be of float or double, not {typeof(T).Name}.");
        }

        if (rows.Width != width)
        {
            throw new ArgumentException(Invariant($"The map takes rows of {width:N0} numbers here, but these have {rows.Width:N0}."));
        }

        CheckResult(rows.Rows, resultWidth, [], result);
    }
}
