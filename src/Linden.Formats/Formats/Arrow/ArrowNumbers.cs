using System.Globalization;
using System.Numerics;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Linden.Formats;

/// <summary>
/// Reads, value by value, the numbers that cannot be copied in bulk: decimals, booleans, dictionaries, run-end encoding,
/// lists of lists, lists as text, and Spark ML vectors.
/// </summary>
internal static class ArrowNumbers
{
    private const int SparkSize = 1, SparkIndices = 2, SparkValues = 3;

    /// <summary>A value of a type that <see cref="ArrowTypes.Scalar"/> accepts, or null.</summary>
    public static double? At(ArrayData data, int row) => !Decode(ref data, ref row) ? null : data.DataType.Storage() switch
    {
        BooleanType => ArrowArrays.Bit(data.Buffers[1].Span, data.Offset + row) ? 1 : 0,
        DoubleType => BitConverter.ToDouble(data.Fixed(row, 1)),
        FloatType => BitConverter.ToSingle(data.Fixed(row, 1)),
        HalfFloatType => (double)BitConverter.ToHalf(data.Fixed(row, 1)),
        UInt64Type => (ulong)data.Whole(row),
        IntegerType => data.Whole(row),
        _ => double.Parse(ArrowCells.At(data, row).Text, CultureInfo.InvariantCulture),
    };

    /// <summary>A cell's length at each depth, going by its first elements. Null for a null.</summary>
    public static long[]? Shape(ArrayData data, int row)
    {
        if (!Decode(ref data, ref row))
        {
            return null;
        }

        if (data.DataType.IsText())
        {
            return [new ListCell(data.Bytes(row)).Measure()];
        }

        if (data.DataType.IsSparkVector())
        {
            int at = data.Offset + row;
            return At(data.Children[0], at) == 0 ? [(long)(At(data.Children[SparkSize], at) ?? 0)] : Shape(data.Children[SparkValues], at);
        }

        (int first, int count) = data.Extent(row);
        return count == 0 || data.Children[0].DataType.Scalar() is not null ? [count] : [count, .. Shape(data.Children[0], first) ?? [0]];
    }

    /// <summary>Fills a vector from a cell that must have this shape. Returns null, or why the cell is no such vector.</summary>
    public static string? Fill<T>(ArrayData data, int row, ReadOnlySpan<long> shape, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!Decode(ref data, ref row))
        {
            return "is null";
        }

        if (data.DataType.IsText())
        {
            return new ListCell(data.Bytes(row)).Parse(vector) is { } cause ? $"is no vector: {cause.TrimEnd('.')}" : null;
        }

        if (data.DataType.IsSparkVector())
        {
            return At(data.Children[0], data.Offset + row) switch
            {
                0 => FillSparse(data.Children, data.Offset + row, vector),
                1 => Fill(data.Children[SparkValues], data.Offset + row, shape, vector),
                _ => "is a Spark vector that is neither dense nor sparse",
            };
        }

        (int first, int count) = data.Extent(row);
        if (new ListShape(count).Fault(shape[0]) is { } wrongLength)
        {
            return wrongLength;
        }

        for (int i = 0, size = vector.Length / count; i < count; i++)
        {
            if (shape.Length > 1)
            {
                if (Fill(data.Children[0], first + i, shape[1..], vector.Slice(i * size, size)) is { } fault)
                {
                    return $"has an element {i} that {fault}";
                }
            }
            else if (At(data.Children[0], first + i) is { } number)
            {
                vector[i] = T.CreateTruncating(number);
            }
            else
            {
                return new ListShape(count, i).Fault(count);
            }
        }

        return null;
    }

    /// <summary>Follows dictionaries and runs to the value itself. Returns false if it is null.</summary>
    public static bool Decode(ref ArrayData data, ref int row)
    {
        data.Require(row, 1);
        if (data.DataType.Storage() is RunEndEncodedType)
        {
            ArrayData ends = data.Children[0];
            int low = 0, high = ends.Length;
            while (low < high)
            {
                int middle = low + ((high - low) / 2);
                (low, high) = ends.Whole(middle) > data.Offset + row ? (low, middle) : (middle + 1, high);
            }

            (data, row) = (data.Children[1], low);
        }
        else if (data.DataType.Storage() is DictionaryType && !data.IsNull(row))
        {
            (data, row) = (data.Dictionary, checked((int)data.Whole(row)));
        }
        else
        {
            return !data.IsNull(row);
        }

        return Decode(ref data, ref row);
    }

    private static string? FillSparse<T>(ArrayData[] members, int row, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (ArrayData indices, ArrayData values) = (members[SparkIndices], members[SparkValues]);
        if (At(members[SparkSize], row) is var size && size != vector.Length)
        {
            return $"is a sparse Spark vector of size {size ?? 0:N0}, where the vectors have {vector.Length:N0}";
        }

        if (indices.IsNull(row) || values.IsNull(row) || indices.Extent(row).Count != values.Extent(row).Count)
        {
            return "is a sparse Spark vector without one value for each index";
        }

        vector.Clear();
        (int firstIndex, int count) = indices.Extent(row);
        for (int i = 0, before = -1, firstValue = values.Extent(row).First; i < count; i++)
        {
            if (At(indices.Children[0], firstIndex + i) is not { } index || !(index > before && index < vector.Length)
                || At(values.Children[0], firstValue + i) is not { } value)
            {
                return $"is a sparse Spark vector whose entry {i} is null, out of order or beyond its size";
            }

            vector[before = (int)index] = T.CreateTruncating(value);
        }

        return null;
    }
}
