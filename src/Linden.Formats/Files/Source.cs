using System.Diagnostics.CodeAnalysis;
using Microsoft.Win32.SafeHandles;

namespace Linden.Formats;

/// <summary>The bytes of an input, with compression taken off: in order from anything, and by position from a plain file.</summary>
internal sealed class Source : IDisposable
{
    public const int HeadLength = 4096;

    // Deflate's best case spends two bits on a run of 258 bytes.
    public const int MaxGzipRatio = 1032;

    private const string EmptyKey = "Linden.Empty";
    private const int MaxLayers = 3;

    // The compressions between the raw stream and the content, outermost first.
    private readonly List<FileCompression> layers = [];
    private readonly Int128? maxPartLength;
    private readonly long origin;
    private Stream raw;
    private Stream stream;
    private ReadOnlyMemory<byte> head;
    private SafeFileHandle? handle;
    private InvalidDataException? damage;

    private Source(string name, Stream raw)
    {
        (Name, this.raw) = (name, raw);
        ReadFrom(raw);
        StoredLength = raw.CanSeek ? raw.Length : null;
        if (raw is FileStream { CanSeek: true } file)
        {
            (handle, Length) = (file.SafeFileHandle, StoredLength);
        }
    }

    private Source(string name, FileStream spool, long length)
    {
        (Name, raw, handle, Length) = (name, spool, spool.SafeFileHandle, length);
        stream = spool;
    }

    private Source(Source whole, IEnumerable<ReadOnlyMemory<byte>> blocks, Int128 maxLength, long origin)
    {
        (Name, CompressionName, StoredLength) = (whole.Name, whole.CompressionName, whole.StoredLength);
        (raw, maxPartLength, this.origin) = (new BlockStream(blocks), maxLength, origin);
        ReadFrom(raw);
    }

    public string Name { get; }

    /// <summary>The name that the content would have unpacked, whose ending may tell its format.</summary>
    public string ContentName { get => field ?? FileNames.Unpacked(Name); private set; }

    /// <summary>The compression that was taken off, if any.</summary>
    public string? CompressionName { get; private set; }

    public bool IsCompressed => CompressionName is not null;

    public bool CanRewind => raw.CanSeek;

    /// <summary>The size on disk; null for a pipe.</summary>
    public long? StoredLength { get; }

    /// <summary>The size of the content, known once <see cref="CanSeek"/>.</summary>
    public long? Length { get; private set; }

    /// <summary>An upper bound on the content's size, which exposes a false header before any work is done.</summary>
    public Int128 MaxLength => Length ?? maxPartLength
        ?? (CompressionName is null or FileCompression.Gzip ? StoredLength * (Int128)MaxGzipRatio : null) ?? long.MaxValue;

    /// <summary>How far <see cref="Read"/> has come.</summary>
    public long Position { get; private set; }

    public bool CanSeek => handle is not null;

    /// <summary>The file that holds the content and nothing else, once <see cref="CanSeek"/>.</summary>
    public SafeFileHandle Handle => handle!;

    /// <summary>The content's first bytes, for telling the format before anything is read.</summary>
    public ReadOnlySpan<byte> Head => head.Span;

    public static Source Open(string path)
    {
        Stream raw = path == FileIdentity.Standard ? Console.OpenStandardInput() : OpenFile(path);
        Source? source = null;
        try
        {
            source = new Source(path == FileIdentity.Standard ? "standard input" : path, raw);
            source.Unwrap();
            return source.Head.IsEmpty ? throw source.Empty("it is empty.") : source;
        }
        catch
        {
            source?.Dispose();
            raw.Dispose();
            throw;
        }
    }

    /// <summary>Takes over a temporary file that holds an input's content in another form.</summary>
    public static Source OverSpool(string name, FileStream spool) => new(name, spool, spool.Length);

    /// <summary>Stands for a folder in messages, and has no bytes.</summary>
    public static Source OfFolder(string name) => new(name, Stream.Null);

    /// <summary>Throws what a user should read when there is no file at the path.</summary>
    public static void RequireFile(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InvalidDataException($"{path}: it is a folder, not a file.");
        }

