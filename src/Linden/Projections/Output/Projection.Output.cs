using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Linden;

/// <content>Images of length 1, and in narrow types.</content>
public sealed partial class Projection
{
    private const int NumbersPerNarrowBlock = 1 << 20;

    /// <summary>What every image goes through after the linear map. By default nothing. The recipe keeps it.</summary>
    public OutputForm Output { get; private set; } = OutputForm.Plain;

    /// <summary>The same map without its <see cref="Output"/>.</summary>
    internal Projection Linear => WithOutput(OutputForm.Plain);

    /// <summary>The same linear map with another <see cref="Output"/>. A new <see cref="OutputForm"/> gives the bare map.</summary>
    /// <param name="output">The form of the images.</param>
    /// <param name="sample">For int8 without a scale: the rows to choose one from, such that none of their values is clipped.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <exception cref="ArgumentException">int8 has neither a scale nor a sample, or another type has a scale.</exception>
    public Projection WithOutput(OutputForm output, RowSource? sample = null, int threads = 0)
    {
        ArgumentNullException.ThrowIfNull(output);
        if (output.LacksScale && sample is { Rows: > 0 })
        {
            output = output.Spanning(sample.IsFloat32 ? Largest<float>(sample, output, threads) : Largest<double>(sample, output, threads));
        }

        if (output.Refusal is { } refusal)
        {
            throw new ArgumentException(refusal);
        }

        var copy = (Projection)MemberwiseClone();
        copy.Output = output;
        return output == Output ? this : copy;
    }

    /// <summary>Projects every row of a source into the narrow type of <see cref="Output"/>, and counts the values clipped.</summary>
    /// <typeparam name="T">
    /// <see cref="Half"/> for float16 or <see cref="sbyte"/> for int8; or <see cref="float"/> or <see cref="double"/>, to hold the
    /// same numbers.
    /// </typeparam>
    /// <param name="rows">Dense or sparse rows of <see cref="InputDimension"/> columns.</param>
    /// <param name="result">Room for exactly as many rows of <see cref="OutputDimension"/> numbers, apart from the input.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <returns>The number of values beyond int8's range, which became ±127.</returns>
    /// <exception cref="ArgumentException">A row holds NaN or infinity, or its result overflows. The message names it.</exception>
    /// <exception cref="NotSupportedException"><typeparamref name="T"/> is not the map's type.</exception>
    public long ProjectNarrow<T>(RowSource rows, Span<T> result, int threads = 0)
        where T : unmanaged, INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        Type? own = Output.NarrowType switch { NarrowType.Float16 => typeof(Half), NarrowType.Int8 => typeof(sbyte), _ => null };
        if (typeof(T) != own && typeof(T) != typeof(float) && typeof(T) != typeof(double))
        {
            throw new NotSupportedException($"This map gives {own?.Name ?? "float or double"}, not {typeof(T).Name}. See WithOutput.");
        }

        if (typeof(T) == typeof(float))
        {
            return ProjectChecked(rows, MemoryMarshal.Cast<T, float>(result), threads);
        }

        if (typeof(T) == typeof(double))
        {
            return ProjectChecked(rows, MemoryMarshal.Cast<T, double>(result), threads);
        }

        CheckResult(rows.Rows, OutputDimension, [], result);
        return rows.IsFloat32 && Evidence is not { CheckedInFloat64: true }
            ? Narrow<float, T>(rows, result, threads)
            : Narrow<double, T>(rows, result, threads);
    }

    private long ProjectChecked<T>(RowSource rows, Span<T> result, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CheckShapes(rows, InputDimension, result, OutputDimension);
        CheckedApplier<T>.Run(this, rows, result, restore: false, Workers.Resolve(threads));
        return Finish(result, rows.FirstRow, rows.Name);
    }

    private long Narrow<TWork, T>(RowSource rows, Span<T> result, int threads)
        where TWork : unmanaged, IFloatingPointIeee754<TWork>
        where T : unmanaged, INumberBase<T>
    {
        long clipped = 0;
        foreach ((long first, Memory<TWork> images) in LinearImages<TWork>(rows, threads))
        {
            clipped += Finish(images.Span, rows.FirstRow + first, rows.Name);
            TensorPrimitives.ConvertTruncating<TWork, T>(images.Span, result[(int)(first * OutputDimension)..]);
        }

        return clipped;
    }

    private double Largest<T>(RowSource rows, OutputForm output, int threads)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        LinearImages<T>(rows, threads).Max(block => output.Largest(block.Images.Span, OutputDimension));

    /// <summary>The checked images of a block of rows at a time, all in one buffer.</summary>
    private IEnumerable<(long First, Memory<T> Images)> LinearImages<T>(RowSource rows, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long step = Sizes.DivideUp(NumbersPerNarrowBlock, OutputDimension + (rows.IsSparse ? 0 : rows.Width));
        var buffer = new T[Math.Min(step, rows.Rows) * OutputDimension];
        var block = new RowBlock(rows);
        rows.Validate("the rows", Workers.Resolve(threads));
        for (long first = 0; first < rows.Rows; first += step)
        {
            int count = (int)Math.Min(step, rows.Rows - first);
            using RowSource part = block.Clear().Add(rows, first, count).AsSource();
            (part.Name, part.FirstRow) = (rows.Name, rows.FirstRow + first);
            Memory<T> images = buffer.AsMemory(0, count * OutputDimension);
            Linear.ProjectChecked(part, images.Span, threads);
            yield return (first, images);
        }
    }

    /// <summary>Gives linear images their form, and returns the number of values clipped.</summary>
    private long Finish<T>(Span<T> images, long firstRow = 0, string? name = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        OutputTally tally = Output.Apply(images, OutputDimension);
        return tally.OverflowRow is { } row
            ? throw new ArgumentException(Invariant($"Row {firstRow + row} of {name ?? "the rows"} is so large that its result ")
                + "overflows float16, which ends at 65,504. Normalize, or use int8 or float32.")
            : tally.Clipped;
    }

    /// <summary>For the overloads that return nothing, where clipping would be silent.</summary>
    private Span<T> RefuseInt8<T>(Span<T> result) => Output.NarrowType != NarrowType.Int8 ? result
        : throw new InvalidOperationException("This map gives int8, which may clip. Call ProjectNarrow, which counts the values clipped.");
}
