using System.Runtime.InteropServices;
using System.Text;

namespace Linden;

/// <summary>
/// A segment's ids: 8 bytes each if all are whole numbers, and otherwise where each ends, then each one's kind and UTF-8 text.
/// </summary>
internal static unsafe class IdFormat
{
    public static (SegmentKind Kind, byte[] Bytes) Write(List<RowId> ids)
    {
        if (ids.TrueForAll(id => id.Number is not null))
        {
            return (SegmentKind.RowsWithIntegerIds, [.. MemoryMarshal.AsBytes<long>([.. ids.Select(id => id.Number!.Value)])]);
        }

        byte[] bytes = new byte[ids.Sum(id => sizeof(int) + 1 + Encoding.UTF8.GetByteCount(id.ToString()))];
        Span<byte> texts = bytes.AsSpan(ids.Count * sizeof(int));
        for (int i = 0, end = 0; i < ids.Count; i++)
        {
            texts[end] = ids[i].Kind;
            end += 1 + Encoding.UTF8.GetBytes(ids[i].ToString(), texts[(end + 1)..]);
            MemoryMarshal.Write(bytes.AsSpan(i * sizeof(int)), end);
        }

        return (SegmentKind.RowsWithTextIds, bytes);
    }

    /// <summary>Reads ids in place. Returns false if they do not fit their bytes.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static bool TryRead(SegmentKind kind, byte* bytes, long length, int count, out Func<int, RowId>? ids)
    {
        int* ends = (int*)bytes;
        byte* texts = bytes + ((long)count * sizeof(int));
        ids = kind == SegmentKind.Rows ? null
            : kind == SegmentKind.RowsWithIntegerIds ? row => ((long*)bytes)[row]
            : row => Text(texts, row == 0 ? 0 : ends[row - 1], ends[row]);
        if (kind != SegmentKind.RowsWithTextIds)
        {
            return length >= (ids is null ? 0 : (long)count * sizeof(long));
        }

        bool fits = length >= (long)count * sizeof(int);
        for (int row = 0, start = 0; fits && row < count; start = ends[row++])
        {
            fits = ends[row] > start && ends[row] <= length - ((long)count * sizeof(int));
        }

        return fits;
    }

    private static RowId Text(byte* texts, int start, int end)
    {
        var id = new RowId(Encoding.UTF8.GetString(texts + start + 1, end - start - 1), texts[start]);
        return id.Kind == RowId.IntegerKind && id.AsNumber() is { } number ? number : id;
    }
}
