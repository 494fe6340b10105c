namespace Linden;

/// <summary>Follows symbolic links.</summary>
internal static class Links
{
    /// <summary>The full path of the file at the end of any symbolic links.</summary>
    public static string Resolve(string path)
    {
        const int MaxLinks = 40;
        string current = Path.GetFullPath(path);
        for (int links = 0; new FileInfo(current).LinkTarget is { } target; links++)
        {
            // ".." in a link counts from the real folder, which may itself be reached through a link.
            current = links < MaxLinks
                ? Path.GetFullPath(target, RealFolder(Path.GetDirectoryName(current)!))
                : throw new InvalidDataException($"{path}: its symbolic links go round in a circle.");
        }

        return current;
    }

    private static string RealFolder(string folder)
    {
        folder = Path.TrimEndingDirectorySeparator(Resolve(folder));
        return Path.GetDirectoryName(folder) is { } parent ? Path.Join(RealFolder(parent), Path.GetFileName(folder)) : folder;
    }
}
