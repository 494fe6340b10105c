using System.IO.Hashing;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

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
    public bool HasIds => Header.Rows > 0 && SegmentAt(FirstSegment)->Kind != SegmentKind.Rows;

    public long FirstSegment => CodeFileHeader.Size + Header.BookLength;

    /// <summary>Whoever reads the rows holds a reference to this, so that disposing meanwhile cannot unmap them.</summary>
    public SafeHandle Mapping => _view.SafeMemoryMappedViewHandle;

    private byte* Start => (byte*)Mapping.DangerousGetHandle();

    /// <summary>Opens a file that others may append to, or replace, meanwhile.</summary>
    public static CodeFile Open(string path)
    {
        using SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return new CodeFile(file, path);
    }

    /// <summary>Checks every segment against its checksum, and gives the rows in place.</summary>
    public CodeStore ReadRows(int threads) => new SegmentReader(this).Read(threads);

    /// <summary>The header of the segment at an offset, which the caller must hold within the file.</summary>
    public SegmentHeader* SegmentAt(long offset) => (SegmentHeader*)(Start + offset);

    public InvalidDataException Damaged(string cause) => CodeFileHeader.Damaged(_name, cause);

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
}
