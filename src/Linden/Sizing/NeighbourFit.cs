using System.Numerics.Tensors;
using static System.FormattableString;

namespace Linden;

/// <summary>What makes a map of a <see cref="NeighbourFit"/>, which can be far smaller than the map, and the recall that it had.</summary>
internal sealed record MeasuredMap(int Dimension, int Learnt, AlignedArray<double> Directions, RecallEstimate Estimate);

/// <summary>
/// Linear maps of any width that keep a trial's neighbours, learnt once from its training rows. Narrow rows get their leading
/// directions. Wide rows spread over more directions than can be learnt, so their maps may give some outputs to a random map of the rest.
/// </summary>
internal sealed unsafe class NeighbourFit(RecallTrial trial, ulong seed, SearchRun run)
{
    private const int MaxEntries = 1 << 26, MaxWideDimension = 4096, FirstDirections = 64;

    private readonly NeighbourDirections _directions =
        new(trial.Training, trial.Metric, seed, run with { Threads = Workers.Resolve(run.Threads) });
    private readonly Dictionary<int, double> _screened = [];
    private readonly Dictionary<int, MeasuredMap> _measured = [];

    /// <summary>The widest map that can be had.</summary>
    public int MaxDimension => (int)Math.Min(trial.Base.Width, Math.Min(MaxWideDimension, MaxEntries / _directions.Width));

    /// <summary>Receives the width of each map that is measured or screened.</summary>
    public Action<int>? Tried { get; init; }

    /// <summary>The best map of a width. A screen cannot choose it, since it misses the far rows that a random part brings near.</summary>
    /// <exception cref="ArgumentException">The width is past <see cref="MaxDimension"/>.</exception>
    public MeasuredMap Best(int dimension) => _measured.TryGetValue(dimension, out MeasuredMap? best)
        ? best
        : _measured[dimension] = Splits(dimension).Select(learnt => Measure(dimension, learnt)).MaxBy(each => each.Estimate.Recall)!;

    /// <summary>The narrowest map that <see cref="RecallEstimate.Reaches"/> a recall, to about 1%. If none does, the widest.</summary>
    public MeasuredMap Narrowest(double recall)
    {
        // A full measure costs many screens. So screens guess, corrected by how far they were off at the last measure.
        const int GuidedTries = 5;
        MeasuredMap? best = null;
        (int failed, int passed, double optimism) = (0, MaxDimension + 1, 0);
        for (int tries = 0, step = 1; passed - failed > (best is null ? 1 : step); tries++)
        {
            int least = Math.Min(failed + step, passed - 1), most = Math.Max(least, best is null ? MaxDimension : passed - step);
            int dimension = tries < GuidedTries
                ? Guess(recall + optimism, least, most)
                : Math.Clamp(best is null ? 2 * failed : (failed + passed) / 2, least, most);
            MeasuredMap tried = Best(dimension);
            (optimism, step) = (Screen(dimension) - tried.Estimate.LowerBound, Math.Max(1, dimension / 80));
            if (tried.Estimate.Reaches(recall))
            {
                (passed, best) = (dimension, tried);
            }
            else if ((failed = dimension) == MaxDimension)
            {
                return tried;
            }
        }

        return best!;
    }

    /// <summary>The very map that was measured, with its evidence.</summary>
    public Projection Make(MeasuredMap measured, double? targetRecall) =>
        Map(measured.Dimension, measured.Learnt, measured.Directions).With(new NeighbourEvidence
        {
            Metric = trial.Metric,
            Top = trial.Top,
            TargetRecall = targetRecall,
            Recall = measured.Estimate.Recall,
            StandardError = measured.Estimate.StandardError,
            Queries = measured.Estimate.Queries,
            Rows = trial.AllRows,
            SearchedRows = trial.Base.Rows,
            LearntDimension = measured.Learnt,
        });

    /// <summary>The images of some rows, as the trial takes them.</summary>
    public RowBlock Images(Projection map, RowBlock rows)
    {
        var images = new RowBlock(map.OutputDimension, isSparse: false);
        if (!trial.Base.IsFloat32)
        {
            map.Project(rows.AsSource(), images.AddDense(rows.Count), trial.ChunkThreads);
            return images;
        }

        // Float32 rows will be projected in float32, whose rounding counts for rows far from the origin.
        using var scratch = new Scratch<float>((long)rows.Count * map.OutputDimension);
        var narrow = new Span<float>(scratch.Pointer, rows.Count * map.OutputDimension);
        map.Project(rows.AsSource(), narrow, trial.ChunkThreads);
        TensorPrimitives.ConvertTruncating<float, double>(narrow, images.AddDense(rows.Count));
        return images;
    }

    /// <summary>
    /// The least width in a range whose screen gives a recall. It doubles before it bisects, since wide maps cost the most.
    /// </summary>
    private int Guess(double recall, int least, int most)
    {
        int high = Math.Clamp(FirstDirections, least, most);
        while (Screen(high) < recall)
        {
            if (high == most)
            {
                return most;
            }

            (least, high) = (high + 1, Math.Min(most, 2 * high));
        }

        while (high - least > high / 100)
        {
            int middle = (least + high) / 2;
            (least, high) = Screen(middle) < recall ? (middle + 1, high) : (least, middle);
        }

        return high;
    }

