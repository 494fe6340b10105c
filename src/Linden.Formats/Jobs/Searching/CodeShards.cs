namespace Linden.Formats;

/// <summary>A folder of .linden files with one code book. Each holds the book, so they are opened one at a time.</summary>
internal static class CodeShards
{
    // Python's compress_folder writes the first before any shard, and the second after the last.
    private const string RecordName = "_linden-codes.json", SuccessName = "_SUCCESS";

    /// <summary>The files in order; none unless the path is a folder of codes. Plain shards outrank codes that lie among them.</summary>
    public static string[] In(string folder)
    {
        if (folder == FileIdentity.Standard || !Directory.Exists(folder))
        {
            return [];
        }

        bool isRecorded = File.Exists(Path.Join(folder, RecordName));
        if (isRecorded && !File.Exists(Path.Join(folder, SuccessName)))
        {
            throw new InvalidDataException($"{folder}: compress_folder has not finished it, so shards may be missing. Run that again.");
        }

        ILookup<bool, string> areCodes = new FolderWalk(folder).Files.Keys
            .ToLookup(name => FileNames.HasEnding(name, [FileNames.CodesEnding]));
        return isRecorded || areCodes[false].All(name => FileFormats.OfName(name) is null)
            ? [.. areCodes[true].Select(name => Path.Join(folder, name))]
            : [];
    }

    /// <summary>Refuses files that do not go together, and gives the first that has rows. It reads only their headers and books.</summary>
    public static string RequireAlike(string[] paths, Job job)
    {
        Stage stage = job.Begin("Reading", paths.Length, "step");
        byte[]? firstBook = null;
        (string Path, bool HasIds)? firstWithRows = null;
        foreach (string path in paths)
        {
            using CodeFile file = CodeFile.Open(path);

            // The header's hash of the book will not do, since it also covers how that file's rows were read.
            byte[] book = CodeBookFormat.Write(file.Book, CodeOrigin.Unknown);
            if (!book.AsSpan().SequenceEqual(firstBook ??= book))
            {
                throw new InvalidDataException($"{path}: its code book is not that of {paths[0]}, so their estimates cannot be merged. "
                    + $"Compress its rows again with --using {Wording.ShellWord(paths[0])}.");
            }

            if (file.Header.Rows > 0 && (firstWithRows ??= (path, file.HasIds)) is var first && first.HasIds != file.HasIds)
            {
                (string with, string without) = file.HasIds ? (path, first.Path) : (first.Path, path);
                throw new InvalidDataException($"{without}: its rows have no ids, but those of {with} have. Give ids to all or none.");
            }

            stage.Advance(1);
        }

        return firstWithRows?.Path ?? paths[0];
    }

    public static CodeReader Open(string path, Prescan prescan, Job job)
    {
        Source source = Source.Open(path);
        try
        {
            return CodeReader.Of(source, job, prescan);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }
}
