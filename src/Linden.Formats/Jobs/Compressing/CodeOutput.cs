namespace Linden.Formats;

/// <summary>A .linden file on its way out. Its header comes first and is written last, so for a pipe it is spooled.</summary>
internal sealed class CodeOutput(string path, Source input) : IDisposable
{
    private const int SpoolBytes = 8 << 20, CopyBytes = 1 << 20;

    private readonly Spool<byte> spool = new(input, SpoolBytes);
    private OutputFile file = new(path);

    public long Length { get; private set; }

    /// <summary>Refuses a path that cannot be written, would replace an input, or promises another kind of file.</summary>
    public static void RequireUsable(string path, (string? Path, string Role)[] inputs)
    {
        Destination.RequireSafe(path, "output", inputs);
        Destination.RequireNoBinaryOnTerminal(path, isText: false);
        if (!path.EndsWith(".linden", StringComparison.OrdinalIgnoreCase)
            && (FileFormats.OfName(path) is not null || FileNames.Unpacked(path) != path))
        {
            throw new ArgumentException($"{path} is a name for another kind of file, but codes would be written there. End it in .linden.");
        }
    }

    public static string Waiting(string path) => $"Waiting for another writer of {path} to finish.";

    public void Write(long position, ReadOnlySpan<byte> bytes)
    {
        Length = Math.Max(Length, position + bytes.Length);
        if (file.CanSeek)
        {
            file.Write(position, bytes);
        }
        else
        {
            spool.Write(position, bytes);
        }
    }

    /// <summary>Forgets what was written. A pipe has received nothing yet, and stays open.</summary>
    public void Restart()
    {
        Length = 0;
        if (file.CanSeek)
        {
            file.Dispose();
            file = new OutputFile(path);
        }
    }

    /// <summary>Puts the file in place, unless the one there has grown since its header was <paramref name="seen"/>.</summary>
    public void Commit(CodeFileHeader? seen, Job job)
    {
        CancellationToken cancellationToken = job.CancellationToken;
        byte[] buffer = file.CanSeek ? [] : new byte[CopyBytes];
        for (long done = 0; !file.CanSeek && done < Length; done += CopyBytes)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Span<byte> some = buffer.AsSpan(0, (int)Math.Min(CopyBytes, Length - done));
            spool.Read(done, some);
            file.Write(done, some);
        }

        cancellationToken.ThrowIfCancellationRequested();
        using IDisposable? turn =
            file.CanSeek ? WritersLock.TakeToReplace(path, seen, () => job.Notice(Waiting(path)), cancellationToken) : null;
        file.Commit();
    }

    public void Dispose()
    {
        file.Dispose();
        spool.Dispose();
    }
}
