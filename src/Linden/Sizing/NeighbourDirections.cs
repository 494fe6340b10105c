using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// The leading directions of a <see cref="NeighbourSample"/>, by subspace iteration. Narrow rows stream into their second moment.
/// Wide ones are held, and of sparse ones only the heaviest columns take part, so no d × d matrix is made.
/// </summary>
internal sealed unsafe class NeighbourDirections
{
    public const int MaxListedColumns = 1 << 15;

    private const int MaxMomentWidth = 4096, MaxRows = 50_000, MinRows = 8192, ChunkRows = 1024;
    private const int MaxDenseNumbers = 1 << 24, MaxNonZeros = 1 << 22, WideIterations = 3;

    // Budgets of multiplications: rows × d² for the moment, and directions² × columns for making wide directions orthonormal.
    private const long MomentWork = 1L << 35, OrthonormalWork = 1L << 34;

    private readonly RandomStream _random;
    private readonly SearchRun _run;
    private readonly AlignedArray<double>? _moment;
    private readonly RowBlock? _held;
    private AlignedArray<double> _directions = new(0);

    public NeighbourDirections(RowSource rows, Metric metric, ulong seed, SearchRun run)
    {
        (_random, _run) = (new RandomStream(seed, RandomUse.FitDirections), run);
        if (rows.Width <= MaxMomentWidth)
        {
            MaxCount = Width = (int)rows.Width;
            _moment = Moment(new NeighbourSample(rows, metric, (int)Math.Clamp(MomentWork / Width / Width, MinRows, MaxRows), _random));
            return;
        }

        int size = rows.IsSparse ? MaxRows : (int)Math.Max(2, MaxDenseNumbers / rows.Width);
        _held = new NeighbourSample(rows, metric, size, _random).Read(0, size, rows.IsSparse ? MaxNonZeros : int.MaxValue);
        if (rows.IsSparse)
        {
            Listed = Heaviest(_held);
            _held = Renumbered(_held, Listed);
        }

        Width = (int)_held.Width;
        MaxCount = Math.Min(Math.Min(Width, _held.Count), (int)Math.Sqrt(OrthonormalWork / Width));
    }

    /// <summary>The columns that the directions span, ascending; null for all.</summary>
    public long[]? Listed { get; }

    /// <summary>The length of a direction.</summary>
    public int Width { get; }

    /// <summary>The most directions that can be had.</summary>
    public int MaxCount { get; }

    /// <summary>Whether the directions can span the whole space.</summary>
    public bool IsComplete => _moment is not null;

    /// <summary>At least so many orthonormal rows. Asking for more leaves the earlier ones as they were, within rounding.</summary>
    public AlignedArray<double> Leading(int count)
    {
        _run.CancellationToken.ThrowIfCancellationRequested();
        if ((long)count * Width > _directions.Length)
        {
            int iterations = Width <= 1024 ? 12 : Width <= 2048 ? 6 : 4;
            _directions = _moment is not null ? PrincipalDirections.OfCovariance(_moment, Width, count, _random, _run.Threads, iterations)
                : _held!.IsSparse ? OfSparse(_held, count)
                : PrincipalDirections.Uncentred(_held, count, _random, _run.Threads, WideIterations);
        }

        return _directions;
    }

    private static long[] Heaviest(RowBlock rows)
    {
        Dictionary<long, double> weights = [];
        SparseRows<double> all = rows.Sparse;
        for (int i = 0; i < all.Values.Length; i++)
        {
            weights[all.Columns[i]] = weights.GetValueOrDefault(all.Columns[i]) + (all.Values[i] * all.Values[i]);
        }

        return weights.Count == 0 ? [0]
            : [.. weights.OrderByDescending(each => each.Value).Take(MaxListedColumns).Select(each => each.Key).Order()];
    }

    private static RowBlock Renumbered(RowBlock rows, long[] listed)
    {
        var kept = new RowBlock(listed.Length, isSparse: true);
        for (int row = 0; row < rows.Count; row++)
        {
            long[] places = Array.ConvertAll(rows.Columns(row).ToArray(), column => (long)Array.BinarySearch(listed, column));
            kept.AddSparse<double>([.. places.Where(place => place >= 0)], [.. rows.Values(row).ToArray().Where((_, i) => places[i] >= 0)]);
        }

        return kept;
    }

    private AlignedArray<double> Moment(NeighbourSample sample)
    {
        var moment = new AlignedArray<double>((long)Width * Width);
        for (int first = 0; first < sample.Count; first += ChunkRows)
        {
            _run.CancellationToken.ThrowIfCancellationRequested();
            RowBlock chunk = sample.Read(first, ChunkRows);
            fixed (double* values = (chunk.IsSparse ? chunk.ToDense() : chunk).AllValues)
            {
                Grams.AddOfColumns(values, chunk.Count, Width, moment.Pointer, _run.Threads);
            }
        }

        // A ridge changes no direction, and spares the iteration from replacing those that the rows do not span, one by one.
        double ridge = Math.Max(1e-12 * Enumerable.Range(0, Width).Sum(i => moment.Pointer[i * (Width + 1L)]), 1e-100);
        for (long i = 0; i < Width; i++)
        {
            moment.Pointer[i * (Width + 1)] += ridge;
        }

        return moment;
    }

    private AlignedArray<double> OfSparse(RowBlock rows, int count)
    {
        // Directions go through the rows some at a time, side by side, so that each non-zero serves them all.
        const int Lanes = 32;
        var directions = new AlignedArray<double>((long)count * Width);
        for (long i = 0; i < count; i++)
        {
            _random.Direction(i, directions.Slice(i * Width, Width));
        }

        for (int iteration = 0; iteration < WideIterations; iteration++)
        {
            Workers.ForRanges(count, Lanes, _run.Threads, (first, lanes) =>
            {
                _run.CancellationToken.ThrowIfCancellationRequested();
                using Scratch<double> before = new((long)Width * lanes), after = new((long)Width * lanes);
                RowLanes.Scatter(directions.Pointer + (first * Width), Width, lanes, before.Pointer, lanes, Width);
                MultiplyByMoment(rows, new(before.Pointer, Width * lanes), new(after.Pointer, Width * lanes), lanes);
                RowLanes.Scatter(after.Pointer, lanes, Width, directions.Pointer + (first * Width), Width, lanes);
            });
            GramSchmidt.Orthonormalise(directions, 0, count, Width, _random, _run.Threads);
        }

        return directions;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void MultiplyByMoment(RowBlock rows, ReadOnlySpan<double> before, Span<double> after, int lanes)
    {
        // The same ridge as the moment's: no vector of the sample is longer than 1.
        TensorPrimitives.Multiply(before, 1e-12 * rows.Count, after);
        Span<double> products = stackalloc double[lanes];
        for (int row = 0; row < rows.Count; row++)
        {
            ReadOnlySpan<long> columns = rows.Columns(row);
            ReadOnlySpan<double> values = rows.Values(row);
            products.Clear();
            for (int i = 0; i < columns.Length; i++)
            {
                TensorPrimitives.MultiplyAdd(before.Slice((int)columns[i] * lanes, lanes), values[i], products, products);
            }

            for (int i = 0; i < columns.Length; i++)
            {
                Span<double> sums = after.Slice((int)columns[i] * lanes, lanes);
                TensorPrimitives.MultiplyAdd(products, values[i], sums, sums);
            }
        }
    }
}
