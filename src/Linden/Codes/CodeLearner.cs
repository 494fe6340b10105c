using System.Numerics.Tensors;
using static System.FormattableString;

namespace Linden;

/// <summary>
/// Learns a centre and principal directions from a sample of rows, once, and makes books of any size from them. The sample counts each
/// row at length 1 from the centre, as the encoder will see it, so that a few long rows cannot outweigh the rest.
/// </summary>
internal sealed unsafe class CodeLearner
{
    /// <summary>With fewer rows there is too little to learn from, or to try.</summary>
    public const int MinRows = 64;

    private const int MaxCovarianceWidth = 4096, ChunkRows = 1024, SmallSample = 2048, Probes = 256, MaxEntries = 1 << 26;
    private const int MaxCheapWidth = 2048;

    // With a spread of at least this share of the mean, any row's scale fits its stored ratio.
    private const double MinVarianceShare = 1 / 400.0;

    private readonly RowSource _rows;
    private readonly CodecOptions _options;
    private readonly RandomStream _random;
    private readonly double[] _centre;
    private readonly Spectrum _spectrum;
    private readonly AlignedArray<double> _directions;
    private readonly int[] _order;
    private readonly long[] _check;
    private readonly int _width;

    /// <summary>Learns what books of up to <paramref name="maxBytes"/> need.</summary>
    public CodeLearner(RowSource rows, int maxBytes, CodecOptions options)
    {
        (_rows, _options, _width, _random) = (rows, options, (int)rows.Width, new RandomStream(options.Seed, RandomUse.CodeLearning));
        int count = Directions(_width, maxBytes);
        _check = Sample(1, Math.Clamp((1 << 22) / _width, 16, SmallSample));
        _centre = new double[_width];
        _centre = Centre();
        long[] probes = Sample(4, Math.Min(Probes, (_check.Length / NearPairs.PerProbe) + 1));
        var placed = new AlignedArray<float>((long)probes.Length * _width);
        var pairs = new NearPairs(probes, placed.Pointer, Place(probes, _centre, placed.Pointer), _width);
        GC.KeepAlive(placed);
        _directions = _width <= MaxCovarianceWidth ? FromCovariance(count, pairs) : FromRows(count, pairs);
        (_spectrum, _order) = Measure(count, pairs);
    }

    /// <summary>How many directions of equal spread would be as hard to code: (Σσ)²/Σσ².</summary>
    public double EffectiveDirections => Math.Pow(_spectrum.Variances.Sum(Math.Sqrt), 2) / _spectrum.Variances.Sum();

    public static bool Serves(int width, int bytes) => (long)Directions(width, bytes) * width <= MaxEntries;

    /// <summary>
    /// Whether to learn unasked. Each direction of a book is as large as a row, so wide ones must not outnumber the rows: such a book
    /// is slow to make, and larger than the data.
    /// </summary>
    public static bool Repays(long rows, int width, int bytes) =>
        rows >= MinRows && Serves(width, bytes) && (width <= MaxCheapWidth || rows >= Directions(width, bytes));

    public static void Require(RowSource rows, int bytes)
    {
        if (rows.Rows == 0 || !Serves((int)rows.Width, bytes))
        {
            throw new ArgumentException(rows.Rows == 0 ? "There are no rows to learn codes from."
                : Invariant(
                    $"A learnt book for {bytes:N0} bytes of {rows.Width:N0} dimensions is past the limit of {MaxEntries:N0} numbers. ")
                    + "Use random codes, or fewer bytes.");
        }
    }

    public CodeBook Book(int bytes, int? minCoarseBytes)
    {
        (int Count, int Bits)[] runs = BitAllocation.ByVariance(_spectrum.Variances, bytes - CodeSizes.FactorBytes(_width, bytes));
        var matrix = new AlignedArray<double>((long)runs.Sum(run => run.Count) * _width);
        float[] spreads = new float[runs.Length], affinities = new float[runs.Length + 1];
        affinities[^1] = _spectrum.Affinity((int)(matrix.Length / _width)..);
        for (int run = 0, first = 0; run < runs.Length; first += runs[run++].Count)
        {
            Range directions = first..(first + runs[run].Count);
            spreads[run] = (float)Math.Sqrt(Math.Max(_spectrum.Variances[directions].Average(), MinVarianceShare / _width));
            affinities[run] = _spectrum.Affinity(directions);
            Rotate(first, runs[run].Count, (ulong)run, matrix.Pointer + ((long)first * _width));
        }

        foreach (ref double entry in matrix.Slice(0, (int)matrix.Length))
        {
            entry = (float)entry;
        }

        CodeLayout layout = BitAllocation.Layout(runs, spreads, affinities, _width, bytes, minCoarseBytes);
        var map =
            new StoredMap(matrix, _width, layout.Coordinates, orthogonal: false, new ProjectionOptions { Threads = _options.Threads });
        var book = new CodeBook(_options.Metric, layout, _options.Seed, _centre, map);
        book.UnusualError = UnusualError(book);
        return book;
    }

