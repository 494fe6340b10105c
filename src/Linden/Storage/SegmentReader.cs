using System.IO.Hashing;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Linden;

/// <summary>Checks the segments of a mapped .linden file, and makes a store of them, in time and memory that follow their size.</summary>
internal sealed unsafe class SegmentReader(CodeFile file)
{
    private const int MaxLooseBytes = 8 << 20;

    private readonly CodeLayout _layout = file.Book.Layout;
    private readonly List<CodeSegment> _segments = [];

    // The codes after a segment's last block, joined with those of the small segments that follow, as appending row by row leaves.
    private readonly List<byte> _looseCodes = [];
    private readonly List<RowId> _looseIds = [];
    private ulong[]? _removed;
    private long _rows;

    public CodeStore Read(int threads)
    {
        long[] offsets = Offsets();
        Workers.ForRanges(offsets.Length, 1, threads, (index, _) =>
        {
            SegmentHeader* header = file.SegmentAt(offsets[index]);
            if (XxHash3.HashToUInt64(new ReadOnlySpan<byte>(header + 1, (int)header->Length)) != header->Hash)
            {
                throw Damaged(offsets[index], "fails its checksum");
            }
        });

        foreach (long offset in offsets)
        {
            SegmentHeader* header = file.SegmentAt(offset);
            if (!(header->Kind == SegmentKind.RemovedRows ? TryMarkRemoved(header) : TryAddRows(header)))
            {
                throw Damaged(offset, "does not hold what it says");
            }
        }

        TakeLoose();
        return new CodeStore(file.Book, [.. _segments], _removed);
    }

    /// <summary>Follows the headers, and holds each count to its segment's length and their sum to the file's rows.</summary>
    private long[] Offsets()
    {
        var offsets = new List<long>();
        (ulong chain, long rows) = (file.Header.BookHash, 0);
        for (long offset = file.FirstSegment; offset < file.Header.Length;)
        {
            SegmentHeader* header = file.SegmentAt(offset);
            long room = Math.Min(file.Header.Length - offset - SegmentHeader.Size, int.MaxValue);
            if (room < 0 || (ulong)header->Length > (ulong)room || header->Length % CodeFileHeader.Alignment != 0 || header->Count < 1
                || header->Kind is < SegmentKind.Rows or > SegmentKind.RemovedRows
                || header->Count > header->Length / (header->Kind == SegmentKind.RemovedRows ? sizeof(int) : _layout.Bytes))
            {
                throw Damaged(offset, "has an impossible header");
            }

            offsets.Add(offset);
            rows += header->Kind == SegmentKind.RemovedRows ? 0 : header->Count;
            chain = XxHash3.HashToUInt64(new ReadOnlySpan<byte>(header, SegmentHeader.Size), unchecked((long)chain));
            offset += SegmentHeader.Size + header->Length;
        }

        return chain != file.Header.Chain ? throw file.Damaged("its segments' headers fail their checksum")
            : rows != file.Header.Rows ? throw file.Damaged(Invariant($"it has {rows:N0} rows, but its header says {file.Header.Rows:N0}"))
            : [.. offsets];
    }

    private bool TryMarkRemoved(SegmentHeader* header)
    {
        _removed ??= new ulong[(file.Header.Rows >> 6) + 1];
        foreach (int row in new ReadOnlySpan<int>(header + 1, header->Count))
        {
            if (row < 0 || row >= _rows)
            {
                return false;
            }

            _removed[row >> 6] |= 1ul << row;
        }

        return true;
    }

    private bool TryAddRows(SegmentHeader* header)
    {
        byte* payload = (byte*)(header + 1);
        int count = header->Count, blocked = count - (count % CodeChunk.PanelRows);
        long idsStart = Sizes.RoundUp((long)count * _layout.Bytes, sizeof(long));
        if (!IdFormat.TryRead(header->Kind, payload + idsStart, header->Length - idsStart, count, out Func<int, RowId>? ids)
            || (ids is not null) != file.HasIds)
        {
            return false;
        }

        if (blocked > 0 || _looseCodes.Count > MaxLooseBytes)
        {
            TakeLoose();
        }

        if (blocked > 0)
        {
            byte* tails = payload + (blocked * CodeSegment.HeadBytes(_layout));
            _segments.Add(new CodeSegment(_layout, payload, tails, blocked, ids, owner: null));
        }

        _looseCodes.AddRange(new ReadOnlySpan<byte>(payload + (blocked * _layout.Bytes), (count - blocked) * _layout.Bytes));
        for (int row = blocked; row < count && ids is not null; row++)
        {
            _looseIds.Add(ids(row));
        }

        _rows += count;
        return true;
    }

    private void TakeLoose()
    {
        if (_looseCodes.Count > 0)
        {
            _segments.Add(CodeSegment.Of(_layout, CollectionsMarshal.AsSpan(_looseCodes), file.HasIds ? [.. _looseIds] : null));
            _looseCodes.Clear();
            _looseIds.Clear();
        }
    }

    private InvalidDataException Damaged(long offset, string fault) => file.Damaged(Invariant($"its segment at byte {offset:N0} {fault}"));
}
