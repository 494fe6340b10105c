using System.IO.Hashing;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Linden;

/// <summary>Gives the writers of a .linden file turns, across processes. It is a hidden file beside it, which no reader touches.</summary>
internal static class WritersLock
{
    private const int PauseMilliseconds = 20, MaxNameBytes = 240, MaxDenials = 10;

    /// <summary>Waits for the lock, which lasts until the result is disposed or the process ends.</summary>
    public static SafeFileHandle Take(string path, Action? onWait, CancellationToken cancellationToken)
    {
        string target = Links.Resolve(path), name = Path.GetFileName(target);
        byte[] spelt = Encoding.UTF8.GetBytes(name);
        name = spelt.Length <= MaxNameBytes ? name : Convert.ToHexString(XxHash3.Hash(spelt));
        string sidecar = Path.Join(Path.GetDirectoryName(target), $".{name}.lock");
        for (int denials = 0; ; Thread.Sleep(PauseMilliseconds))
        {
            cancellationToken.ThrowIfCancellationRequested();
            try
            {
                // With just these options, .NET checks that the file which it locked was not deleted meanwhile.
                return File.OpenHandle(sidecar, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose);
            }
            catch (IOException error) when (IsHeld(error))
            {
                onWait?.Invoke();
                onWait = null;
            }
            catch (UnauthorizedAccessException) when (OperatingSystem.IsWindows() && ++denials < MaxDenials)
            {
                // Windows denies a file while it is being deleted.
            }
        }
    }

    /// <summary>The header of the file at a path; null if there is no sound one.</summary>
    public static CodeFileHeader? Peek(string path)
    {
        try
        {
            // A pipe or a device has no length, and opening it might wait for ever.
            if (new FileInfo(Links.Resolve(path)) is not { Exists: true, Length: >= CodeFileHeader.Size })
            {
                return null;
            }

            using SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return CodeFile.ReadHeader(file, path);
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Takes the lock in order to replace a file, unless it has grown since its header was <paramref name="seen"/>.</summary>
    public static SafeFileHandle TakeToReplace(string path, CodeFileHeader? seen, Action? onWait, CancellationToken cancellationToken)
    {
        SafeFileHandle turn = Take(path, onWait, cancellationToken);
        if (seen is { } before && Peek(path) is { } now && now.BookHash == before.BookHash && now.Length > before.Length)
        {
            turn.Dispose();
            throw new IOException($"{path} was not replaced, since rows were appended to it or removed from it meanwhile, "
                + "and that would be lost. Write to another file, or begin again.");
        }

        return turn;
    }

    // A sharing violation on Windows, and EWOULDBLOCK elsewhere.
    private static bool IsHeld(IOException error) =>
        error.HResult == (OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35);
}