    /// <summary>No direction can get less than one bit, or more than eight.</summary>
    private static int Directions(int width, int bytes) =>
        Math.Min(width, width <= MaxCovarianceWidth ? 8 * bytes : Math.Clamp((1 << 23) / width, bytes, 8 * bytes));

    private long[] Sample(int draw, int size) => _random.Distinct(long.MaxValue - draw, (int)Math.Min(size, _rows.Rows), _rows.Rows);

    /// <summary>Stores sampled rows less the centre, at length 1, and returns their lengths before that.</summary>
    private double[] Place(ReadOnlySpan<long> sample, double[] centre, float* placed)
    {
        _options.CancellationToken.ThrowIfCancellationRequested();
        using var row = new Scratch<double>(_width);
        double[] lengths = new double[sample.Length];
        for (int i = 0; i < sample.Length; i++, placed += _width)
        {
            _rows.Read(sample[i], new Span<double>(row.Pointer, _width));
            lengths[i] = RowPlacement.Of(row.Pointer, _options.Metric, centre, placed).Length;
            RowEncoder.Normalise(placed, _width, double.IsNaN(lengths[i]) ? throw RowEncoder.OutOfRange(sample[i]) : lengths[i]);
        }

        return lengths;
    }

    /// <summary>
    /// The mean, leaving out rows far longer than most; or the origin, if lengths are so uneven that the mean would swamp many.
    /// </summary>
    private double[] Centre()
    {
        const double Far = 100;
        var placed = new AlignedArray<float>((long)_check.Length * _width);
        double[] lengths = Place(_check, _centre, placed.Pointer), sorted = [.. lengths.Where(length => length > 0).Order()];
        double[] sum = new double[_width], row = new double[_width];
        int counted = 0;
        for (int i = 0; i < lengths.Length; i++)
        {
            if (lengths[i] > 0 && lengths[i] <= Far * sorted[sorted.Length / 2])
            {
                _rows.Read<double>(_check[i], row);
                TensorPrimitives.MultiplyAdd<double>(row, _options.Metric == Metric.Cosine ? 1 / RowBlock.Length(row) : 1, sum, sum);
                counted++;
            }
        }

        GC.KeepAlive(placed);
        TensorPrimitives.Divide(sum, Math.Max(1, counted), sum);
        return counted > 0 && RowBlock.Length(sum) <= 10 * sorted[sorted.Length / 20] ? sum : new double[_width];
    }

    private AlignedArray<double> FromCovariance(int count, NearPairs pairs)
    {
        long[] sample = Sample(2, Math.Max(8192, 12 * _width));
        AlignedArray<float> placed = new((long)ChunkRows * _width), sums = new((long)_width * _width), squares = new(sums.Length);
        for (int first = 0; first < sample.Length; first += ChunkRows)
        {
            int some = Math.Min(ChunkRows, sample.Length - first);
            Span<long> chunk = sample.AsSpan(first, some);
            pairs.Offer(chunk, placed.Pointer, Place(chunk, _centre, placed.Pointer), _options.Threads);
            Grams.AddOfColumns(placed.Pointer, some, _width, sums.Pointer, _options.Threads);
        }

        // A step on the square does the work of two.
        Grams.AddOfRows(sums.Pointer, _width, _width, squares.Pointer, _options.Threads);
        var covariance = new AlignedArray<double>(sums.Length);
        TensorPrimitives.ConvertTruncating<float, double>(squares.Slice(0, (int)sums.Length), covariance.Slice(0, (int)sums.Length));
        GC.KeepAlive(placed);
        GC.KeepAlive(squares);
        return PrincipalDirections.OfCovariance(
            covariance, _width, count, _random, _options.Threads, _width <= 1024 ? 5 : _width <= 2048 ? 3 : 2);
    }

