using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>The bytes of numbers that have been rounded to a narrow type, and so convert exactly.</summary>
internal static class NarrowNumbers
{
    /// <summary>The bytes of one number in a file.</summary>
    public static int Size(NarrowType type, Precision precision) => type switch
    {
        NarrowType.Int8 => 1,
        NarrowType.Float16 => 2,
        _ => precision == Precision.Float32 ? 4 : 8,
    };

    /// <summary>A batch's values as a binary file stores them. Narrow ones last until the batch's bytes are used again.</summary>
    public static ReadOnlySpan<byte> Stored<T>(Batch<T> batch, NarrowType type)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (type == NarrowType.None)
        {
            return MemoryMarshal.AsBytes(batch.Values);
        }

        Span<byte> bytes = batch.Bytes(batch.Values.Length * Size(type, default));
        if (type == NarrowType.Int8)
        {
            TensorPrimitives.ConvertTruncating<T, sbyte>(batch.Values, MemoryMarshal.Cast<byte, sbyte>(bytes));
        }
        else
        {
            TensorPrimitives.ConvertTruncating<T, Half>(batch.Values, MemoryMarshal.Cast<byte, Half>(bytes));
        }

        return bytes;
    }
}
