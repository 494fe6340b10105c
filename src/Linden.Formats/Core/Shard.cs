namespace Linden.Formats;

/// <summary>One file of a folder, as the survey found it.</summary>
/// <param name="Name">Its path within the folder.</param>
/// <param name="Rows">Its vectors, if known.</param>
internal sealed record Shard(string Name, long? Rows)
{
    public Partition[] Partitions { get; init; } = [];

    /// <summary>Whether it is an Arrow IPC stream, and not an IPC file.</summary>
    public bool IsStream { get; init; }
}

/// <summary>A shard while it is being read. It is closed once no batch holds it.</summary>
/// <param name="shard">The file.</param>
/// <param name="reader">Its reader.</param>
/// <param name="rowsBefore">The vectors in the shards before it.</param>
internal sealed class OpenShard(Shard shard, VectorReader reader, long rowsBefore)
{
    public Shard Shard => shard;

    public VectorReader Reader => reader;

    public long RowsBefore => rowsBefore;

    /// <summary>For each of the folder's side columns, its place among this file's, or −1; null if they are the same.</summary>
    public int[]? SidePlaces { get; init; }

    /// <summary>The cell of each of the folder's side columns that this file lacks: a partition's value, or null.</summary>
    public Cell[] Constants { get; init; } = [];

    /// <summary>A reference count: one for each batch that holds its rows, plus one until its last row is claimed.</summary>
    public int Holders { get; set; } = 1;
}
