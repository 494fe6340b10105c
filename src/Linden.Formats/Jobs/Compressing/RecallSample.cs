using System.Numerics.Tensors;

namespace Linden.Formats;

/// <summary>
/// Measures recall@10 from the codes alone. Some of the rows are the queries, and are looked for among the other rows: among all,
/// or among a sample if that would take too much time or memory.
/// </summary>
internal sealed class RecallSample
{
    public const int Top = 10;

    private const int MinQueries = 200, MaxQueries = 1000;
    private const long MaxCodeBytes = 32 << 20, MaxNumbers = 1 << 27, MaxRows = 1 << 19, MaxProducts = 1L << 35, QueryNumbers = 1 << 19;

    private readonly Codec codec;
    private readonly RandomStream random;
    private readonly List<CodeSegment> segments = [];
    private readonly long[]? chosen;
    private readonly RowSource rows;
    private int taken;

    public RecallSample(RowSource all, Codec codec, long maxRows = MaxRows)
    {
        (this.codec, random) = (codec, new RandomStream(codec.Seed, RandomUse.CodeRecall));
        int most = (int)Math.Min(maxRows, Math.Min(MaxCodeBytes / codec.Bytes, MaxNumbers / all.Width));
        chosen = all.Rows > most ? random.Distinct(1, most, all.Rows) : null;
        rows = chosen is null ? all : RowSubset.Of(all, chosen);
    }

    /// <summary>Keeps those of the next codes that belong to the sample.</summary>
    public void Offer(long firstRow, ReadOnlySpan<byte> codes)
    {
        if (chosen is not null)
        {
            List<byte> kept = [];
            for (; taken < chosen.Length && chosen[taken] < firstRow + (codes.Length / codec.Bytes); taken++)
            {
                kept.AddRange(codes.Slice((int)(chosen[taken] - firstRow) * codec.Bytes, codec.Bytes));
            }

            codes = kept.ToArray();
        }

        if (!codes.IsEmpty)
        {
            CodeStore.Extend(segments, codec.Book.Layout, codes, null);
        }
    }

    /// <summary>Adds the recall to some evidence, unless the rows are so few that any search would find them all.</summary>
    public CodeEvidence Measure(CodeEvidence evidence, Job job)
    {
        if (rows.Rows <= Top + 1)
        {
            return evidence;
        }

        int count = (int)Math.Min(rows.Rows, Math.Clamp(MaxProducts / (rows.Rows * rows.Width), MinQueries, MaxQueries));
        Stage stage = job.Begin("Measuring recall", count, "row");
        var space = new SearchSpace(rows, codec.Metric, random);
        var search = new CodeSearch(new CodeStore(codec.Book, [.. segments], null), CodeSearch.SafeMargin);
        List<int> hits = [];
        foreach (long[] own in random.Distinct(2, count, rows.Rows).Chunk((int)Math.Max(8, QueryNumbers / rows.Width)))
        {
            Garbage.Release();
            TrueNeighbours truth = TrueNeighbours.OfRows(space, own, Top, new(job.Threads, job.CancellationToken));
            Neighbours found = search.Run(truth.Queries.AsSource(), 0, own.Length, truth.SearchTop, job.Threads, _ => stage.Advance(0));
            hits.AddRange(truth.Hits(found));
            stage.Advance(own.Length);
        }

        return hits.Count == 0
            ? evidence
            : evidence with { Recall = RecallEstimate.Of(hits, Top).Recall, RecallQueries = hits.Count, RecallRows = (int)rows.Rows };
    }

    /// <summary>The share of a sample's squared length that lies in its mean; 0 if the rows are too few to tell.</summary>
    public double MeanShare()
    {
        const int MinRows = 32, Rows = 256;
        double[] row = new double[rows.Width], sum = new double[rows.Width];
        int counted = 0;
        foreach (long number in random.Distinct(3, (int)Math.Min(Rows, rows.Rows), rows.Rows))
        {
            // Each row counts at length 1, so that a few long ones cannot outweigh the rest.
            rows.Read<double>(number, row);
            if (RowBlock.Length(row) is > 0 and double length)
            {
                TensorPrimitives.MultiplyAdd<double>(row, 1 / length, sum, sum);
                counted++;
            }
        }

        return counted < MinRows ? 0 : Math.Pow(RowBlock.Length(sum) / counted, 2);
    }
}