    private AlignedArray<double> FromRows(int count, NearPairs pairs)
    {
        long[] sample = Sample(2, Math.Max(16, (1 << 23) / _width));
        var placed = new AlignedArray<float>((long)sample.Length * _width);
        pairs.Offer(sample, placed.Pointer, Place(sample, _centre, placed.Pointer), _options.Threads);
        var block = new RowBlock(_width, isSparse: false);
        TensorPrimitives.ConvertTruncating<float, double>(placed.Slice(0, (int)placed.Length), block.AddDense(sample.Length));
        return PrincipalDirections.Of(block, count, _random, _options.Threads, iterations: 2);
    }

    /// <summary>Measures on other draws of rows, since a sample understates the variances of its own last directions.</summary>
    private (Spectrum Spectrum, int[] Order) Measure(int count, NearPairs pairs)
    {
        var directions = new PackedMatrix<float>(Processor.Best, _width, count);
        directions.SetColumns(_directions.Pointer, _width, _options.Threads);
        double[] variances = Products(_check, _check, directions);
        long[] probes = [.. pairs.Probes.SelectMany(probe => Enumerable.Repeat(probe, NearPairs.PerProbe))];
        double[] squares = Products(pairs.Partners, pairs.Partners, directions);
        double[] products = Products(pairs.Partners, probes, directions);

        // Few rows span few directions, and later ones will have others.
        double total = variances.Sum() + 1;
        int[] order = [.. Enumerable.Range(0, count).OrderByDescending(direction => variances[direction])];
        double[] Sorted(double[] values) => [.. order.Select(direction => values[direction]), values[^1]];
        return (new(
            [.. order.Select(direction => (variances[direction] + (1.0 / _width)) / total)], Sorted(squares), Sorted(products)), order);
    }

    /// <summary>Sums the products of paired rows along each direction, and last in all that the directions leave out.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double[] Products(long[] left, long[] right, PackedMatrix<float> directions)
    {
        const int Chunk = 192;
        int count = directions.Columns, sides = left == right ? 1 : 2;
        double[] sums = new double[count + 1];
        using Scratch<float> placed = new(2L * Chunk * _width), images = new(2L * Chunk * count);
        for (int first = 0; first < left.Length; first += Chunk)
        {
            int some = Math.Min(Chunk, left.Length - first), other = (sides - 1) * some;
            Place([.. left.AsSpan(first, some), .. right.AsSpan(first, other)], _centre, placed.Pointer);
            MatrixProduct.MultiplyInParallel(placed.Pointer, _width, sides * some, directions, images.Pointer, count, _options.Threads);
            for (long row = 0; row < some; row++)
            {
                float* x = images.Pointer + (row * count), y = x + ((long)other * count);
                sums[count] += WideSums.Products(placed.Pointer + (row * _width), placed.Pointer + ((row + other) * _width), _width).Product
                    - WideSums.Products(x, y, count).Product;
                for (int i = 0; i < count; i++)
                {
                    sums[i] += x[i] * y[i];
                }
            }
        }

        return sums;
    }

    /// <summary>Mixes a run's directions by a random rotation, so that its coordinates are alike and nearly Gaussian.</summary>
    private void Rotate(int first, int count, ulong run, double* result)
    {
        var options = new ProjectionOptions { Threads = _options.Threads };
        AlignedArray<double> rotation = OrthonormalRows.Draw(count, count, 1, unchecked(_options.Seed + run), options);
        var directions = new PackedMatrix<double>(Processor.Best, count, _width);
        for (int i = 0; i < count; i++)
        {
            directions.SetRow(i, _directions.Slice((long)_order[first + i] * _width, _width));
        }

        MatrixProduct.MultiplyInParallel(rotation.Pointer, count, count, directions, result, _width, _options.Threads);
        GC.KeepAlive(rotation);
    }

    /// <summary>Half as much again as the error that nearly all of the sample stays below.</summary>
    private double UnusualError(CodeBook book)
    {
        const int Rows = 256;
        long[] sample = Sample(3, Math.Min(Rows, _check.Length));
        using Scratch<double> rows = new((long)sample.Length * _width), errors = new(sample.Length);
        using var codes = new Scratch<byte>((long)sample.Length * book.Layout.Bytes);
        for (int i = 0; i < sample.Length; i++)
        {
            _rows.Read(sample[i], new Span<double>(rows.Pointer + ((long)i * _width), _width));
        }

        RowEncoder.Encode(book, Processor.Best, rows.Pointer, sample.Length, 0, codes.Pointer, errors.Pointer);
        var sorted = new Span<double>(errors.Pointer, sample.Length);
        sorted.Sort();
        return Math.Max(1.5 * sorted[sample.Length * 19 / 20], Math.Sqrt(Quantiser.DistortionAt(Quantiser.MaxBits)) * 2);
    }
}
