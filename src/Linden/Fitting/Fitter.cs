using System.Numerics.Tensors;
using static System.FormattableString;

namespace Linden;

/// <summary>A whole fit: the sample, the search, the check of the map as stored, and the evidence about new points.</summary>
internal sealed class Fitter(long rows, double epsilon, FitOptions options)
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

        RowBlock sample = Sample(source, options);
        var fitter = new Fitter(source.Rows, epsilon, options);
        return (float64 ? null : fitter.Fit(sample, float64: false)) ?? fitter.Fit(sample, float64: true) ?? throw new ArgumentException(
            Invariant($"No map held every pair within {epsilon}, even in float64. Either that is too tight for a map stored in ")
            + "float32, or some rows differ only in their last digits. Allow more, or remove such near-copies.");
    }

    private static RowBlock Sample(RowSource source, FitOptions options)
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

        long[] chosen = new RandomStream(options.Seed, RandomUse.SampledRows).Distinct(0, (int)count, source.Rows);
        RowBlock sample = new RowBlock(source).Add(source, chosen);
        return source.IsSparse && !sparse ? sample.ToDense() : sample;
    }

    private static Projection Scaled(Projection map, double factor, int threads)
    {
        ReadOnlySpan<double> entries = ((StoredMap)map.Map).Entries;
        var scaled = new AlignedArray<double>(entries.Length);
        TensorPrimitives.Multiply(entries, Math.Sqrt(factor), scaled.Slice(0, entries.Length));
        return Projection.FromMatrix(scaled, (int)map.InputDimension, map.OutputDimension, map.Seed, threads);
    }

    private static double Centring(MapFamily family, RatioRange range) => family.Centres && range.Max > 0 ? 2 / (range.Min + range.Max) : 1;

    private Projection? Fit(RowBlock sample, bool float64)
    {
        MapFamily family = FamilyFor(sample, float64, MaxDimension(sample));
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
            double factor = Centring(family, range);
            Projection map = family.Centres ? Scaled(found, factor, options.Threads) : found;
            if (!family.Centres || family.Checker.RangeIfHeld(map, willCentre: false) is not null)
            {
                return map.With(Evidence(family, shape, map, factor));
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

    private MapFamily FamilyFor(RowBlock sample, bool float64, int maxDimension)
    {
        var checker = new MapChecker(sample, float64, epsilon, options);
        return options.Method is { } method
            ? new RandomFamily(checker, maxDimension, method, options.Threads)
            : new PrincipalFamily(checker, maxDimension, options.Seed, options.Threads);
    }

    private void RefineDownwards(MapFamily family, List<HeldMap> held)
    {
        var refiner = new Refiner(family.Checker, options.Threads);
        for (int tried = 0, failed = 0; tried < RefinedDimensions && held[0].Shape.Dimension - failed > 1; tried++, _draws++)
        {
            int best = held[0].Shape.Dimension, dimension = Math.Max((best + failed) / 2, best * 2 / 3);
            var shape = new MapShape(dimension, dimension, options.Seed, Refined: true);
            Projection map = Refined(family, refiner, shape);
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

    // A start with a random part already treats all pairs about right, and leaves only the tails to mend.
    private static Projection Refined(MapFamily family, Refiner refiner, MapShape shape) =>
        refiner.Refine(family.Make(shape with { Learnt = shape.Dimension * 2 / 3 }));

    private FitEvidence Evidence(MapFamily family, MapShape shape, Projection map, double factor)
    {
        RatioRange? guaranteed = family.Guaranteed(shape, rows, Plan.DefaultFailure / _draws);
        (int unseen, RatioRange? trial) = Trial(family.Checker, shape);
        return new FitEvidence
        {
            TargetEpsilon = epsilon,
            Rows = rows,
            CheckedRows = family.Checker.Rows.Count,
            Checked = family.Checker.Range(map),
            CheckedInFloat64 = family.Checker.Float64,
            LearntDimension = shape.Learnt,
            Draws = _draws,
            TrialRows = unseen,
            Trial = trial,
            Guaranteed = guaranteed is { } range ? new RatioRange(factor * range.Min, factor * range.Max) : null,
            Guarantee = guaranteed is null ? null : (options.Method ?? ProjectionMethod.Orthogonal).Guarantee(),
        };
    }

    /// <summary>Makes a map of the same shape from three quarters of the rows, and measures it on the others.</summary>
    private (int Rows, RatioRange? Range) Trial(MapChecker checker, MapShape shape)
    {
        RowBlock all = checker.Rows;
        if (all.Count < 8)
        {
            return (0, null);
        }

        long[] hidden = new RandomStream(options.Seed, RandomUse.SampledRows).Distinct(1, all.Count / 4, all.Count);
        long[] shown = [.. Enumerable.Range(0, all.Count).Select(row => (long)row).Except(hidden)];
        var source = all.AsSource();
        MapFamily family = FamilyFor(new RowBlock(source).Add(source, shown), checker.Float64, shape.Dimension);
        MapShape fresh = shape with { Seed = ~shape.Seed };
        Projection map = shape.Refined ? Refined(family, new Refiner(family.Checker, options.Threads), fresh) : family.Make(fresh);
        double factor = family.Centres ? Centring(family, family.Checker.Range(map)) : 1;
        RatioRange range = new MapChecker(new RowBlock(source).Add(source, hidden), checker.Float64, epsilon, options).Range(map);
        return (hidden.Length, new RatioRange(factor * range.Min, factor * range.Max));
    }
}
