using System.IO.Hashing;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using static System.FormattableString;

namespace Linden;

/// <summary>A .linden file, mapped into memory as it stood when it was opened.</summary>
internal sealed unsafe class CodeFile : IDisposable
{
    private readonly string _name;
    private readonly MemoryMappedViewAccessor _view;

    /// <summary>Checks the header and the book, and reads no row. The handle may be closed afterwards.</summary>
    public CodeFile(SafeFileHandle file, string name)
    {
        (_name, Header) = (name, ReadHeader(file, name));
        using (var mapping = MemoryMappedFile.CreateFromFile(file, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, true))
        {
            _view = mapping.CreateViewAccessor(0, Header.Length, MemoryMappedFileAccess.Read);
        }

        try
        {
            var book = new ReadOnlySpan<byte>(Start + CodeFileHeader.Size, (int)Header.BookLength);
            (Book, Origin) = XxHash3.HashToUInt64(book) == Header.BookHash
                ? CodeBookFormat.Read(book, name)
                : throw Damaged("its code book fails its checksum");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public CodeFileHeader Header { get; }

    public CodeBook Book { get; }

    public CodeOrigin Origin { get; }

    /// <summary>Whether the rows have ids, by the first segment.</summary>
    public bool HasIds =>
        Header.Length >= FirstSegment + SegmentHeader.Size && ((SegmentHeader*)(Start + FirstSegment))->Kind != SegmentKind.Rows;

    /// <summary>Whoever reads the rows holds a reference to this, so that disposing meanwhile cannot unmap them.</summary>
    public SafeHandle Mapping => _view.SafeMemoryMappedViewHandle;

    private byte* Start => (byte*)Mapping.DangerousGetHandle();

    private long FirstSegment => CodeFileHeader.Size + Header.BookLength;

    /// <summary>Opens a file that others may append to, or replace, meanwhile.</summary>
    public static CodeFile Open(string path)
    {
        using SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return new CodeFile(file, path);
    }

    /// <summary>Checks every segment against its checksum, and gives the rows in place.</summary>
    public CodeStore ReadRows(int threads)
    {
        long[] offsets = Offsets();
        Workers.ForRanges(offsets.Length, 1, threads, (index, _) =>
        {
            SegmentHeader* header = (SegmentHeader*)(Start + offsets[index]);
            if (XxHash3.HashToUInt64(new ReadOnlySpan<byte>(header + 1, (int)header->Length)) != header->Hash)
            {
                throw Damaged(Invariant($"its segment at byte {offsets[index]:N0} fails its checksum"));
            }
        });

        var segments = new List<CodeSegment>();
        (long rows, ulong[]? removed) = (0, null);
        foreach (long offset in offsets)
        {
            SegmentHeader* header = (SegmentHeader*)(Start + offset);
            bool fits = header->Kind == SegmentKind.RemovedRows
                ? MarkRemoved(header, rows, ref removed)
                : (rows += header->Count) <= Header.Rows && AddRows(header, segments);
            if (!fits)
            {
                throw Damaged(Invariant($"its segment at byte {offset:N0} does not hold what it says"));
            }
        }

        return rows == Header.Rows ? new CodeStore(Book, [.. segments], removed) : throw Damaged("it has fewer rows than it says");
    }

    public void Dispose() => _view.Dispose();

    public static CodeFileHeader ReadHeader(SafeFileHandle file, string name)
    {
        // An append may rewrite the header at any moment, so a fault counts only if the same bytes show it twice.
        byte[] before = [];
        for (long lengthBefore = -1; ; Thread.Sleep(1))
        {
            byte[] bytes = new byte[CodeFileHeader.Size];
            Array.Resize(ref bytes, RandomAccess.Read(file, bytes, 0));
            long length = RandomAccess.GetLength(file);
            try
            {
                return CodeFileHeader.Read(bytes, length, name);
            }
            catch (InvalidDataException) when (length != lengthBefore || !bytes.AsSpan().SequenceEqual(before))
            {
                (before, lengthBefore) = (bytes, length);
            }
        }
    }

    private static bool MarkRemoved(SegmentHeader* header, long rows, ref ulong[]? removed)
    {
        if (header->Count > header->Length / sizeof(int))
        {
            return false;
        }

        Array.Resize(ref removed, (int)(rows >> 6) + 1);
        foreach (int row in new ReadOnlySpan<int>(header + 1, header->Count))
        {
            if (row < 0 || row >= rows)
            {
                return false;
            }

            removed[row >> 6] |= 1ul << row;
        }

        return true;
    }

    private long[] Offsets()
    {
        var offsets = new List<long>();
        ulong chain = Header.BookHash;
        for (long offset = FirstSegment; offset < Header.Length;)
        {
            SegmentHeader* header = (SegmentHeader*)(Start + offset);
            long room = Math.Min(Header.Length - offset - SegmentHeader.Size, int.MaxValue);
            if (room < 0 || (ulong)header->Length > (ulong)room || header->Length % CodeFileHeader.Alignment != 0 || header->Count < 1
                || header->Kind is < SegmentKind.Rows or > SegmentKind.RemovedRows)
            {
                throw Damaged(Invariant($"its segment at byte {offset:N0} has an impossible header"));
            }

            offsets.Add(offset);
            chain = XxHash3.HashToUInt64(new ReadOnlySpan<byte>(header, SegmentHeader.Size), unchecked((long)chain));
            offset += SegmentHeader.Size + header->Length;
        }

        return chain == Header.Chain ? [.. offsets] : throw Damaged("its segments' headers fail their checksum");
    }

    private bool AddRows(SegmentHeader* header, List<CodeSegment> segments)
    {
        CodeLayout layout = Book.Layout;
        byte* payload = (byte*)(header + 1);
        int count = header->Count, blocked = count - (count % CodeChunk.PanelRows);
        long idsStart = Sizes.RoundUp((long)count * layout.Bytes, sizeof(long));
        if (!IdFormat.TryRead(header->Kind, payload + idsStart, header->Length - idsStart, count, out Func<int, RowId>? ids)
            || (ids is not null) != HasIds)
        {
            return false;
        }

        if (blocked > 0)
        {
            segments.Add(new CodeSegment(layout, payload, payload + (blocked * CodeSegment.HeadBytes(layout)), blocked, ids, owner: null));
        }

        var rest = new ReadOnlySpan<byte>(payload + (blocked * layout.Bytes), (count - blocked) * layout.Bytes);
        CodeStore.Extend(segments, layout, rest, ids is null ? null : [.. Enumerable.Range(blocked, count - blocked).Select(ids)]);
        return true;
    }

    private InvalidDataException Damaged(string cause) => CodeFileHeader.Damaged(_name, cause);
}