    /// <summary>The numbers of learnt directions that are worth trying in a map of a width.</summary>
    private int[] Splits(int dimension)
    {
        if (dimension > MaxDimension)
        {
            throw new ArgumentException(dimension > trial.Base.Width
                ? Invariant($"The rows have {trial.Base.Width:N0} dimensions, so a learnt map cannot have {dimension:N0}.")
                : Invariant($"A learnt map of these rows has at most {MaxDimension:N0} dimensions, not {dimension:N0}: the limits are ")
                    + Invariant($"{MaxWideDimension:N0} dimensions and {MaxEntries:N0} stored numbers. A random map has neither."));
        }

        int[] splits = _directions.IsComplete ? [dimension] : [dimension, dimension / 2, dimension / 8];
        return [.. splits.Select(learnt => Math.Clamp(learnt, 1, _directions.MaxCount)).Distinct()];
    }

    private double Screen(int dimension)
    {
        if (!trial.ScreeningPays)
        {
            return Best(dimension).Estimate.Recall;
        }

        if (!_screened.TryGetValue(dimension, out double best))
        {
            _screened[dimension] = best = Splits(dimension).Max(learnt =>
            {
                Projection map = Map(dimension, learnt, Directions(learnt));
                return trial.Screen(rows => Images(map, rows), rows => Images(map, rows)).Recall;
            });
            Tried?.Invoke(dimension);
        }

        return best;
    }

    private MeasuredMap Measure(int dimension, int learnt)
    {
        AlignedArray<double> directions = Directions(learnt);
        Projection map = Map(dimension, learnt, directions);
        RecallEstimate estimate = trial.Measure(rows => Images(map, rows), rows => Images(map, rows));
        Tried?.Invoke(dimension);
        return new(dimension, learnt, directions, estimate.RequireQueries());
    }

    private AlignedArray<double> Directions(int count) =>
        _directions.Leading(Math.Min(_directions.MaxCount, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(count, FirstDirections))));

    /// <summary>x ↦ (P·x, R·(x − PᵀP·x)), for the leading directions P and a seeded sparse map R.</summary>
    private Projection Map(int dimension, int learnt, AlignedArray<double> directions)
    {
        (int width, int random) = (_directions.Width, dimension - learnt);
        Garbage.ReleaseArraysOf((long)width * dimension * sizeof(double));
        var images = new AlignedArray<double>((long)width * dimension);
        RowLanes.Scatter(directions.Pointer, width, learnt, images.Pointer, dimension, width);
        if (random > 0)
        {
            AddRemainder(directions, learnt, random, images);
        }

        GC.KeepAlive(directions);
        if (_directions.Listed is { } listed)
        {
            return Projection.FromColumns(trial.Base.Width, dimension, listed, images, random, seed);
        }

        var matrix = new AlignedArray<double>(images.Length);
        RowLanes.Scatter(images.Pointer, dimension, width, matrix.Pointer, width, dimension);
        GC.KeepAlive(images);
        return Projection.FromMatrix(matrix, width, dimension, seed, run.Threads);
    }

    /// <summary>Fills the last outputs of each column's image, whose first hold its share in the directions.</summary>
    private void AddRemainder(AlignedArray<double> directions, int learnt, int random, AlignedArray<double> images)
    {
        (int width, int dimension) = (_directions.Width, learnt + random);
        SparseMap remainder = ListedColumnsMap.Remainder(trial.Base.Width, random, seed);
        for (long column = 0; column < width; column++)
        {
            remainder.Columns(_directions.Listed?[column] ?? column, 1, images.Pointer + (column * dimension) + learnt, threads: 1);
        }

        // The images may take hundreds of megabytes, so they are packed a strip at a time.
        PackedMatrix<double> strip = new(Processor.Best, BlockSizes.KC, random), overlaps = new(Processor.Best, learnt, random);
        using var scratch = new Scratch<double>((long)learnt * random);
        for (long first = 0; first < width; first += BlockSizes.KC)
        {
            strip.Reshape((int)Math.Min(BlockSizes.KC, width - first), random);
            strip.SetRows(images.Pointer + (first * dimension) + learnt, dimension);
            MatrixProduct.MultiplyInParallel(
                directions.Pointer + first, width, learnt, strip, scratch.Pointer, random, run.Threads, add: first > 0);
        }

        TensorPrimitives.Negate(new Span<double>(scratch.Pointer, learnt * random), new Span<double>(scratch.Pointer, learnt * random));
        overlaps.SetRows(scratch.Pointer, random);
        MatrixProduct.MultiplyInParallel(
            images.Pointer, dimension, width, overlaps, images.Pointer + learnt, dimension, run.Threads, add: true);
    }
}