        if (!File.Exists(path))
        {
            throw new FileNotFoundException($"{(path.Length > 0 ? path : "''")}: there is no such file.", path);
        }
    }

    public InvalidDataException Invalid(string cause) => new($"{Name}: {cause}");

    /// <summary>The error for a valid file with no rows, which a folder skips. Python matches the start of its message.</summary>
    public InvalidDataException Empty(string cause) => new($"{Name}: no vectors, since {cause}") { Data = { [EmptyKey] = true } };

    public static bool IsEmpty(InvalidDataException fault) => fault.Data.Contains(EmptyKey);

    /// <summary>One array of this file, unpacked block by block. It cannot be rewound, and leaves the file open.</summary>
    public Source Part(IEnumerable<ReadOnlyMemory<byte>> blocks, Int128 maxLength) => new(this, blocks, maxLength, 0);

    /// <summary>The same for a range of a seekable source, which can be read by position too.</summary>
    public Source Slice(long start, long length)
    {
        IEnumerable<ReadOnlyMemory<byte>> Blocks()
        {
            byte[] block = new byte[1 << 16];
            for (long done = 0; done < length; done += block.Length)
            {
                Memory<byte> next = block.AsMemory(0, (int)Math.Min(block.Length, length - done));
                ReadAt(start + done, next.Span);
                yield return next;
            }
        }

        return new Source(this, Blocks(), length, origin + start) { handle = handle, Length = length };
    }

    /// <summary>Makes <see cref="Rewind"/> work, by copying a pipe. Nothing may have been read yet.</summary>
    public void MakeRewindable()
    {
        if (!CanRewind)
        {
            MakeSeekable();
        }
    }

    /// <summary>Goes back to the first byte, for a second pass.</summary>
    public void Rewind()
    {
        raw.Position = Position = 0;
        ReadFrom(raw);
        layers.ForEach(Decompress);
    }

    /// <summary>Reads the next bytes, and fills the buffer unless the content ends.</summary>
    public int Read(Span<byte> buffer)
    {
        try
        {
            int count = damage is null ? stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) : throw damage;
            Position += count;
            return count;
        }
        catch (Exception error) when (layers.Count > 0 && Damage.Explains(error))
        {
            throw Damaged();
        }
    }

    /// <summary>Reads the next bytes of a header, which must be there.</summary>
    public byte[] ReadHeader(int count)
    {
        byte[] bytes = new byte[count];
        return Read(bytes) == count ? bytes : throw Invalid($"it is cut short inside its header, after {Position:N0} bytes.");
    }

    /// <summary>Fills the buffer from a position. Safe on several threads at once.</summary>
    public void ReadAt(long position, Span<byte> buffer) => ReadAt(handle!, origin + position, buffer);

    /// <summary>The same, from a temporary file that holds this source's content in some form.</summary>
    public void ReadAt(SafeFileHandle file, long position, Span<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            int count = RandomAccess.Read(file, buffer, position);
            if (count == 0)
            {
                throw Invalid($"it was cut short while being read, before byte {position:N0}.");
            }

            position += count;
            buffer = buffer[count..];
        }
    }

    /// <summary>Copies what is left of a pipe or a compressed stream to a temporary file, at the same positions.</summary>
    public void MakeSeekable()
    {
        if (CanSeek)
        {
            return;
        }

        FileStream spool = TemporaryFiles.CreateSpool();
        try
        {
            long start = Position;
            byte[] buffer = new byte[1 << 20];
            for (int count; (count = Read(buffer)) > 0;)
            {
                WriteSpool(spool, buffer.AsSpan(0, count), Position - count);
            }

            Dispose();
            layers.Clear();
            (raw, handle, Length) = (spool, spool.SafeFileHandle, Position);
            spool.Position = Position = start;
            ReadFrom(spool);
        }
        catch
        {
            spool.Dispose();
            throw;
        }
    }

    public void WriteSpool(FileStream spool, ReadOnlySpan<byte> bytes, long position)
    {
        try
        {
            RandomAccess.Write(spool.SafeFileHandle, bytes, position);
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            throw WriteFailure.Of($"a temporary copy of {Name} in {Path.GetTempPath()} (TMPDIR moves it)", error);
        }
    }

    public void Dispose()
    {
        stream.Dispose();
        raw.Dispose();
    }

    private static FileStream OpenFile(string path)
    {
        RequireFile(path);
        return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
    }

    /// <summary>Takes the head without using it up, which a pipe cannot do by seeking.</summary>
    [MemberNotNull(nameof(stream))]
    private void ReadFrom(Stream content)
    {
        byte[] bytes = new byte[HeadLength];
        head = bytes.AsMemory(0, content.ReadAtLeast(bytes, HeadLength, throwOnEndOfStream: false));
        stream = new BlockStream([head], content);
    }

    /// <summary>Takes off each compression that the content starts with, such as a zip and then the gzip of the file in it.</summary>
    private void Unwrap()
    {
        for (int depth = 0; depth < MaxLayers; depth++)
        {
            FileCompression? layer = FileCompression.Of(Head);
            if (layer is null && ZipOfOne.MayBe(Head))
            {
                MakeSeekable();
                if (ZipOfOne.FindFile(this) is { } file)
                {
                    ContentName = FileNames.Unpacked(file);
                    layer = new FileCompression(FileCompression.Zip, _ => new BlockStream(ZipOfOne.Unpack(raw)));
                }
            }

            if (layer is null)
            {
                return;
            }

            layers.Add(layer);
            CompressionName = CompressionName is null ? layer.Name : $"{CompressionName} and {layer.Name}";
            (handle, Length) = (null, null);
            Decompress(layer);
        }
    }

    private void Decompress(FileCompression layer)
    {
        try
        {
            ReadFrom(layer.Unpack(stream));
        }
        catch (Exception error) when (Damage.Explains(error))
        {
            throw Damaged();
        }
    }

    private InvalidDataException Damaged() => damage = Invalid($"its {CompressionName} compression is damaged or cut short."
        + (CompressionName == FileCompression.Zip ? " Of zip's methods, Linden reads only Deflate and Deflate64." : ""));
}
