namespace Linden;

/// <content>Making a map from data.</content>
public sealed unsafe partial class Projection
{
    /// <summary>For a map that was fitted to data, what was checked and what holds for new points; otherwise null.</summary>
    public FitEvidence? Evidence { get; private init; }

    /// <summary>For a map that was learnt for nearest neighbours, its metric and its measured recall; otherwise null.</summary>
    public NeighbourEvidence? NeighbourEvidence { get; private init; }

    /// <summary>
    /// Searches for the smallest map that keeps every pair of these rows within 1 ± ε, and checks that. New points are not
    /// held to ε: see <see cref="Evidence"/>.
    /// </summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="rows">The rows, one after another.</param>
    /// <param name="inputDimension">Their width.</param>
    /// <param name="epsilon">The tolerance on squared distances, strictly between 0 and 1.</param>
    /// <param name="options">The kind of map, the seed and the threads.</param>
    /// <exception cref="ArgumentException">An argument is out of range, a number is not finite, or no map holds.</exception>
    public static Projection Fit<T>(ReadOnlySpan<T> rows, long inputDimension, double epsilon, FitOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        MemoryRows<T>.WhilePinned(rows, inputDimension, source => Fit(source, epsilon, options));

    /// <inheritdoc cref="Fit{T}(ReadOnlySpan{T}, long, double, FitOptions?)"/>
    public static Projection Fit<T>(SparseRows<T> rows, long inputDimension, double epsilon, FitOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        MemoryRows<T>.WhilePinned(rows, inputDimension, source => Fit(source, epsilon, options));

    /// <summary>Fits a map to the rows of a source, and checks it in their own precision.</summary>
    /// <inheritdoc cref="Fit{T}(ReadOnlySpan{T}, long, double, FitOptions?)"/>
    public static Projection Fit(RowSource rows, double epsilon, FitOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        options ??= new FitOptions();
        return Fit(rows.Validate("the data", options.Threads), epsilon, float64: !rows.IsFloat32, options);
    }

    internal static Projection Fit(RowSource rows, double epsilon, bool float64, FitOptions options) =>
        Fitter.Run(rows, epsilon, float64, options);

    /// <summary>Takes over a matrix, and rounds it to the floats that a recipe stores.</summary>
    internal static Projection FromMatrix(AlignedArray<double> matrix, int inputDimension, int outputDimension, ulong seed, int threads)
    {
        RoundToFloats(matrix.Slice(0, inputDimension * outputDimension));
        var options = new ProjectionOptions { Threads = threads };
        var map = new StoredMap(matrix, inputDimension, outputDimension, orthogonal: false, options);
        return new Projection(ProjectionMethod.Fitted, seed, map, options);
    }

    /// <summary>The same for the images of the columns of a <see cref="ListedColumnsMap"/>.</summary>
    internal static Projection FromColumns(long width, int outputs, long[] listed, AlignedArray<double> images, int random, ulong seed)
    {
        RoundToFloats(images.Slice(0, (int)images.Length));
        return new(
            ProjectionMethod.Fitted, seed, new ListedColumnsMap(width, outputs, listed, images, random, seed), ProjectionOptions.Default);
    }

    internal Projection With(FitEvidence evidence) => new(Method, Seed, Map, _options) { Evidence = evidence };

    internal Projection With(NeighbourEvidence evidence) => new(Method, Seed, Map, _options) { NeighbourEvidence = evidence };

    private static void RoundToFloats(Span<double> entries)
    {
        foreach (ref double entry in entries)
        {
            entry = (float)entry;
        }
    }
}
