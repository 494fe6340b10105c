using System.Numerics.Tensors;

namespace Linden;

/// <summary>Does each choice to the rows of a trial, and measures the recall of a search of what results.</summary>
internal sealed class ChoiceTrial(RecallTrial trial, RowSizes sizes, SearchRun run)
{
    /// <summary>The rows that are re-ranked for each neighbour asked for.</summary>
    public const int ShortlistFactor = 10;

    private const int ScaleNumbers = 1 << 22, Int8Limit = 127;

    public RecallTrial Trial => trial;

    /// <summary>Float16, int8 or sign bits. The first two leave the queries as they are, which is the best that a store can do.</summary>
    public AdvicePoint Rounded(AdviceChoice choice)
    {
        long width = trial.Base.Width;
        if (choice == AdviceChoice.SignBits)
        {
            // Between rows of ones and zeros, the squared distance is the Hamming distance.
            return Point(choice, Sizes.DivideUp(width, 8), width, trial.Measure(ToSigns, ToSigns, Metric.L2));
        }

        if (choice == AdviceChoice.Float16)
        {
            return Point(choice, sizes.With(2), width, trial.Measure(ToFloat16, queries => queries));
        }

        double step = Int8Step();
        return Point(choice, sizes.With(1), width, trial.Measure(rows => ToInt8(rows, step), queries => queries));
    }

    public AdvicePoint Truncated(int dimensions)
    {
        RowBlock Cut(RowBlock rows)
        {
            var into = new RowBlock(dimensions, isSparse: false);
            Span<double> all = into.AddDense(rows.Count);
            for (int row = 0; row < rows.Count; row++)
            {
                rows.Values(row)[..dimensions].CopyTo(all[(row * dimensions)..]);
            }

            return into;
        }

        return Point(AdviceChoice.Truncation, dimensions, trial.Measure(Cut, Cut));
    }

    public AdvicePoint RandomlyMapped(Projection map, NeighbourFit fit) => Point(
        AdviceChoice.RandomMap, map.OutputDimension, trial.Measure(rows => fit.Images(map, rows), queries => fit.Images(map, queries)));

    public AdvicePoint Coded(Codec codec) => Point(codec, trial.Measure(codec));

    /// <summary>The codes alone, and the same with their shortlist ranked by the originals. All the codes are held at once.</summary>
    public AdvicePoint[] CodedAndReranked(Codec codec)
    {
        using var index = new CodeIndex(codec);
        index.AddValid(trial.Base, null, run.Threads, run.CancellationToken);
        Neighbours shortlists = index.Search(
            trial.Queries.AsSource(), trial.SearchTop + ((ShortlistFactor - 1) * trial.Top), null, run.Threads, run.CancellationToken);
        var reranked = new Neighbours(shortlists.Count, trial.SearchTop);
        var queries = new QueryBlock(trial.Queries, trial.Base.IsSparse, trial.Metric);
        RowCursor cursor = RowCursor.Over(trial.Base, trial.Metric);
        for (int query = 0; query < shortlists.Count; query++)
        {
            Candidate[] measured = Array.ConvertAll(shortlists.Indices(query).ToArray(), row =>
            {
                cursor.Read(row, 1);
                return new Candidate(cursor.Distance(0, queries, query), row);
            });
            Array.Sort(measured);
            reranked.Set(query, measured, trial.Metric);
        }

        return
        [
            Point(codec, trial.Score(shortlists)),
            Point(AdviceChoice.RerankedCodes, codec.Bytes + sizes.Input, null, trial.Score(reranked)) with { ScannedBytes = codec.Bytes },
        ];
    }

    public AdvicePoint Point(Codec codec, RecallEstimate estimate) =>
        Point(codec.Codes == CodeKind.Learnt ? AdviceChoice.LearntCodes : AdviceChoice.RandomCodes, codec.Bytes, null, estimate);

    public AdvicePoint Point(AdviceChoice choice, int dimensions, RecallEstimate estimate) =>
        Point(choice, (double)sizeof(float) * dimensions, dimensions, estimate);

    private static RowBlock ToSigns(RowBlock rows)
    {
        foreach (ref double value in rows.AllValues)
        {
            value = value > 0 ? 1 : 0;
        }

        return rows;
    }

    private static RowBlock ToFloat16(RowBlock rows)
    {
        const int Piece = 1024;
        Span<float> floats = stackalloc float[Piece];
        Span<Half> halves = stackalloc Half[Piece];
        TensorPrimitives.Clamp(rows.AllValues, (double)Half.MinValue, (double)Half.MaxValue, rows.AllValues);
        for (Span<double> rest = rows.AllValues; !rest.IsEmpty; rest = rest[Math.Min(Piece, rest.Length)..])
        {
            int count = Math.Min(Piece, rest.Length);
            TensorPrimitives.ConvertTruncating<double, float>(rest[..count], floats);
            TensorPrimitives.ConvertToHalf(floats[..count], halves);
            TensorPrimitives.ConvertToSingle(halves[..count], floats);
            TensorPrimitives.ConvertTruncating<float, double>(floats[..count], rest);
        }

        return rows;
    }

    private AdvicePoint Point(AdviceChoice choice, double bytes, long? dimensions, RecallEstimate estimate)
    {
        Garbage.Release();
        return new(choice, bytes, dimensions, estimate.RequireQueries().Recall, estimate.StandardError) { Sampled = !trial.IsWhole };
    }

    private RowBlock ToInt8(RowBlock rows, double step)
    {
        Span<double> values = SearchSpace.Normalised(rows, trial.Metric).AllValues;
        TensorPrimitives.Divide(values, step, values);
        TensorPrimitives.Round(values, values);
        TensorPrimitives.Clamp(values, -Int8Limit, Int8Limit, values);
        TensorPrimitives.Multiply(values, step, values);
        return rows;
    }

    /// <summary>The step at which int8 just holds the largest number of some evenly spaced rows.</summary>
    private double Int8Step()
    {
        RowSource rows = trial.Training;
        long count = Math.Clamp((long)(ScaleNumbers / Math.Max(1, sizes.Numbers)), 1, rows.Rows);
        (var row, double largest) = (new RowBlock(rows), 0);
        for (long i = 0; i < count; i++)
        {
            Span<double> values = SearchSpace.Normalised(row.Clear().Add(rows, i * rows.Rows / count, 1), trial.Metric).AllValues;
            largest = values.IsEmpty ? largest : Math.Max(largest, Math.Abs(TensorPrimitives.MaxMagnitude<double>(values)));
        }

        return largest / Int8Limit is > 0 and double step ? step : 1;
    }
}
