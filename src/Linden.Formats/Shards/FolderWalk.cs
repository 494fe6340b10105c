namespace Linden.Formats;

/// <summary>Lists a folder's files. Where a folder has a manifest, only the files that it names count.</summary>
internal sealed class FolderWalk
{
    private readonly string root;

    public FolderWalk(string folder)
    {
        root = folder;
        for (var inner = new DirectoryInfo(folder); inner.Name.Contains('=') && inner.Parent is { } outer; inner = outer)
        {
            if (Directory.Exists(Path.Join(outer.FullName, DeltaLog.Folder)))
            {
                throw new InvalidDataException(
                    $"{folder}: it is part of a Delta table, and only {DeltaLog.Folder} tells which files are current. Give {outer}.");
            }
        }

        Visit("", []);
    }

    /// <summary>Each file's path within the folder, and the values that all its rows share.</summary>
    public OrderedDictionary<string, Partition[]> Files { get; } = [];

    public List<string> Remarks { get; } = [];

    private static string? UnreadTableFormat(string folder)
    {
        bool Has(string inner, string pattern) =>
            Directory.Exists(Path.Join(folder, inner)) && Directory.EnumerateFiles(Path.Join(folder, inner), pattern).Any();
        return Has("metadata", "*.metadata.json*") ? "an Iceberg table"
            : Has(".hoodie", "*") ? "a Hudi table"
            : Has("_versions", "*.manifest") ? "a Lance data set"
            : Has("snapshot", "snapshot-*") && Has("schema", "schema-*") ? "a Paimon table"
            : Has("", "ducklake-*.parquet") ? "a DuckLake table"
            : null;
    }

    /// <summary>Lists the folder whose path is the prefix, which is empty or ends in a slash.</summary>
    private void Visit(string prefix, Partition[] shared)
    {
        string folder = Path.Join(root, prefix.TrimEnd('/'));
        if (UnreadTableFormat(folder) is { } format)
        {
            throw new InvalidDataException($"{folder}: it is {format}, whose manifest Linden does not read. Its files may hold "
                + "deleted or replaced rows, so export the table to Parquet first.");
        }

        if (Directory.Exists(Path.Join(folder, DeltaLog.Folder)))
        {
            DeltaLog log = Reading(folder, DeltaLog.Folder, () => new DeltaLog(folder));
            Remarks.Add($"{folder} is a Delta table, read at version {log.Version}.");
            log.Files.ForEach(file => AddListed(file.Name, DeltaLog.Folder, file.Partitions));
        }
        else if (Reading(folder, HuggingFace.Splits, () => HuggingFace.SplitsIn(folder)) is { } splits)
        {
            Remarks.Add($"The splits in {HuggingFace.Splits} are {string.Join(", ", splits)}. To read only one, give its subfolder.");
            foreach (string split in splits)
            {
                Partition[] own = splits.Length > 1 ? [new("split", split, IsText: true)] : [];
                Visit(Listed(split, HuggingFace.Splits, Directory.Exists) + "/", [.. shared, .. own]);
            }
        }
        else if (Reading(folder, HuggingFace.State, () => HuggingFace.ShardsIn(folder)) is { } shards)
        {
            Array.ForEach(shards, name => AddListed(name, HuggingFace.State, []));
        }
        else
        {
            var entries = new DirectoryInfo(folder).EnumerateFileSystemInfos("*", new EnumerationOptions { IgnoreInaccessible = false });
            foreach (string name in entries.Where(entry => FileNames.IsVisible(entry.Name))
                .Select(entry => entry is DirectoryInfo ? entry.Name + "/" : entry.Name).Order(StringComparer.Ordinal))
            {
                if (name.EndsWith('/'))
                {
                    Visit(prefix + name, [.. shared, .. Partition.OfFolder(name[..^1])]);
                }
                else if (ShardFiles.IsData(name) && !HuggingFace.IsCache(folder, name))
                {
                    Files[prefix + name] = shared;
                }
            }
        }

        void AddListed(string name, string manifest, Partition[] own) => Files[Listed(name, manifest, File.Exists)] = [.. shared, .. own];

        string Listed(string name, string manifest, Func<string, bool> exists) =>
            name.Length == 0 || Path.IsPathRooted(name) || name.Contains(":/") || name.Split('/', '\\').Contains("..")
                ? throw new InvalidDataException($"{folder}: {manifest} names {Excerpt.Quote(name)}, outside the folder.")
                : name.Split('/', '\\').All(part => part is "." or "")
                    ? throw new InvalidDataException($"{folder}: {manifest} names the folder itself.")
                : exists(Path.Join(folder, name)) ? prefix + name
                : throw new InvalidDataException($"{folder}: {manifest} names {name}, which is missing.");
    }

    private static T Reading<T>(string folder, string manifest, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InvalidDataException && Damage.Explains(error))
        {
            throw new InvalidDataException($"{Path.Join(folder, manifest)}: it is damaged. {Damage.Cause(error)}", error);
        }
    }
}
