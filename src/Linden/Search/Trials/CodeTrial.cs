namespace Linden;

/// <summary>Compares codecs on a small sample of rows, by their error in the distances of near pairs.</summary>
internal sealed unsafe class CodeTrial
{
    private const int MaxRows = 2048, MaxNumbers = 1 << 21, MaxQueries = 256, Top = 8;

    // Learnt codes give up the promise and need a larger file, so they must be clearly better.
    private const double MaxErrorShare = 0.98;

    private readonly RowSource _rows;
    private readonly RowBlock _queries;
    private readonly Candidate[][] _truth;
    private readonly int _threads;

    public CodeTrial(RowSource rows, CodecOptions options)
    {
        var random = new RandomStream(options.Seed, RandomUse.CodeTrialRows);
        int count = (int)Math.Min(rows.Rows, Math.Clamp(MaxNumbers / rows.Width, CodeLearner.MinRows, MaxRows));
        long[] sample = random.Distinct(1, count, rows.Rows);
        int step = Math.Max(4, count / MaxQueries);
        RowBlock Take(bool asQueries)
        {
            long[] numbers = [.. sample.Where((_, i) => i % step == 0 == asQueries)];
            RequireCodable(rows, numbers, options.Metric);
            RowBlock block = new RowBlock(rows).Add(rows, numbers);
            return block.IsSparse ? block.ToDense() : block;
        }

        (_rows, _queries, _threads) = (Take(false).AsSource(), Take(true), Workers.Resolve(options.Threads));
        _truth = new Candidate[_queries.Count][];
        var space = new SearchSpace(_rows, options.Metric, random);
        ExactSearch.Run(
            space, new QueryBlock(_queries, space), Top, new(_threads, options.CancellationToken), (query, found) =>
                _truth[query] = [.. found]);
    }

    public Codec Better(Codec random, Codec learnt) => LogError(learnt) < LogError(random) + Math.Log(MaxErrorShare) ? learnt : random;

    /// <summary>Names a bad row by its place in the source, where the encoder would know only its place in the sample.</summary>
    public static void RequireCodable(RowSource rows, IEnumerable<long> numbers, Metric metric)
    {
        double[] row = new double[rows.Width];
        foreach (long number in numbers)
        {
            rows.Read<double>(number, row);
            double length = Spans.AreFinite<double>(row) ? RowBlock.Length(row) : double.NaN;
            if (length != 0 && !RowPlacement.Holds(length, metric))
            {
                throw RowEncoder.OutOfRange(rows.FirstRow + number);
            }
        }
    }

    /// <summary>The mean over the queries of the logarithm of the error's spread, so that no query's scale outweighs the others.</summary>
    private double LogError(Codec codec)
    {
        using var index = new CodeIndex(codec);
        index.Add(_rows, threads: _threads);
        CodedQuery* queries = stackalloc CodedQuery[_queries.Count];
        using var rotated = new Scratch<float>((long)_queries.Count * codec.Book.Rotation.OutputDimension);
        CodedQuery.Prepare(codec.Book, _queries, queries, rotated.Pointer);
        using var estimator = new CodeEstimator(index.Store, Processor.Best);
        double[] errors = new double[Top];
        double sum = 0;
        for (int query = 0; query < _queries.Count; query++)
        {
            estimator.Estimate(queries + query, Array.ConvertAll(_truth[query], each => (int)each.Row), errors);
            for (int i = 0; i < Top; i++)
            {
                errors[i] -= _truth[query][i].Distance;
            }

            // An error that all of a query's rows share changes no ranking.
            double mean = errors.Average();
            sum += Math.Log(errors.Sum(error => Math.Abs(error - mean)) + (1e-9 * Math.Abs(_truth[query][^1].Distance)) + 1e-300);
        }

        return sum / _queries.Count;
    }
}
