namespace Linden;

/// <summary>Puts a <see cref="Verification"/> together: the pairs, then the figures that come from samples.</summary>
internal static class Verifier
{
    private const int Triangles = 2000;
    private const int PairsPerDraw = 1024;

    public static Verification Run(RowSource original, RowSource projected, VerifyOptions options)
    {
        var questions = new PairQuestions { Detailed = true };
        if (options.Epsilon is { } epsilon)
        {
            questions = questions with { Allowed = new RatioRange(1 - epsilon, 1 + epsilon) };
        }

        long rows = original.Rows;
        RowSample? sample = rows > 0 ? new RowSample(original, projected, options.Seed) : null;
        if (sample is null || rows == 1)
        {
            return new Verification(original, projected, exhaustive: true, options.Epsilon, new PairTally(questions, 1))
            {
                MaxAngleErrorDegrees = double.NaN,
                MeanAngleErrorDegrees = double.NaN,
                RecallAt10 = double.NaN,
                Metric = options.Metric ?? Metric.L2,
            };
        }

        bool exhaustive = options.SamplePairs is not { } wanted || wanted >= (Int128)rows * (rows - 1) / 2;
        PairTally tally = exhaustive ? PairScan.Run(sample, questions, options) : SamplePairs(sample, questions, options);
        (List<double> angleErrors, List<PairRatio> scatter) = SampleTriangles(sample);
        Metric metric = options.Metric ?? Metric.L2;
        (double recall, int queries) = metric == Metric.L2
            ? (NeighbourRecall.Measure(sample, options), sample.ChunkRows)
            : Verification.SearchRecall(original, projected, metric, options);
        return new Verification(original, projected, exhaustive, options.Epsilon, tally)
        {
            Metric = metric,
            SampledAngles = angleErrors.Count,
            MaxAngleErrorDegrees = angleErrors.DefaultIfEmpty(double.NaN).Max(),
            MeanAngleErrorDegrees = angleErrors.DefaultIfEmpty(double.NaN).Average(),
            RecallQueries = queries,
            RecallAt10 = recall,
            Scatter = scatter,
        };
    }

    /// <summary>Independent pairs, so that finding none outside bounds the share of all pairs that are.</summary>
    private static PairTally SamplePairs(RowSample sample, PairQuestions questions, VerifyOptions options)
    {
        var tallies = new PairTally?[Workers.Resolve(options.Threads)];
        Workers.ForRanges(options.SamplePairs.GetValueOrDefault(), PairsPerDraw, tallies.Length, (worker, first, count) =>
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            PairTally tally = tallies[worker] ??= new PairTally(questions, sample.RatioUnit);
            long[] ones = sample.Stream.WithReplacement(2 + first, count, sample.Original.Rows);
            long[] others = sample.Stream.WithReplacement(3 + first, count, sample.Original.Rows - 1);
            RowBlock rows = new(sample.Original), images = new(sample.Projected);
            for (int i = 0; i < count; i++)
            {
                ReadOnlySpan<long> pair = [ones[i], others[i] < ones[i] ? others[i] : others[i] + 1];
                rows.Clear().Add(sample.Original, pair);
                images.Clear().Add(sample.Projected, pair);
                tally.Measure(new RowAndImage(rows, images, 0, pair[0]), new RowAndImage(rows, images, 1, pair[1]), inHistogram: false);
            }

            tally.Pairs += count;
            options.Advance?.Invoke(count);
        });
        return tallies.OfType<PairTally>().Aggregate((all, next) => all.Merge(next));
    }

    private static (List<double> AngleErrors, List<PairRatio> Scatter) SampleTriangles(RowSample sample)
    {
        long[] corners = sample.Stream.WithReplacement(1, 3 * Triangles, sample.ChunkRows);
        var errors = new List<double>();
        var scatter = new List<PairRatio>();
        var seen = new HashSet<(long, long)>();
        for (int i = 0; i < corners.Length; i += 3)
        {
            RowAndImage apex = sample[(int)corners[i]], b = sample[(int)corners[i + 1]], c = sample[(int)corners[i + 2]];
            PairRatio toB = apex.PairWith(b), toC = apex.PairWith(c), across = b.PairWith(c);
            if (toB.Distance > 0 && seen.Add((toB.First, toB.Second)))
            {
                scatter.Add(toB);
            }

            // An angle has no digits left where one of its arms is vanishingly short beside the other.
            if (across.Distance > 0 && Math.Min(toB.Distance, toC.Distance) > 1e-8 * across.Distance)
            {
                double after = Angle(toB.ProjectedDistance, toC.ProjectedDistance, across.ProjectedDistance);
                errors.Add(double.RadiansToDegrees(Math.Abs(after - Angle(toB.Distance, toC.Distance, across.Distance))));
            }
        }

        return (errors, scatter);
    }

    /// <summary>The angle between sides a and b of a triangle; a right angle if either has no length.</summary>
    private static double Angle(double a, double b, double opposite) =>
        a > 0 && b > 0 ? Math.Acos(Math.Clamp(1 - ((opposite - a + b) / a * ((opposite + a - b) / b) / 2), -1, 1)) : Math.PI / 2;
}
