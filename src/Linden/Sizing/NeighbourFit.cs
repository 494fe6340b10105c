using System.Numerics.Tensors;
using static System.FormattableString;

namespace Linden;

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

    /// <summary>The widest map that can be had.</summary>
    public int MaxDimension => (int)Math.Min(trial.Base.Width, Math.Min(MaxWideDimension, MaxEntries / _directions.Width));

    /// <summary>Receives the width of each map that is measured or screened.</summary>
    public Action<int>? Tried { get; init; }

    /// <summary>The best map of a width, with its evidence.</summary>
    /// <exception cref="ArgumentException">The width is past <see cref="MaxDimension"/>.</exception>
    public Projection Best(int dimension) => MeasureBest(dimension, null).Map;

    /// <summary>
    /// The narrowest map that <see cref="RecallEstimate.Reaches"/> a recall, to about 1%, with its evidence. If none does, the widest.
    /// </summary>
    public (Projection Map, RecallEstimate Estimate) Narrowest(double recall)
    {
        // A full measure costs many screens. So screens guess, corrected by how far they were off at the last measure.
        const int GuidedTries = 5;
        (Projection Map, RecallEstimate Estimate)? best = null;
        (int failed, int passed, double optimism) = (0, MaxDimension + 1, 0);
        for (int tries = 0, step = 1; passed - failed > (best is null ? 1 : step); tries++)
        {
            int least = Math.Min(failed + step, passed - 1), most = Math.Max(least, best is null ? MaxDimension : passed - step);
            int dimension = tries < GuidedTries
                ? Guess(recall + optimism, least, most)
                : Math.Clamp(best is null ? 2 * failed : (failed + passed) / 2, least, most);
            (Projection Map, RecallEstimate Estimate) tried = MeasureBest(dimension, recall);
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

        return best!.Value;
    }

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
        while (high < most && Screen(high) < recall)
        {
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
        if (!_screened.TryGetValue(dimension, out double best))
        {
            _screened[dimension] = best = Splits(dimension).Max(learnt =>
            {
                Projection map = Map(dimension, learnt);
                return trial.Screen(rows => Images(map, rows), rows => Images(map, rows)).Recall;
            });
            Tried?.Invoke(dimension);
        }

        return best;
    }

    /// <summary>A screen cannot choose the split, since it misses the far rows that a random part brings near.</summary>
    private (Projection Map, RecallEstimate Estimate) MeasureBest(int dimension, double? target) =>
        Splits(dimension).Select(learnt => Measure(dimension, learnt, target)).MaxBy(each => each.Estimate.Recall);

    private (Projection Map, RecallEstimate Estimate) Measure(int dimension, int learnt, double? target)
    {
        Projection map = Map(dimension, learnt);
        RecallEstimate estimate = trial.Measure(rows => Images(map, rows), rows => Images(map, rows));
        Tried?.Invoke(dimension);
        if (estimate.Queries == 0)
        {
            throw new ArgumentException("Every query is all zeros, and so has no nearest rows to measure recall by.");
        }

        var evidence = new NeighbourEvidence
        {
            Metric = trial.Metric,
            Top = trial.Top,
            TargetRecall = target,
            Recall = estimate.Recall,
            StandardError = estimate.StandardError,
            Queries = estimate.Queries,
            Rows = Math.Max(trial.Base.Rows, trial.Training.Rows + (trial.SearchTop > trial.Top ? trial.Queries.Count : 0)),
            SearchedRows = trial.Base.Rows,
            LearntDimension = learnt,
        };
        return (map.With(evidence), estimate);
    }

    /// <summary>x ↦ (P·x, R·(x − PᵀP·x)), for the leading directions P and a seeded sparse map R.</summary>
    private Projection Map(int dimension, int learnt)
    {
        (int width, int random) = (_directions.Width, dimension - learnt);
        AlignedArray<double> directions = _directions.Leading(
            Math.Min(_directions.MaxCount, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(learnt, FirstDirections))));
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

        PackedMatrix<double> columns = new(Processor.Best, width, random), overlaps = new(Processor.Best, learnt, random);
        columns.SetRows(images.Pointer + learnt, dimension);
        using var scratch = new Scratch<double>((long)learnt * random);
        MatrixProduct.MultiplyInParallel(directions.Pointer, width, learnt, columns, scratch.Pointer, random, run.Threads);
        TensorPrimitives.Negate(new Span<double>(scratch.Pointer, learnt * random), new Span<double>(scratch.Pointer, learnt * random));
        overlaps.SetRows(scratch.Pointer, random);
        MatrixProduct.MultiplyInParallel(
            images.Pointer, dimension, width, overlaps, images.Pointer + learnt, dimension, run.Threads, add: true);
    }
}
