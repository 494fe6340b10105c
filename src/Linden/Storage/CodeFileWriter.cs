using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Linden;

/// <summary>Writes bytes at a position of a file.</summary>
internal delegate void WriteAt(long position, ReadOnlySpan<byte> bytes);

/// <summary>Writes a .linden file's segments in order, in bounded memory, and its header last. For one thread at a time.</summary>
internal sealed unsafe class CodeFileWriter
{
    private const int SegmentBytes = 8 << 20, MaxSegmentRows = 1 << 17;

    private readonly WriteAt _write;
    private readonly CodeLayout _layout;
    private readonly int _capacity;
    private readonly List<byte> _codes = new();
    private readonly List<RowId> _ids = [];
    private byte[] _payload = [];
    private CodeFileHeader _header;
    private long _idLength;
    private bool _hasIds;

    /// <summary>Starts a new file.</summary>
    public CodeFileWriter(WriteAt write, CodeBook book, CodeOrigin origin)
        : this(write, book, default, hasIds: false)
    {
        byte[] bytes = CodeBookFormat.Write(book, origin);
        write(CodeFileHeader.Size, bytes);
        ulong hash = XxHash3.HashToUInt64(bytes);
        _header = new() { Length = CodeFileHeader.Size + bytes.Length, BookLength = bytes.Length, BookHash = hash, Chain = hash };
    }

    /// <summary>Goes on from a file's end.</summary>
    public CodeFileWriter(WriteAt write, CodeBook book, CodeFileHeader header, bool hasIds)
    {
        (_write, _layout, _header, _hasIds) = (write, book.Layout, header with { IsGrowing = 0 }, hasIds);
        _capacity = Sizes.RoundUp(Math.Clamp(SegmentBytes / _layout.Bytes, 1, MaxSegmentRows), CodeChunk.PanelRows);
    }

    /// <summary>The file's rows so far.</summary>
    public long Rows => _header.Rows + (_codes.Count / _layout.Bytes);

    /// <summary>The file's bytes so far, without the rows that are still held.</summary>
    public long Length => _header.Length;

    /// <summary>Adds codes, with an id for each or with none. The file does not depend on how they are divided between calls.</summary>
    public void Add(ReadOnlySpan<byte> codes, ReadOnlySpan<RowId> ids)
    {
        CodeStore.RequireAddable(Rows, _hasIds, codes.Length / _layout.Bytes, !ids.IsEmpty);
        _hasIds |= !ids.IsEmpty;
        for (int row = 0; row < codes.Length / _layout.Bytes; row++)
        {
            _codes.AddRange(codes.Slice(row * _layout.Bytes, _layout.Bytes));
            if (_hasIds)
            {
                _ids.Add(ids[row]);
                _idLength += ids[row].Number is null ? ids[row].ToString().Length : 0;
            }

            long held = Rows - _header.Rows;
            if (held == _capacity || (_idLength > SegmentBytes && held % CodeChunk.PanelRows == 0))
            {
                Flush();
            }
        }
    }

    /// <summary>Marks rows that have been added as removed.</summary>
    public void Remove(ReadOnlySpan<int> rows)
    {
        Flush();
        for (int some; !rows.IsEmpty; rows = rows[some..])
        {
            some = Math.Min(rows.Length, SegmentBytes / sizeof(int));
            MemoryMarshal.AsBytes(rows[..some]).CopyTo(Room(some * sizeof(int)));
            WriteSegment(SegmentKind.RemovedRows, some, some * sizeof(int));
        }
    }

    /// <summary>Writes the rows that are still held.</summary>
    public void Flush()
    {
        int count = (int)(Rows - _header.Rows), blocked = count - (count % CodeChunk.PanelRows), bytes = _layout.Bytes;
        if (count == 0)
        {
            return;
        }

        // The last few rows stay as they are, so that a small segment needs no padding to whole blocks.
        (SegmentKind kind, byte[] ids) = _hasIds ? IdFormat.Write(_ids) : (SegmentKind.Rows, []);
        int idsStart = Sizes.RoundUp(count * bytes, sizeof(long));
        ReadOnlySpan<byte> codes = CollectionsMarshal.AsSpan(_codes);
        Span<byte> payload = Room(idsStart + ids.Length);
        fixed (byte* heads = payload)
        {
            CodeSegment.Arrange(_layout, codes[..(blocked * bytes)], heads, heads + (blocked * CodeSegment.HeadBytes(_layout)));
        }

        codes[(blocked * bytes)..].CopyTo(payload[(blocked * bytes)..]);
        ids.CopyTo(payload[idsStart..]);
        WriteSegment(kind, count, idsStart + ids.Length);
        _header.Rows += count;
        _codes.Clear();
        _ids.Clear();
        _idLength = 0;
    }

    /// <summary>Completes the file. It may be called again with more evidence.</summary>
    public CodeFileHeader Finish(CodeEvidence evidence)
    {
        Flush();
        _header.Evidence = evidence;
        _write(0, _header.ToBytes());
        return _header;
    }

    /// <summary>Cleared room for a segment's payload, after that for its header.</summary>
    private Span<byte> Room(int length)
    {
        int size = SegmentHeader.Size + Sizes.RoundUp(length, CodeFileHeader.Alignment);
        _payload = _payload.Length >= size ? _payload : new byte[size];
        Array.Clear(_payload, 0, size);
        return _payload.AsSpan(SegmentHeader.Size..size);
    }

    private void WriteSegment(SegmentKind kind, int count, int length)
    {
        Span<byte> segment = _payload.AsSpan(0, SegmentHeader.Size + Sizes.RoundUp(length, CodeFileHeader.Alignment));
        MemoryMarshal.Write(segment, (uint)kind);
        MemoryMarshal.Write(segment[4..], count);
        MemoryMarshal.Write(segment[8..], (long)segment.Length - SegmentHeader.Size);
        MemoryMarshal.Write(segment[16..], XxHash3.HashToUInt64(segment[SegmentHeader.Size..]));
        _write(_header.Length, segment);
        _header.Chain = XxHash3.HashToUInt64(segment[..SegmentHeader.Size], unchecked((long)_header.Chain));
        _header.Length += segment.Length;
    }
}
