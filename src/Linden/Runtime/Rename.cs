namespace Linden;

/// <summary>Renames a file over another, which readers may have open or mapped.</summary>
internal static class Rename
{
    public static void Over(string source, string target)
    {
        try
        {
            File.Move(source, target, overwrite: true);
        }
        catch (Exception error) when (OperatingSystem.IsWindows() && error is IOException or UnauthorizedAccessException
            && new FileInfo(target) is { Exists: true, IsReadOnly: false })
        {
            OverOpenFile(source, target);
        }
    }

    // Windows replaces no open file, but lets it be renamed if its readers share deletion, as Linden's do.
    private static void OverOpenFile(string source, string target)
    {
        string aside = Path.Join(Path.GetDirectoryName(Path.GetFullPath(target)), $".linden-{Guid.NewGuid():N}.old");
        File.Move(target, aside);
        try
        {
            File.Move(source, target);
        }
        catch
        {
            File.Move(aside, target);
            throw;
        }

        try
        {
            // File.Delete may refuse a mapped file. This way it goes when its last reader does.
            File.OpenHandle(aside, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, FileOptions.DeleteOnClose)
                .Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The new file is in place, which is what was asked.
        }
    }
}
