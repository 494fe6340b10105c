using System.Numerics.Tensors;

namespace Linden;

/// <summary>Principal directions kept exactly, and a uniformly random subspace of what remains (the idea of ADAGIO).</summary>
internal sealed class PrincipalFamily(MapChecker checker, int maxDimension, ulong seed, int threads) : MapFamily(checker, maxDimension)
{
    // The learnt shares of k that attempts cycle through; the best varies little with the data. A share of 1 is plain PCA.
    private static readonly double[] LearntShares = [0.5, 0.6, 0.4, 0.7, 0.5, 0.85];

    private readonly int _width = (int)checker.Rows.Width;
    private readonly int _rank = Math.Min(maxDimension, checker.Rows.Count - 1);
    private readonly RandomStream _random = new(seed, RandomUse.FitDirections);
    private AlignedArray<double>? _directions;

    public override bool Centres => true;

    public override MapShape Shape(int dimension, int attempt, ulong seed)
    {
        // At n − 1 dimensions the rows can be kept exactly.
        bool allLearnt = attempt == (dimension == Checker.Rows.Count - 1 ? 0 : 1);
        return new MapShape(
            dimension, allLearnt ? dimension : (int)(dimension * LearntShares[Math.Max(0, attempt - 1) % LearntShares.Length]), seed);
    }

    public override Projection Make(MapShape shape)
    {
        // A trial on fewer rows may have fewer directions to learn than the shape has.
        int learnt = Math.Min(shape.Learnt, _rank), count = shape.Learnt == shape.Dimension ? learnt : shape.Dimension;
        var rows = new AlignedArray<double>((long)count * _width);
        AlignedArray<double> directions = learnt == Checker.Rows.Count - 1
            ? PrincipalDirections.Span(Checker.Rows, _random, threads)
            : _directions ??= PrincipalDirections.Of(Checker.Rows, _rank, _random, threads);
        directions.Slice(0, learnt * _width).CopyTo(rows.Slice(0, learnt * _width));
        if (learnt < count)
        {
            var draws = new RandomStream(shape.Seed, RandomUse.FitRemainder);
            for (long i = learnt; i < count; i++)
            {
                draws.Direction(i, rows.Slice(i * _width, _width));
            }

            GramSchmidt.Orthonormalise(rows, learnt, count, _width, draws, threads);
            Span<double> remainder = rows.Slice((long)learnt * _width, (count - learnt) * _width);
            TensorPrimitives.Multiply(remainder, Math.Sqrt((double)(_width - learnt) / (count - learnt)), remainder);
        }

        return Projection.FromMatrix(rows, _width, count, shape.Seed, threads);
    }

    /// <summary>r is a + (1 − a)·B for a new difference whose share in the learnt directions is a, so it lies between 1 and B.</summary>
    public override RatioRange? Guaranteed(MapShape shape, long points, double failure)
    {
        if (shape.Refined || shape.Learnt == shape.Dimension)
        {
            return null;
        }

        RatioLaw law = RatioLaw.Subspace(_width - shape.Learnt, shape.Dimension - shape.Learnt);
        double logTail = Math.Log(failure) - Math.Log(points * (points - 1.0));
        return new RatioRange(Math.Min(1, law.LowerQuantile(logTail)), Math.Max(1, law.UpperQuantile(logTail)));
    }
}
