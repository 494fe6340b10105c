namespace Linden;

/// <summary>Visits every pair of rows. A bounded set of chunks is held, while all the rows from there on stream past it.</summary>
internal static class PairScan
{
    // Up to here float64 costs less than trying float32 first.
    private const int FewRows = 1000;

    // The share of pairs that may be left to measure. Each costs some thirty estimates.
    private const double MaxOpenInt16 = 0.01, MaxOpenFloat32 = 0.02;

    /// <summary>Estimates in the cheapest arithmetic that settles nearly every pair of the sample.</summary>
    public static PairTally Run(RowSample sample, PairQuestions questions, VerifyOptions options)
    {
        bool isMany = sample.Original.Rows > FewRows;
        if (isMany && Processor.MultipliesInt16Faster && Settles(sample, questions, int16: true))
        {
            return Run<float>(sample, questions, options, int16: true);
        }

        return isMany && Settles(sample, questions, int16: false)
            ? Run<float>(sample, questions, options, int16: false)
            : Run<double>(sample, questions, options, int16: false);
    }

    /// <summary>False for tight clusters far apart, and for a map that keeps distances about as well as the estimates do.</summary>
    private static bool Settles(RowSample sample, PairQuestions questions, bool int16)
    {
        // The first round finds the sample's extremes; the second counts the pairs that still need measuring.
        var screen = new PairScreen<float>(sample, questions with { Worst = 1 });
        Chunk<float> left = new Chunk<float>(sample, asRight: false, int16).LoadSample();
        Chunk<float> right = new Chunk<float>(sample, asRight: true, int16).LoadSample();
        screen.Compare(left, right, same: true);
        (long pairs, long measured) = (screen.Tally.Pairs, screen.Tally.Measured);
        screen.Compare(left, right, same: true);
        return screen.Tally.Measured - measured <= 4 + ((int16 ? MaxOpenInt16 : MaxOpenFloat32) * pairs);
    }

    private static PairTally Run<T>(RowSample sample, PairQuestions questions, VerifyOptions options, bool int16)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int size = sample.ChunkRows, threads = Workers.Resolve(options.Threads);
        long chunks = Sizes.DivideUp(sample.Original.Rows, size);
        var held = new Chunk<T>[Math.Clamp(options.ResidentBytes / sample.ChunkBytes, 1, chunks)];
        var screens = new PairScreen<T>?[threads];
        var passing = new Chunk<T>[threads];
        bool hopeless = false;
        for (long start = 0; start < chunks && !hopeless; start += held.Length)
        {
            int count = (int)Math.Min(held.Length, chunks - start);
            Workers.ForRanges(count, 1, threads, (i, _) =>
                (held[i] ??= new Chunk<T>(sample, asRight: true, int16)).Load((start + i) * size));
            Workers.ForRanges(chunks - start, 1, threads, (worker, i, _) =>
            {
                options.CancellationToken.ThrowIfCancellationRequested();
                if (Volatile.Read(ref hopeless))
                {
                    return;
                }

                PairScreen<T> screen = screens[worker] ??= new PairScreen<T>(sample, questions);
                Chunk<T> left = (passing[worker] ??= new Chunk<T>(sample, asRight: false, int16)).Load((start + i) * size);
                long before = screen.Tally.Pairs;
                for (int j = 0; j < count && j <= i; j++)
                {
                    screen.Compare(left, held[j], same: j == i);
                }

                options.Advance?.Invoke(screen.Tally.Pairs - before);
                if (questions.Hopeless?.Invoke(screen.Tally) == true)
                {
                    Volatile.Write(ref hopeless, true);
                }
            });
        }

        return screens.OfType<PairScreen<T>>().Select(screen => screen.Tally).Aggregate((all, next) => all.Merge(next));
    }
}
