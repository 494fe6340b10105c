using static System.FormattableString;

namespace Linden;

/// <summary>
/// A seeded linear map from <see cref="InputDimension"/> to <see cref="OutputDimension"/> dimensions that nearly keeps
/// distances (Johnson and Lindenstrauss, 1984). It is immutable, and safe to share between threads.
/// </summary>
/// <example>
/// <code>
/// Projection p = Projection.Create(ProjectionMethod.Hadamard, inputDimension: 1536, outputDimension: 256, seed: 42);
/// p.Project(rows, result);
/// p.Save("embeddings.linden.json");
/// </code>
/// </example>
public sealed unsafe partial class Projection
{
    private readonly ProjectionOptions _options;
    private readonly Lazy<Restorer> _restorer;

    private Projection(ProjectionMethod method, ulong seed, LinearMap map, ProjectionOptions options)
    {
        (Method, Seed, Map, _options) = (method, seed, map, options);
        _restorer = new Lazy<Restorer>(() => new Restorer(map, options));
    }

    /// <summary>The instruction set that runs on this machine: avx512, avx2, sse, neon or scalar.</summary>
    public static string Kernel => Processor.Best.Name();

    /// <summary>The construction of the map.</summary>
    public ProjectionMethod Method { get; }

    /// <summary>The width d of the rows that go in.</summary>
    public long InputDimension => Map.InputDimension;

    /// <summary>The width k of the rows that come out.</summary>
    public int OutputDimension => Map.OutputDimension;

    /// <summary>The seed from which every random number of the map follows.</summary>
    public ulong Seed { get; }

    /// <summary>For the sparse method, the non-zeros s in each column; otherwise null.</summary>
    public int? NonZeros => Map.NonZeros;

    internal LinearMap Map { get; }

    internal string? RestoreRefusal => Restorer.Refusal(Map);

    internal bool PrefersLargeBatches => Map.PrefersLargeBatches;

    /// <summary>Makes a map. The same arguments give the same map on any machine.</summary>
    /// <param name="method">The construction.</param>
    /// <param name="inputDimension">The width d of the rows that go in.</param>
    /// <param name="outputDimension">The width k of the rows that come out; a <c>Plan</c> chooses it.</param>
    /// <param name="seed">Any number. A negative one stands for the unsigned number with the same bits.</param>
    /// <param name="options">Rarely needed settings.</param>
    /// <exception cref="ArgumentException">The method cannot serve these dimensions.</exception>
    public static Projection Create(
        ProjectionMethod method, long inputDimension, long outputDimension, long seed = 0, ProjectionOptions? options = null) =>
        Create(method, inputDimension, outputDimension, unchecked((ulong)seed), options);

    /// <inheritdoc cref="Create(ProjectionMethod, long, long, long, ProjectionOptions?)"/>
    public static Projection Create(
        ProjectionMethod method, long inputDimension, long outputDimension, ulong seed, ProjectionOptions? options = null)
    {
        options ??= ProjectionOptions.Default;
        ArgumentOutOfRangeException.ThrowIfNegative(options.Threads);
        return method.Refusal(inputDimension, outputDimension, options.NonZeros) is { } refusal
            ? throw new ArgumentException(refusal)
            : new Projection(method, seed, method.Definition().CreateMap(inputDimension, (int)outputDimension, seed, options), options);
    }

    /// <summary>Makes a map that keeps a plan's promise.</summary>
    /// <param name="plan">Gives the method, the dimensions and, for the sparse method, the non-zeros.</param>
    /// <param name="seed">Any number.</param>
    /// <exception cref="ArgumentException">The planned map is past the method's limits.</exception>
    public static Projection FromPlan(Plan plan, ulong seed = 0)
    {
        ArgumentNullException.ThrowIfNull(plan);
        var options = new ProjectionOptions { NonZeros = plan.NonZeros };
        return Create(plan.Method, plan.InputDimension, plan.OutputDimension, seed, options);
    }

    /// <summary>Reads the map that a recipe file describes.</summary>
    /// <param name="path">A file written by <see cref="Save"/> or by the command.</param>
    /// <exception cref="InvalidDataException">The recipe is damaged, or comes from a newer version.</exception>
    public static Projection Load(string path) => Recipe.Load(path).Projection;

    /// <summary>Writes the map's recipe, whole or not at all.</summary>
    /// <param name="path">The file, by convention NAME.linden.json.</param>
    public void Save(string path) => new Recipe(this).Save(path);

