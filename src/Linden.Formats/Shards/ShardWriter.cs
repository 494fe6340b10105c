using System.Numerics;

namespace Linden.Formats;

/// <summary>Writes each shard's rows to a file of the same name in another folder. All appear together, or none.</summary>
internal sealed class ShardWriter : VectorWriter
{
    private readonly Dictionary<Shard, string> paths;
    private readonly Dictionary<Shard, VectorWriter> unfinished = [];
    private readonly List<VectorWriter> all = [];
    private readonly List<OutputFile> finished = [];
    private readonly List<string> madeFolders = [];
    private readonly List<OutputFile> manifests = [];
    private readonly string folder;
    private readonly ShardReader input;
    private readonly WriteOptions options;
    private Shard? current;

    public ShardWriter(string folder, ShardReader input, int dimension, WriteOptions options)
        : base(null, dimension, options)
    {
        (this.folder, this.input, this.options) = (folder, input, options with { Layout = Partition.LeftInFiles(options.Layout) });
        IReadOnlyList<Shard> shards = input.Shards;
        FileFormat format = FileFormats.ForWriting(folder, options.Format);
        string[] names = [.. shards.Select(shard => FileFormats.Rename(shard.Name, format))];
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } clash)
        {
            throw new InvalidDataException($"{folder}: two shards would both be written to {clash}. Rename one.");
        }

        // They would be read as shards, though another map made them.
        if (Directory.Exists(folder)
            && ShardFiles.Visible(folder).Where(ShardFiles.IsData).Except(names).FirstOrDefault() is { } stray)
        {
            throw new InvalidDataException(
                $"{folder}: it holds {stray}, which this run would not replace. Choose an empty folder.");
        }

        paths = shards.Zip(names).ToDictionary(each => each.First, each => Path.Join(folder, each.Second));
        MakeFolder(Path.GetFullPath(folder), withParents: false);
    }

    internal override bool TakesAnyOrder => false;

    public override IEnumerable<string> Notices => all.SelectMany(writer => writer.Notices).Distinct();

    private protected override void Close()
    {
        all.ForEach(writer => writer.Dispose());
        manifests.ForEach(file => file.Dispose());
        Enumerable.Reverse(madeFolders).ToList().ForEach(TemporaryFiles.Delete);
    }

    private protected override void Encode<T>(Batch<T> batch) => InShard(batch, writer => writer.Prepare(batch));

    private protected override void WriteRows<T>(Batch<T> batch)
    {
        if (batch.Origin!.Shard != current)
        {
            FinishCurrent();
            current = batch.Origin.Shard;
        }

        InShard(batch, writer => writer.WritePrepared(batch));
    }

    private protected override void Finish(long rows)
    {
        FinishCurrent();
        IEnumerable<string> streams = finished.Select(file => Path.GetRelativePath(folder, file.Name))
            .Where(name => name.EndsWith(".arrow", StringComparison.Ordinal));
        foreach ((string name, byte[] content) in HuggingFace.ManifestsFor(input.Folder, streams))
        {
            manifests.Add(new OutputFile(Path.Join(folder, name)));
            manifests[^1].Write(0, content);
        }
    }

    private protected override void PutInPlace(OutputFile? companion)
    {
        lock (TemporaryFiles.Gate)
        {
            finished[^1].Commit(companion);
            finished[..^1].ForEach(file => file.Commit());
            manifests.ForEach(file => file.Commit());
        }
    }

    private void FinishCurrent()
    {
        if (current is not null)
        {
            VectorWriter? writer;
            lock (unfinished)
            {
                unfinished.Remove(current, out writer);
            }

            finished.Add(writer!.Seal());
        }
    }

    private void InShard<T>(Batch<T> batch, Action<VectorWriter> action)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (Shard shard, long before) = (batch.Origin!.Shard, batch.Origin.RowsBefore);
        VectorWriter? writer;
        lock (unfinished)
        {
            if (!unfinished.TryGetValue(shard, out writer))
            {
                MakeFolder(Path.GetDirectoryName(Path.GetFullPath(paths[shard]))!, withParents: true);
                WriteOptions own = options with { Rows = shard.Rows, AsStream = shard.IsStream };
                all.Add(unfinished[shard] = writer = Create(paths[shard], OutputDimension, own));
            }
        }

        batch.FirstRow -= before;
        try
        {
            action(writer);
        }
        finally
        {
            batch.FirstRow += before;
        }
    }

    private void MakeFolder(string path, bool withParents)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        if (Directory.Exists(path))
        {
            return;
        }

        string parent = Path.GetDirectoryName(path)!;
        if (withParents)
        {
            MakeFolder(parent, withParents);
        }
        else if (File.Exists(path) || !Directory.Exists(parent))
        {
            throw new DirectoryNotFoundException(
                File.Exists(path) ? $"{path}: it is a file, not a folder." : $"{path}: the folder {parent} does not exist.");
        }

        TemporaryFiles.CreateFolder(path);
        madeFolders.Add(path);
    }
}
