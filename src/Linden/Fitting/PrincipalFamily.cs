using System.Numerics.Tensors;

namespace Linden;

/// <summary>Principal directions kept exactly, and a uniformly random subspace of what remains (the idea of ADAGIO).</summary>
/// <remarks>The checker's rows may be coordinates in a subspace of the whole space, which is <c>fullWidth</c> wide.</remarks>
internal class PrincipalFamily(MapChecker checker, long fullWidth, int maxDimension, ulong seed, int threads)
    : MapFamily(checker, maxDimension)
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
        (AlignedArray<double> rows, int count, int outside) = Draw(shape);
        AlignedArray<double> inside = outside == 0 ? rows : new((long)count * _width);
        for (long i = 0; i < count && outside > 0; i++)
        {
            rows.Slice(i * (_width + outside), _width).CopyTo(inside.Slice(i * _width, _width));
        }

        return Projection.FromMatrix(inside, _width, count, shape.Seed, threads);
    }

    public override Projection Finish(Projection map, MapShape shape, double factor)
    {
        ReadOnlySpan<double> entries = ((StoredMap)map.Map).Entries;
        var scaled = new AlignedArray<double>(entries.Length);
        TensorPrimitives.Multiply(entries, Math.Sqrt(factor), scaled.Slice(0, entries.Length));
        return Projection.FromMatrix(scaled, _width, map.OutputDimension, map.Seed, threads);
    }

    /// <summary>r is a + (1 − a)·B for a new difference whose share in the learnt directions is a, so it lies between 1 and B.</summary>
    public override RatioRange? Guaranteed(MapShape shape, long points, double failure)
    {
        if (shape.Refined || shape.Learnt == shape.Dimension)
        {
            return null;
        }

        RatioLaw law = RatioLaw.Subspace(fullWidth - shape.Learnt, shape.Dimension - shape.Learnt);
        double logTail = Math.Log(failure) - Math.Log(points * (points - 1.0));
        return new RatioRange(Math.Min(1, law.LowerQuantile(logTail)), Math.Max(1, law.UpperQuantile(logTail)));
    }

    /// <summary>
    /// A map's rows. Each has the checker's columns, and then <c>Outside</c> more for its part outside the checker's subspace.
    /// In a frame of their own, those parts of m Gaussian rows are a triangle of Gaussians with χ's on its diagonal (Bartlett's
    /// decomposition). So m columns stand for any number, and the law is exactly that of a draw at full width.
    /// </summary>
    protected (AlignedArray<double> Rows, int Count, int Outside) Draw(MapShape shape)
    {
        // A trial on fewer rows may have fewer directions to learn than the shape has.
        int learnt = Math.Min(shape.Learnt, _rank), count = shape.Learnt == shape.Dimension ? learnt : shape.Dimension;
        int outside = fullWidth > _width ? count - learnt : 0, stride = _width + outside;
        var rows = new AlignedArray<double>((long)count * stride);
        AlignedArray<double> directions = learnt == Checker.Rows.Count - 1
            ? PrincipalDirections.Span(Checker.Rows, _random, threads)
            : _directions ??= PrincipalDirections.Of(Checker.Rows, _rank, _random, threads);
        for (long i = 0; i < learnt; i++)
        {
            directions.Slice(i * _width, _width).CopyTo(rows.Slice(i * stride, _width));
        }

        if (learnt < count)
        {
            RandomStream draws = new(shape.Seed, RandomUse.FitRemainder), lengths = new(shape.Seed, RandomUse.FitLengths);
            for (int i = learnt; i < count; i++)
            {
                Span<double> row = rows.Slice((long)i * stride, outside == 0 ? _width : _width + i - learnt + 1);
                draws.Direction(i, row);
                if (outside > 0)
                {
                    row[^1] = Math.Sqrt(lengths.ChiSquared(i, fullWidth - _width - (i - learnt)));
                }
            }

            GramSchmidt.Orthonormalise(rows, learnt, count, stride, draws, threads);
            Span<double> remainder = rows.Slice((long)learnt * stride, (count - learnt) * stride);
            TensorPrimitives.Multiply(remainder, Math.Sqrt((double)(fullWidth - learnt) / (count - learnt)), remainder);
        }

        return (rows, count, outside);
    }
}
