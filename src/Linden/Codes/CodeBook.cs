namespace Linden;

/// <summary>
/// All that defines a code: a row x is taken to r = x − centre, rotated at length 1, and rounded as the layout says. It is decoded as
/// centre + scale × (the levels, rotated back).
/// </summary>
internal sealed class CodeBook
{
    private readonly Lazy<LinearMap> _rotation;
    private double[]? _centre;

    /// <summary>A book of random codes. Its rotation is drawn when it is first used.</summary>
    public CodeBook(Metric metric, int width, CodeLayout layout, ulong seed, ProjectionMethod method)
    {
        (Metric, Width, Layout, Seed, Method) = (metric, width, layout, seed, method);
        _rotation = new(() => method.Definition().CreateMap(width, width, seed, ProjectionOptions.Default));
    }

    /// <summary>A book of learnt codes, with an orthonormal row of floats for each coded coordinate.</summary>
    public CodeBook(Metric metric, CodeLayout layout, ulong seed, double[] centre, StoredMap directions)
    {
        (Metric, Width, Layout, Seed, _centre, CentreLength) = (metric, centre.Length, layout, seed, centre, RowBlock.Length(centre));
        _rotation = new(directions);
    }

    public Metric Metric { get; }

    public int Width { get; }

    public CodeLayout Layout { get; }

    public ulong Seed { get; }

    /// <summary>The rotation of random codes; null for learnt ones.</summary>
    public ProjectionMethod? Method { get; }

    public bool IsLearnt => Method is null;

    /// <summary>Zeros for random codes, made when first used, so that a width that a file merely claims costs nothing.</summary>
    public double[] Centre => _centre ??= new double[Width];

    public double CentreLength { get; }

    /// <summary>The relative error beyond which a row is unlike those that the book was learnt from.</summary>
    public double UnusualError { get; set; } = double.PositiveInfinity;

    /// <summary>Its outputs begin with the coded coordinates.</summary>
    public LinearMap Rotation => _rotation.Value;

    /// <summary>
    /// Whether a code stores the scale and ⟨r, centre⟩, which inner products need, in place of the length ‖r‖ and the scale's ratio to it.
    /// </summary>
    public bool HasAlong => Metric == Metric.Dot && CentreLength > 0;

    /// <summary>Whether a row of zeros needs a mark of its own, since a length of 0 does not say all about it.</summary>
    public bool MarksZeros => Metric == Metric.Cosine || CentreLength > 0;

    public double ScaleOf(RowFactors factors) => HasAlong ? factors.Length : (double)factors.Length * factors.Ratio;
}
