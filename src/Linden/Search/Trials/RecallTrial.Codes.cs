namespace Linden;

/// <content>The recall of codes.</content>
internal sealed partial class RecallTrial
{
    // For a chunk's codes and their decoded levels.
    private const int ChunkCodeBytes = 64 << 20;

    /// <summary>The recall of a search of the codes of all of <see cref="Base"/>, which are made a chunk at a time.</summary>
    public RecallEstimate Measure(Codec codec, int chunkBytes = ChunkCodeBytes)
    {
        int[] all = [.. Enumerable.Range(0, Queries.Count)];
        long[][] found = Search(codec, Base, Queries, chunkBytes);
        return Score(all, query => found[query]);
    }

    /// <summary>Cheap and optimistic: for some of the queries, codes and searches only their true near rows.</summary>
    public RecallEstimate Screen(Codec codec)
    {
        int[] some = Screened();
        long[] near = [.. some.SelectMany(query => _truth.Near(query).Take((3 * Top) + 2)).Distinct().Order()];
        long[][] found = Search(codec, RowSubset.Of(Base, near), _truth.CopyQueries(some), ChunkCodeBytes);
        return Score(some, place => found[place].Select(row => near[row]));
    }

    /// <summary>The smallest codec that <see cref="RecallEstimate.Reaches"/> a recall in <see cref="Base"/>, to about 2%.</summary>
    /// <exception cref="ArgumentException">Even 8 bits a coordinate do not reach it.</exception>
    public (Codec Codec, RecallEstimate Estimate) FewestBytes(double recall, CodecOptions options) =>
        new CodeSizeSearch(this, recall, options with { Metric = Metric }).Run();

    private long[][] Search(Codec codec, RowSource rows, RowBlock queries, int chunkBytes)
    {
        int rowBytes = codec.Bytes + DecodedLevels.RowLength(codec.Book.Layout);
        return SearchInChunks(rows, Math.Max(1, chunkBytes / rowBytes), queries.Count, Metric, workers: 1, (_, chunk) =>
        {
            using var index = new CodeIndex(codec);
            index.AddValid(chunk, null, _run.Threads, _run.CancellationToken);
            DecodedLevels? levels = DecodedLevels.Repays(index.Store, queries.Count) ? new(index.Store, null, _run.Threads) : null;
            return new CodeSearch(index.Store, CodeSearch.SafeMargin) { Levels = levels }.Run(
                queries.AsSource(), 0, queries.Count, SearchTop, _run.Threads, _ => _run.CancellationToken.ThrowIfCancellationRequested());
        });
    }
}
