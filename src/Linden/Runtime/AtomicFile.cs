namespace Linden;

/// <summary>Writes a file under a temporary name and renames it, so that it appears whole or not at all.</summary>
internal static class AtomicFile
{
    /// <summary>Holds what <paramref name="guard"/> gives, if anything, while it renames.</summary>
    public static void Write(string path, Action<Stream> write, Func<IDisposable>? guard = null)
    {
        string temporary = $"{path}.{Path.GetRandomFileName()}.tmp";
        var file = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        try
        {
            using (file)
            {
                write(file);
                file.Flush(flushToDisk: true);
            }

            using IDisposable? held = guard?.Invoke();
            Rename.Over(temporary, path);
        }
        catch
        {
            File.Delete(temporary);
            throw;
        }
    }
}
