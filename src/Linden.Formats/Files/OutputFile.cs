using System.IO.Compression;
using Microsoft.Win32.SafeHandles;

namespace Linden.Formats;

/// <summary>
/// An output that is written under a temporary name beside its target and renamed when complete.
/// A symbolic link keeps pointing at the new file. Pipes and devices are written directly.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string name;
    private readonly (string Temporary, string Target)? rename;
    private readonly SafeFileHandle? handle;
    private readonly Stream raw;
    private readonly Stream stream;

    public OutputFile(string path, bool compress = false)
    {
        name = path == FileIdentity.Standard ? "standard output" : path;
        RequireUsable(path);
        try
        {
            if (FileIdentity.IsStandardOutput(path))
            {
                raw = OpenStandardOutput();
            }
            else if (FileIdentity.IsSpecial(path))
            {
                raw = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            }
            else
            {
                string target = FileIdentity.Resolve(path), temporary = TemporaryFiles.NameIn(Path.GetDirectoryName(target)!);
                FileStream file = TemporaryFiles.Create(temporary);
                (raw, rename, handle) = (file, (temporary, target), compress ? null : file.SafeFileHandle);
                CopyPermissions(target, file);
            }
        }
        catch (UnauthorizedAccessException error)
        {
            throw new UnauthorizedAccessException($"{name}: there is no permission to write there.", error);
        }
        catch (IOException error)
        {
            throw WriteFailure.Of(name, error);
        }

        stream = compress ? new GZipStream(raw, CompressionLevel.Fastest) : raw;
    }

    public string Name => name;

    public bool CanSeek => handle is not null;

    /// <summary>Refuses a path that plainly cannot be written, without touching it.</summary>
    public static void RequireUsable(string path)
    {
        if (FileIdentity.IsStandardOutput(path) || (path.Length > 0 && FileIdentity.IsSpecial(path)))
        {
            return;
        }

        if (path.Length == 0 || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new ArgumentException($"'{path}' names a folder, where the name of a file is needed.", nameof(path));
        }

        FileCompression.RequireWritable(path);
        var target = new FileInfo(FileIdentity.Resolve(path));
        if (!target.Directory!.Exists)
        {
            throw new DirectoryNotFoundException($"{path}: the folder {target.DirectoryName} does not exist.");
        }

        if (target.Exists && target.IsReadOnly)
        {
            throw new UnauthorizedAccessException($"{path}: it is read-only.");
        }
    }

    /// <summary>
    /// Writes at a position, from any thread, if <see cref="CanSeek"/>. Otherwise the position must be the end so far.
    /// </summary>
    public void Write(long position, ReadOnlySpan<byte> bytes)
    {
        try
        {
            if (handle is null)
            {
                stream.Write(bytes);
            }
            else
            {
                RandomAccess.Write(handle, bytes, position);
            }
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            throw WriteFailure.Of(name, error);
        }
    }

    /// <summary>Writes what is left and closes the file, still under its temporary name.</summary>
    public void Seal() => Attempt(stream.Dispose);

    /// <summary>Puts this file and its companion in place. If either cannot be, both targets stay as they were.</summary>
    public void Commit(OutputFile? companion = null)
    {
        Seal();
        companion?.Seal();
        lock (TemporaryFiles.Gate)
        {
            if (companion?.rename is not var (temporary, target))
            {
                Attempt(MoveIntoPlace);
                return;
            }

            string? backup = File.Exists(target) ? TemporaryFiles.NameIn(Path.GetDirectoryName(target)!) : null;
            try
            {
                companion.Attempt(backup is null ? companion.MoveIntoPlace : () => File.Replace(temporary, target, backup));
                MoveIntoPlaceOrUndo(
                    backup is null ? () => File.Delete(target) : () => File.Move(backup, target, overwrite: true));
            }
            finally
            {
                if (backup is not null)
                {
                    TemporaryFiles.Delete(backup);
                }
            }
        }
    }

    public void Dispose()
    {
        // Closing only the file leaves an abandoned gzip stream without its trailer, so no reader takes it for whole.
        raw.Dispose();
        if (rename is var (temporary, _))
        {
            TemporaryFiles.Delete(temporary);
        }
    }

    private static Stream OpenStandardOutput()
    {
        // The console's stream hides a broken pipe, and a FileStream does not move a redirected file's shared offset.
        if (!OperatingSystem.IsWindows())
        {
            var direct = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!direct.CanSeek)
            {
                return direct;
            }

            direct.Dispose();
        }

        return Console.OpenStandardOutput();
    }

    private static void CopyPermissions(string target, FileStream file)
    {
        try
        {
            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(target));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Some file systems have no permissions to keep.
        }
    }

    private void MoveIntoPlace()
    {
        if (rename is var (temporary, target))
        {
            Rename.Over(temporary, target);
        }
    }

    private void MoveIntoPlaceOrUndo(Action undo)
    {
        try
        {
            Attempt(MoveIntoPlace);
        }
        catch
        {
            undo();
            throw;
        }
    }

    private void Attempt(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            throw WriteFailure.Of(name, error);
        }
    }
}
