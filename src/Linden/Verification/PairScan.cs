namespace Linden;

/// <summary>Visits every pair of rows. A bounded set of chunks is held, while all the rows from there on stream past it.</summary>
internal static class PairScan
{
    // Up to here float64 costs less than trying float32 first.
    private const int FewRows = 1000;

    public static PairTally Run(RowSample sample, PairQuestions questions, VerifyOptions options) =>
        NeedsFloat64(sample, questions) ? Run<double>(sample, questions, options) : Run<float>(sample, questions, options);

    /// <summary>Whether float32 would leave too many pairs to be measured, as it does in tight clusters far apart.</summary>
    private static bool NeedsFloat64(RowSample sample, PairQuestions questions)
    {
        if (sample.Original.Rows <= FewRows)
        {
            return true;
        }

        // The first round finds the sample's extremes; the second counts the pairs that still need measuring.
        var screen = new PairScreen<float>(sample, questions with { Worst = 1 });
        Chunk<float> left = new Chunk<float>(sample, asRight: false).LoadSample();
        Chunk<float> right = new Chunk<float>(sample, asRight: true).LoadSample();
        screen.Compare(left, right, same: true);
        (long pairs, long measured) = (screen.Tally.Pairs, screen.Tally.Measured);
        screen.Compare(left, right, same: true);
        return screen.Tally.Measured - measured > 4 + (0.02 * pairs);
    }

    private static PairTally Run<T>(RowSample sample, PairQuestions questions, VerifyOptions options)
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
            Workers.ForRanges(count, 1, threads, (i, _) => (held[i] ??= new Chunk<T>(sample, asRight: true)).Load((start + i) * size));
            Workers.ForRanges(chunks - start, 1, threads, (worker, i, _) =>
            {
                options.CancellationToken.ThrowIfCancellationRequested();
                if (Volatile.Read(ref hopeless))
                {
                    return;
                }

                PairScreen<T> screen = screens[worker] ??= new PairScreen<T>(sample, questions);
                Chunk<T> left = (passing[worker] ??= new Chunk<T>(sample, asRight: false)).Load((start + i) * size);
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
