using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Linden.Formats;

/// <summary>Reads Arrow's buffers with every bound checked, since they may come from a damaged file.</summary>
internal static class ArrowArrays
{
    public const int ViewSize = 16, MaxInlineViewLength = 12;

    public static bool Bit(ReadOnlySpan<byte> bits, int index) => (bits[index >> 3] & (1 << (index & 7))) != 0;

    public static bool HasNulls(this ArrayData data) => data.NullCount != 0 && data.Buffers is [{ IsEmpty: false }, ..];

    public static bool IsNull(this ArrayData data, int row) =>
        data.DataType.TypeId == ArrowTypeId.Null || (data.HasNulls() && !Bit(data.Buffers[0].Span, data.Offset + row));

    /// <summary>The bytes of consecutive values of a fixed width.</summary>
    public static ReadOnlySpan<byte> Fixed(this ArrayData data, int first, int count)
    {
        int size = ((FixedWidthType)((data.DataType as DictionaryType)?.IndexType ?? data.DataType.Storage())).BitWidth / 8;
        data.Require(first, count);
        return data.Buffers[1].Span.Slice(checked((data.Offset + first) * size), checked(count * size));
    }

    /// <summary>A value that is stored as one whole number: also a time, or an index into a dictionary.</summary>
    public static long Whole(this ArrayData data, int row)
    {
        ReadOnlySpan<byte> bytes = data.Fixed(row, 1);
        bool unsigned = ((data.DataType as DictionaryType)?.IndexType ?? data.DataType) is IntegerType { IsSigned: false };
        return bytes.Length switch
        {
            1 => unsigned ? bytes[0] : (sbyte)bytes[0],
            2 => unsigned ? MemoryMarshal.Read<ushort>(bytes) : MemoryMarshal.Read<short>(bytes),
            4 => unsigned ? MemoryMarshal.Read<uint>(bytes) : MemoryMarshal.Read<int>(bytes),
            _ => MemoryMarshal.Read<long>(bytes),
        };
    }

    public static bool HasLongOffsets(this IArrowType type) =>
        type.Storage() is LargeListType or LargeStringType or LargeBinaryType or { TypeId: ArrowTypeId.LargeListView };

    /// <summary>Where a row's elements or bytes lie.</summary>
    public static (int First, int Count) Extent(this ArrayData data, int row)
    {
        data.Require(row, 1);
        int at = data.Offset + row;
        if (data.DataType.Storage() is FixedSizeListType list)
        {
            return (checked(at * list.ListSize), list.ListSize);
        }

        bool isLong = data.DataType.HasLongOffsets();
        long Entry(int buffer, int index) => isLong
            ? MemoryMarshal.Cast<byte, long>(data.Buffers[buffer].Span)[index]
            : MemoryMarshal.Cast<byte, int>(data.Buffers[buffer].Span)[index];
        long first = Entry(1, at), end = data.DataType.IsListView() ? first + Entry(2, at) : Entry(1, at + 1);
        return first >= 0 && end >= first && end <= int.MaxValue
            ? ((int)first, (int)(end - first))
            : throw new InvalidDataException("An array's offsets are out of order.");
    }

    /// <summary>The bytes of a string or binary value.</summary>
    public static ReadOnlySpan<byte> Bytes(this ArrayData data, int row)
    {
        if (data.DataType.Storage() is not (StringViewType or BinaryViewType))
        {
            (int first, int count) = data.Extent(row);
            return data.Buffers[2].Span.Slice(first, count);
        }

        ReadOnlySpan<byte> view = data.Buffers[1].Span.Slice(checked((data.Offset + row) * ViewSize), ViewSize);
        ReadOnlySpan<int> parts = MemoryMarshal.Cast<byte, int>(view);
        return parts[0] <= MaxInlineViewLength
            ? view.Slice(4, parts[0])
            : data.Buffers[2 + parts[2]].Span.Slice(parts[3], parts[0]);
    }

    /// <summary>A field of a struct as a column of its own, null wherever the struct is.</summary>
    public static ArrayData Member(this ArrayData data, int index)
    {
        ArrayData child = data.Children[index];
        child.Require(data.Offset, data.Length);
        int offset = child.Offset + data.Offset;
        ArrowBuffer[] buffers = [.. child.Buffers];
        if (data.HasNulls() && buffers.Length > 0)
        {
            byte[] valid = new byte[(offset + data.Length + 7) / 8];
            for (int row = 0; row < data.Length; row++)
            {
                BitUtility.SetBit(valid, offset + row, !data.IsNull(row) && !child.IsNull(data.Offset + row));
            }

            buffers[0] = new ArrowBuffer(valid);
        }

        int nulls = data.HasNulls() || child.HasNulls() ? -1 : 0;
        return new ArrayData(child.DataType, data.Length, nulls, offset, buffers, child.Children, child.Dictionary);
    }

    public static void Require(this ArrayData data, int first, int count)
    {
        if (first < 0 || count < 0 || (long)first + count > data.Length)
        {
            throw new InvalidDataException("An array is shorter than it is said to be.");
        }
    }
}
