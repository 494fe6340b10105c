using System.Numerics.Tensors;

namespace Linden;

/// <summary>What is done to each image after the linear map, for a vector store: first length 1, then a narrow type.</summary>
public sealed record OutputForm
{
    internal const int Int8Limit = 127;

    /// <summary>The smallest positive float32 with all its digits.</summary>
    internal const double MinNormalSingle = 1.1754943508222875e-38;

    /// <summary><c>--normalize</c>: whether to scale each image to length 1. A zero image stays zero.</summary>
    public bool Normalize { get; init; }

    /// <summary><c>--dtype</c>: the type to round to.</summary>
    public NarrowType NarrowType { get; init; }

    /// <summary>For int8: what 1 stands for, so that a value is its whole number times this.</summary>
    public double? Scale { get; init; }

    internal static OutputForm Plain { get; } = new();

    internal bool IsPlain => !Normalize && NarrowType == NarrowType.None;

    internal bool LacksScale => NarrowType == NarrowType.Int8 && Scale is null;

    /// <summary>Why no map can have this form; null if one can.</summary>
    internal string? Refusal =>
        !Enum.IsDefined(NarrowType) ? $"{(int)NarrowType} is not a narrow type."
        : LacksScale ? "int8 needs a scale, or a sample of rows to choose one from."
        : Scale is null ? null
        : NarrowType != NarrowType.Int8 ? "Only int8 has a scale."
        : Scale > 0 && double.IsFinite(Scale.Value) ? null
        : "The scale must be a finite number above 0.";

    /// <summary>The same form, with the scale that takes the largest magnitude among some images to 127.</summary>
    internal OutputForm Spanning(double largest)
    {
        // A float32 where it can be, so that an exported model holds the same number.
        double scale = largest / Int8Limit;
        return this with { Scale = largest == 0 ? 1 : float.IsNormal((float)scale) ? (float)scale : Math.Max(scale, 1e-307) };
    }

    /// <summary>The largest magnitude that rounding would meet among finite images, which it may normalise in place.</summary>
    internal double Largest<T>(Span<T> images, int width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (this with { NarrowType = NarrowType.None, Scale = null }).Apply(images, width);
        return images.IsEmpty ? 0 : Math.Abs(double.CreateTruncating(TensorPrimitives.MaxMagnitude<T>(images)));
    }

    /// <summary>Gives images this form in place: float16's values, or int8's whole numbers. It stops at the first overflow.</summary>
    internal OutputTally Apply<T>(Span<T> images, int width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        OutputTally tally = default;
        if (IsPlain)
        {
            return tally;
        }

        using var scratch = new Scratch<double>(2L * width);
        for (int row = 0; row < images.Length / width && tally.OverflowRow is null; row++)
        {
            Span<T> image = images.Slice(row * width, width);
            tally = tally.Add(ApplyToRow(image, row, scratch));
        }

        return tally;
    }

    /// <summary>Undoes int8's scale in place, and returns false if that overflows.</summary>
    internal bool Unscale<T>(Span<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Scale is not { } scale)
        {
            return true;
        }

        foreach (ref T value in values)
        {
            value = T.CreateTruncating(double.CreateTruncating(value) * scale);
        }

        return Spans.AreFinite<T>(values);
    }

    /// <summary>Scales a row to length 1 without overflow or underflow, and returns false for a zero row.</summary>
    internal static bool ToUnitLength(Span<double> row)
    {
        var squares = SumOfSquares.Of(row);
        if (squares.Sum == 0)
        {
            return false;
        }

        if (squares.Exponent != 0)
        {
            TensorPrimitives.ScaleB(row, -squares.Exponent, row);
        }

        TensorPrimitives.Divide(row, Math.Sqrt(squares.Sum), row);
        return true;
    }

    private unsafe OutputTally ApplyToRow<T>(Span<T> image, int row, in Scratch<double> scratch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<double> wide = new(scratch.Pointer, image.Length), errors = new(scratch.Pointer + image.Length, image.Length);
        TensorPrimitives.ConvertTruncating<T, double>(image, wide);
        if (Normalize)
        {
            if (!ToUnitLength(wide))
            {
                return new OutputTally { ZeroRows = 1 };
            }

            // Through T, so that the narrow numbers are the rounding of what --normalize alone gives.
            TensorPrimitives.ConvertTruncating<double, T>(wide, image);
            TensorPrimitives.ConvertTruncating<T, double>(image, wide);
        }

        if (NarrowType == NarrowType.None)
        {
            return default;
        }

        (double scale, long clipped) = (Scale ?? 1, 0);
        for (int i = 0; i < wide.Length; i++)
        {
            double stored;
            if (NarrowType == NarrowType.Float16)
            {
                stored = (double)(Half)wide[i];
                if (double.IsInfinity(stored) && double.IsFinite(wide[i]))
                {
                    return new OutputTally { OverflowRow = row };
                }
            }
            else
            {
                double steps = Math.Round(wide[i] / scale);
                clipped += Math.Abs(steps) > Int8Limit ? 1 : 0;
                stored = steps == 0 ? 0 : Math.Clamp(steps, -Int8Limit, Int8Limit);
            }

            image[i] = T.CreateTruncating(stored);
            errors[i] = (stored * scale) - wide[i];
        }

        (double shift, double length) = (RowBlock.Length(errors), RowBlock.Length(wide));
        return length == 0 ? default : new OutputTally
        {
            Clipped = clipped,
            VanishedRows = shift >= length && TensorPrimitives.MaxMagnitude<T>(image) == T.Zero ? 1 : 0,
            MaxShift = shift,
            MaxRelativeShift = shift / length,
        };
    }
}
