namespace Linden.Formats;

/// <summary>Which files of a folder are its shards.</summary>
/// <param name="Names">Paths within the folder, in a manifest's order or else in ordinal order.</param>
/// <param name="PassedOver">Other files that are not hidden.</param>
/// <param name="Walk">What the paths and manifests say of them.</param>
internal sealed record ShardFiles(string[] Names, string[] PassedOver, FolderWalk Walk)
{
    /// <summary>The name of a folder's recipe, which Spark and Dask pass over.</summary>
    public const string RecipeName = "_linden.json";

    // What Hugging Face's save_to_disk puts beside its shards, and what people write about theirs.
    private static readonly string[] Companions = [HuggingFace.Info, HuggingFace.State, HuggingFace.Splits, "readme.txt", "license.txt"];

    public static ShardFiles In(string folder, string? format)
    {
        string[] all = Visible(folder);
        var walk = new FolderWalk(folder);
        var byFormat = walk.Files.Keys.ToLookup(name => FileFormats.OfName(name)?.Name);
        string[] known = [.. byFormat.Select(group => group.Key).OfType<string>()];
        string? chosen = Array.Find(known, each => each.Equals(format, StringComparison.OrdinalIgnoreCase)) ?? known switch
        {
            [] => null,
            [string only] => only,
            _ => throw new InvalidDataException(
                $"{folder}: it holds files of several formats ({string.Join(", ", known)}). Choose one with --format."),
        };
        string[] names = [.. byFormat[chosen]];
        return names.Length > 0
            ? new ShardFiles(names, [.. all.Except(names)], walk)
            : throw new InvalidDataException($"{folder}: the folder holds no files of vectors.");
    }

    /// <summary>Every file in the folder and below it but the hidden ones, by Spark's rule, and recipes.</summary>
    public static string[] Visible(string folder) =>
    [
        .. Directory.EnumerateFiles(
                folder, "*", new EnumerationOptions { RecurseSubdirectories = true, IgnoreInaccessible = false })
            .Select(path => Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/'))
            .Where(name => Array.TrueForAll(name.Split('/'), FileNames.IsVisible))
            .Order(StringComparer.Ordinal),
    ];

    public static bool IsData(string name) =>
        !Companions.Contains(Path.GetFileName(name).ToLowerInvariant())
        && !name.EndsWith(".md", StringComparison.OrdinalIgnoreCase);
}
