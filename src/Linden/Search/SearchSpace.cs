using System.Numerics.Tensors;

namespace Linden;

/// <summary>What a search keeps about a row in a <see cref="SearchSpace"/>.</summary>
/// <param name="Factor">What the row was multiplied by; 0 for a row of zeros under the cosine.</param>
/// <param name="Square">Its squared length there.</param>
/// <param name="Bias">Its part of every score.</param>
/// <param name="ErrorBound">A float32 score's error is at most the row's bound plus the query's.</param>
internal readonly record struct Placement(double Factor, double Square, double Bias, double ErrorBound);

/// <summary>
/// Rows centred and scaled, and for the cosine first brought to length 1. There every metric orders the rows x for a query q
/// by the score bias(x) − 2⟨x, q⟩, and float32 keeps most of its digits.
/// </summary>
internal sealed class SearchSpace
{
    private const int SampleRows = 256, SampleNumbers = 1 << 21;

    private readonly double _scale;
    private readonly double _centreSquare;

    public SearchSpace(RowSource rows, Metric metric, RandomStream random)
    {
        (Rows, Metric) = (rows, metric);
        int count = (int)Math.Min(rows.Rows, rows.IsSparse ? SampleRows : Math.Clamp(SampleNumbers / rows.Width, 4, SampleRows));
        var centring = new Centring(Sample(random.Distinct(0, count, rows.Rows)));
        (_scale, Centre) = (centring.Scale, new double[centring.Centre.Length]);
        TensorPrimitives.Multiply(centring.Centre, _scale, Centre);
        _centreSquare = TensorPrimitives.SumOfSquares<double>(Centre);
    }

    public RowSource Rows { get; private set; }

    public Metric Metric { get; }

    /// <summary>For the sparse rows of an index; or null.</summary>
    public InvertedIndex? Inverted { get; set; }

    /// <summary>Already scaled. Empty for sparse rows.</summary>
    public double[] Centre { get; }

    /// <summary>The width of a placed row, which is 0 for sparse rows since they are not stored.</summary>
    public int Width => Centre.Length;

    /// <summary>For the cosine, brings rows to length 1 in place.</summary>
    public static RowBlock Normalised(RowBlock rows, Metric metric)
    {
        for (int row = 0; row < rows.Count && metric == Metric.Cosine; row++)
        {
            if (rows.Length(row) is > 0 and double length)
            {
                TensorPrimitives.Divide(rows.Values(row), length, rows.Values(row));
            }
        }

        return rows;
    }

    /// <summary>Some rows, at length 1 for the cosine.</summary>
    public RowBlock Sample(ReadOnlySpan<long> numbers) => Normalised(new RowBlock(Rows).Add(Rows, numbers), Metric);

    /// <summary>The same centre and scale, for these rows and more.</summary>
    public SearchSpace Over(RowSource rows)
    {
        var space = (SearchSpace)MemberwiseClone();
        (space.Rows, space.Inverted) = (rows, Inverted?.Continued());
        return space;
    }

    public double FactorFor(double length) =>
        Metric != Metric.Cosine ? _scale : length == 0 ? 0 : double.IsFinite(length) ? _scale / length : double.NaN;

    /// <param name="factor">From <see cref="FactorFor"/>.</param>
    /// <param name="square">The placed row's squared length.</param>
    /// <param name="product">Its inner product with the centre.</param>
    /// <param name="entries">The terms of those sums.</param>
    public Placement Placed(double factor, double square, double product, int entries)
    {
        // A row of zeros is 1 from any unit vector, and must count as √2, where the cosine is 0.
        double bias = Metric == Metric.Dot ? -2 * product : square + (factor == 0 ? _scale * _scale : 0);

        // Float32 rounds the inputs, the longest chain of additions and the formula. Float64 rounds the true distances,
        // which are computed from uncentred rows unless the metric is L2.
        double chain = Rows.IsSparse ? entries : Math.Min(entries, BlockSizes.KC) + (entries / BlockSizes.KC);
        double errorBound = ((chain + 16) * CentredRows<float>.UnitRoundoff * square)
            + (8 * CentredRows<float>.UnitRoundoff * Math.Abs(bias))
            + (8 * (entries + 4) * CentredRows<double>.UnitRoundoff * (square + (Metric == Metric.L2 ? 0 : _centreSquare)));
        return new Placement(factor, square, bias, square + Math.Abs(bias) < 1e37 ? errorBound + ((entries + 1) * 1e-37) : double.NaN);
    }
}
