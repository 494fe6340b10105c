using static System.FormattableString;

namespace Linden;

/// <summary>A whole fit: the sample, the search, the check of the map as stored, and the evidence about new points.</summary>
internal sealed class Fitter(RowSource source, long[] sampled, double epsilon, FitOptions options)
{
    private const int MaxNumbers = 1 << 26;
    private const int MinSampledRows = 500;
    private const int RefinedDimensions = 4;

    private int _draws;

    public static Projection Run(RowSource source, double epsilon, bool float64, FitOptions options)
    {
        Require.Fraction(epsilon, "Epsilon");
        Require.AtLeast(2, source.Rows, "The number of rows to fit to");
        Require.AtLeast(2, options.MaxRows, "The most rows to check");
        if (options.Refine && options.Method is not null)
        {
            throw new ArgumentException("Only the default fit can be refined; a named method's map is defined by its seed.");
        }

        var fitter = new Fitter(source, Sample(source, options), epsilon, options);
        return (float64 ? null : fitter.Fit(float64: false)) ?? fitter.Fit(float64: true) ?? throw new ArgumentException(
            Invariant($"No map held every pair within {epsilon}, even in float64. Either that is too tight for a map stored in ")
            + "float32, or some rows differ only in their last digits. Allow more, or remove such near-copies.");
    }

    private static long[] Sample(RowSource source, FitOptions options)
    {
        bool sparse = source.IsSparse && options.Method is not null;
        long wanted = Math.Min(source.Rows, options.MaxRows), count = sparse ? wanted : Math.Min(wanted, MaxNumbers / source.Width);
        if (count < Math.Min(wanted, MinSampledRows))
        {
            throw new ArgumentException(
                Invariant($"This fit holds its rows dense, at most {MaxNumbers:N0} numbers, which is only {count:N0} rows of ")
                + Invariant($"{source.Width:N0}. ")
                + (source.IsSparse ? "The sparse method can be fitted at any width." : "Project them first."));
        }

        return new RandomStream(options.Seed, RandomUse.SampledRows).Distinct(0, (int)count, source.Rows);
    }

    private static double CentringFactor(MapFamily family, RatioRange range) =>
        family.Centres && range.Max > 0 ? 2 / (range.Min + range.Max) : 1;

    private MapChecker Read(long[] rows, bool float64)
    {
        // The rows of the step before, and all that was made from them.
        Garbage.ReleaseArraysOf(source.IsSparse && options.Method is not null ? 0 : sampled.Length * source.Width * sizeof(double));
        RowBlock block = new RowBlock(source).Add(source, rows);
        return new MapChecker(source.IsSparse && options.Method is null ? block.ToDense() : block, float64, epsilon, options);
    }

    // Each step reads its own rows and keeps none, so that two steps' rows are never in memory together.
    private Projection? Fit(bool float64)
    {
        if (Search(float64) is not var (map, shape, evidence))
        {
            return null;
        }

        (int unseen, RatioRange? trial) = Trial(shape, float64);
        return map.With(evidence with { TrialRows = unseen, Trial = trial });
    }

    private (Projection Map, MapShape Shape, FitEvidence Evidence)? Search(bool float64)
    {
        MapChecker checker = Read(sampled, float64);
        MapFamily family = FamilyFor(checker, MaxDimension(checker.Rows));
        var search = new DimensionSearch(family, options);
        List<HeldMap> held = [.. search.Run()];
        _draws += search.Draws;
        if (options.Refine && held.Count > 0)
        {
            RefineDownwards(family, held);
        }

        // Scaling rounds the stored numbers afresh, so the map is checked once more as it will be kept.
        foreach ((MapShape shape, Projection found, RatioRange range) in held)
        {
            double factor = CentringFactor(family, range);
            Projection map = family.Finish(found, shape, factor);
            if (!family.Centres || checker.RangeIfHeld(map, willCentre: false) is not null)
            {
                return (map, shape, Evidence(family, shape, map, factor));
            }
        }

        return null;
    }