    /// <summary>
    /// Projects one row or many. A row's result is the same bits whatever the threads and the rows beside it. Values are not
    /// checked: NaN or infinity spoils the result of its own row alone. Results have the form of <see cref="Output"/>, except
    /// that int8 needs <see cref="ProjectNarrow"/>.
    /// </summary>
    /// <param name="rows">Rows of <see cref="InputDimension"/> numbers, one after another.</param>
    /// <param name="result">Room for exactly as many rows of <see cref="OutputDimension"/> numbers, apart from the input.</param>
    /// <param name="threads">The maximum number of threads; 0 means one for each core.</param>
    public void Project(ReadOnlySpan<float> rows, Span<float> result, int threads = 0) =>
        Finish(Project<float>(rows, RefuseInt8(result), threads));

    /// <inheritdoc cref="Project(ReadOnlySpan{float}, Span{float}, int)"/>
    public void Project(ReadOnlySpan<double> rows, Span<double> result, int threads = 0) =>
        Finish(Project<double>(rows, RefuseInt8(result), threads));

    /// <summary>
    /// Projects sparse rows. The result equals that of their dense form, within rounding. The cost is proportional to the
    /// non-zeros, except with orthogonal, hadamard and fjlt.
    /// </summary>
    /// <param name="rows">Rows whose columns are below <see cref="InputDimension"/>.</param>
    /// <param name="result">Room for exactly as many dense rows of <see cref="OutputDimension"/> numbers.</param>
    /// <param name="threads">The maximum number of threads; 0 means one for each core.</param>
    public void Project(SparseRows<float> rows, Span<float> result, int threads = 0) =>
        Finish(Project<float>(rows, RefuseInt8(result), threads));

    /// <inheritdoc cref="Project(SparseRows{float}, Span{float}, int)"/>
    public void Project(SparseRows<double> rows, Span<double> result, int threads = 0) =>
        Finish(Project<double>(rows, RefuseInt8(result), threads));

    /// <summary>
    /// Finds the shortest point that has each given image, so that projecting it gives that image again. It is not the
    /// original: whatever the map discarded, on average 1 − k/d of the squared length, comes back as zero. int8's scale is
    /// undone, but normalising is not.
    /// </summary>
    /// <param name="images">Rows of <see cref="OutputDimension"/> numbers.</param>
    /// <param name="result">Room for exactly as many rows of <see cref="InputDimension"/> numbers.</param>
    /// <param name="threads">The maximum number of threads; 0 means one for each core.</param>
    /// <exception cref="NotSupportedException">The map is too large to invert.</exception>
    public void Restore(ReadOnlySpan<float> images, Span<float> result, int threads = 0) =>
        Output.Unscale(Restore<float>(images, result, threads));

    /// <inheritdoc cref="Restore(ReadOnlySpan{float}, Span{float}, int)"/>
    public void Restore(ReadOnlySpan<double> images, Span<double> result, int threads = 0) =>
        Output.Unscale(Restore<double>(images, result, threads));

    // These three are the linear map alone, and return the result.
    internal Span<T> Restore<T>(ReadOnlySpan<T> images, Span<T> result, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (RestoreRefusal is { } refusal)
        {
            throw new NotSupportedException(refusal);
        }

        CheckResult(Spans.WholeRows(images.Length, OutputDimension), InputDimension, images, result);
        _restorer.Value.Apply(images, result, Workers.Resolve(threads));
        GC.KeepAlive(this);
        return result;
    }

    internal Span<T> Project<T>(SparseRows<T> rows, Span<T> result, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        threads = Workers.Resolve(threads);
        rows.Check(InputDimension);
        CheckResult(rows.Count, OutputDimension, rows.Values, result);
        fixed (long* starts = rows.Starts, columns = rows.Columns)
        fixed (T* values = rows.Values, output = result)
        {
            Map.Apply(new SparseView<T>(starts, rows.Count, columns, values), output, threads);
        }

        GC.KeepAlive(this);
        return result;
    }

    internal Span<T> Project<T>(ReadOnlySpan<T> rows, Span<T> result, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        threads = Workers.Resolve(threads);
        int count = Spans.WholeRows(rows.Length, InputDimension);
        CheckResult(count, OutputDimension, rows, result);
        if (count == 0)
        {
            return result;
        }

        fixed (T* input = rows, output = result)
        {
            Map.Apply(input, count, output, threads);
        }

        // The map owns the tables that the kernels point into.
        GC.KeepAlive(this);
        return result;
    }

    private static void CheckResult<T>(long count, long width, ReadOnlySpan<T> input, Span<T> result)
    {
        if (result.Length != count * width)
        {
            throw new ArgumentException(
                Invariant($"{count:N0} rows of {width:N0} need room for {count * width:N0} numbers, not {result.Length:N0}."),
                nameof(result));
        }

        if (input.Overlaps(result))
        {
            throw new ArgumentException("The result must not overlap the rows.", nameof(result));
        }
    }
}
