using System.Buffers.Binary;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Linden.Formats;

internal enum NumberKind
{
    Bool,
    Int,
    UInt,
    Float,

    /// <summary>The upper half of a float32.</summary>
    BFloat,
}

/// <summary>How a binary file stores one number.</summary>
internal readonly record struct NumberType(NumberKind Kind, int Size, bool BigEndian)
{
    /// <summary>NumPy's name for the type.</summary>
    public string Name => Kind == NumberKind.Bool ? "bool" : $"{Kind.ToString().ToLowerInvariant()}{Size * 8}";

    /// <summary>float32 where it holds every value of the type exactly.</summary>
    public Precision Precision => Size <= (Kind == NumberKind.Float ? 4 : 2) ? Precision.Float32 : Precision.Float64;

    public bool IsSurelyFinite => Kind is not (NumberKind.Float or NumberKind.BFloat);

    public bool IsSupported => Kind switch
    {
        NumberKind.Bool => Size == 1,
        NumberKind.Float => Size is 2 or 4 or 8 or 12 or 16,
        _ => Size is 1 or 2 or 4 or 8,
    };

    public bool Is<T>() =>
        Kind == NumberKind.Float && ((Size == 4 && typeof(T) == typeof(float)) || (Size == 8 && typeof(T) == typeof(double)));

    /// <summary>Where a batch's stored bytes go: straight into its values when they need no conversion.</summary>
    public Span<byte> Staging<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Is<T>() ? MemoryMarshal.AsBytes(batch.Values) : batch.Bytes(checked((int)(batch.Rows * batch.InputDimension * Size)));

    /// <summary>Converts stored numbers, whose bytes it may reorder. They may be the result's own, if of its type.</summary>
    public void Convert<T>(Span<byte> stored, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (BigEndian == BitConverter.IsLittleEndian)
        {
            SwapBytes(stored);
        }

        if (Is<T>())
        {
            MemoryMarshal.Cast<byte, T>(stored).CopyTo(result);
            return;
        }

        switch (Kind, Size)
        {
            case (NumberKind.Bool, _):
                TensorPrimitives.Min(stored, (byte)1, stored);
                From<byte, T>(stored, result);
                break;
            case (NumberKind.UInt, 1): From<byte, T>(stored, result); break;
            case (NumberKind.UInt, 2): From<ushort, T>(stored, result); break;
            case (NumberKind.UInt, 4): From<uint, T>(stored, result); break;
            case (NumberKind.UInt, 8): From<ulong, T>(stored, result); break;
            case (NumberKind.Int, 1): From<sbyte, T>(stored, result); break;
            case (NumberKind.Int, 2): From<short, T>(stored, result); break;
            case (NumberKind.Int, 4): From<int, T>(stored, result); break;
            case (NumberKind.Int, 8): From<long, T>(stored, result); break;
            case (NumberKind.Float, 2): From<Half, T>(stored, result); break;
            case (NumberKind.Float, 4): From<float, T>(stored, result); break;
            case (NumberKind.Float, 8): From<double, T>(stored, result); break;
            case (NumberKind.BFloat, _):
                Span<ushort> halves = MemoryMarshal.Cast<byte, ushort>(stored);
                for (int i = 0; i < halves.Length; i++)
                {
                    result[i] = T.CreateTruncating(BitConverter.Int32BitsToSingle(halves[i] << 16));
                }

                break;
            default:
                for (int i = 0; i < result.Length; i++)
                {
                    result[i] = T.CreateTruncating(LongDouble.Read(stored.Slice(i * Size, Size)));
                }

                break;
        }
    }

    private static void From<TStored, T>(Span<byte> stored, Span<T> result)
        where TStored : unmanaged, INumberBase<TStored>
        where T : INumberBase<T> =>
        TensorPrimitives.ConvertTruncating<TStored, T>(MemoryMarshal.Cast<byte, TStored>(stored), result);

    private void SwapBytes(Span<byte> bytes)
    {
        switch (Size)
        {
            case 1:
                break;
            case 2:
                Span<short> halves = MemoryMarshal.Cast<byte, short>(bytes);
                BinaryPrimitives.ReverseEndianness(halves, halves);
                break;
            case 4:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(bytes), MemoryMarshal.Cast<byte, int>(bytes));
                break;
            case 8:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(bytes), MemoryMarshal.Cast<byte, long>(bytes));
                break;
            default:
                for (int start = 0; start < bytes.Length; start += Size)
                {
                    bytes.Slice(start, Size).Reverse();
                }

                break;
        }
    }
}