    private int MaxDimension(RowBlock sample)
    {
        ProjectionMethod method = options.Method ?? ProjectionMethod.Orthogonal;
        long planned = Plan.ForEpsilon(sample.Count, sample.Width, 0.98 * epsilon, method: method).OutputDimension;
        if (options.Method is null)
        {
            return (int)Math.Min(planned, sample.Count - 1);
        }

        // The proven bounds are far above what their maps need, which is about what a Gaussian one does.
        planned = Math.Min(
            planned, 2 * Plan.ForEpsilon(sample.Count, sample.Width, epsilon, method: ProjectionMethod.Gaussian).OutputDimension);
        return method.Refusal(sample.Width, planned) is { } refusal ? throw new ArgumentException(refusal)
            : planned * sample.Count > 4L * MaxNumbers ? throw new ArgumentException(
                Invariant($"The {method.Name()} method may need {planned:N0} dimensions here, ")
                + Invariant($"too many to check on {sample.Count:N0} rows."))
            : (int)planned;
    }

    private MapFamily FamilyFor(MapChecker checker, int maxDimension) =>
        options.Method is { } method ? new RandomFamily(checker, maxDimension, method, options.Threads)
        : SpanFamily.Suits(checker.Rows) ? SpanFamily.Of(checker, maxDimension, options.Seed, options.Threads)
        : new PrincipalFamily(checker, source.Width, maxDimension, options.Seed, options.Threads);

    private void RefineDownwards(MapFamily family, List<HeldMap> held)
    {
        var refiner = new Refiner(family.Checker, options.Threads);
        for (int tried = 0, failed = 0; tried < RefinedDimensions && held[0].Shape.Dimension - failed > 1; tried++, _draws++)
        {
            int best = held[0].Shape.Dimension, dimension = Math.Max((best + failed) / 2, best * 2 / 3);
            var shape = new MapShape(dimension, dimension, options.Seed, Refined: true);
            Projection map = refiner.Refine(family.Make(shape.Start));
            if (family.Checker.RangeIfHeld(map, willCentre: true) is { } range)
            {
                held.Insert(0, new HeldMap(shape, map, range));
            }
            else
            {
                failed = dimension;
            }

            options.Tried?.Invoke(held[0].Shape.Dimension);
        }
    }

    private FitEvidence Evidence(MapFamily family, MapShape shape, Projection map, double factor)
    {
        RatioRange? guaranteed = family.Guaranteed(shape, source.Rows, Plan.DefaultFailure / _draws);
        return new FitEvidence
        {
            TargetEpsilon = epsilon,
            Rows = source.Rows,
            CheckedRows = sampled.Length,
            Checked = family.Original.Range(map),
            CheckedInFloat64 = family.Original.Float64,
            LearntDimension = shape.Learnt,
            Draws = _draws,
            Guaranteed = guaranteed is { } range ? new RatioRange(factor * range.Min, factor * range.Max) : null,
            Guarantee = guaranteed is null ? null : (options.Method ?? ProjectionMethod.Orthogonal).Guarantee(),
        };
    }

    /// <summary>Makes a map of the same shape from three quarters of the rows, and measures it on the others.</summary>
    private (int Rows, RatioRange? Range) Trial(MapShape shape, bool float64)
    {
        if (sampled.Length < 8)
        {
            return (0, null);
        }

        long[] places = new RandomStream(options.Seed, RandomUse.SampledRows).Distinct(1, sampled.Length / 4, sampled.Length);
        long[] hidden = Array.ConvertAll(places, place => sampled[place]);
        Projection map = MakeFrom([.. sampled.Except(hidden)], shape with { Seed = ~shape.Seed }, float64);
        return (hidden.Length, Read(hidden, float64).Range(map));
    }

    private Projection MakeFrom(long[] rows, MapShape shape, bool float64)
    {
        MapFamily family = FamilyFor(Read(rows, float64), shape.Dimension);
        Projection map = family.Make(shape.Start);
        map = shape.Refined ? new Refiner(family.Checker, options.Threads).Refine(map) : map;
        return family.Finish(map, shape, family.Centres ? CentringFactor(family, family.Checker.Range(map)) : 1);
    }
}
