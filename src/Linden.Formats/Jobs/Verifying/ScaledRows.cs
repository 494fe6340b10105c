using System.Numerics.Tensors;

namespace Linden.Formats;

/// <summary>Another source's rows, each multiplied by a number: int8's scale, or whatever gives it length 1.</summary>
internal sealed class ScaledRows(RowSource inner, double? factor) : RowSource(inner.Rows, inner.Width, inner.IsSparse)
{
    /// <summary>The rows that images of this form stand for.</summary>
    public static RowSource Originals(RowSource rows, OutputForm form) => form.Normalize ? new ScaledRows(rows, null) : rows;

    /// <summary>Stored images, without int8's scale.</summary>
    public static RowSource Images(RowSource rows, OutputForm form) => form.Scale is { } scale ? new ScaledRows(rows, scale) : rows;

    internal override void ReadDense<T>(long first, Span<T> destination) =>
        TensorPrimitives.ConvertTruncating<double, T>(Scaled(first, (int)(destination.Length / Width)).AllValues, destination);

    internal override void ReadSparse(long first, int count, RowBlock destination)
    {
        RowBlock block = Scaled(first, count);
        for (int row = 0; row < count; row++)
        {
            destination.AddSparse<double>(block.Columns(row), block.Values(row));
        }
    }

    private RowBlock Scaled(long first, int count)
    {
        RowBlock block = new RowBlock(inner).Add(inner, first, count);
        for (int row = 0; row < count; row++)
        {
            if (factor is { } scale)
            {
                TensorPrimitives.Multiply(block.Values(row), scale, block.Values(row));
            }
            else
            {
                OutputForm.ToUnitLength(block.Values(row));
            }
        }

        return block;
    }
}
