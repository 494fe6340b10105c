using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// The maps of a <see cref="PrincipalFamily"/>, for rows that are far fewer than their columns. The differences of n rows span n − 1
/// dimensions, so maps are drawn and checked on the rows' coordinates in that span. Only the chosen map is made at full width.
/// </summary>
internal sealed unsafe class SpanFamily : PrincipalFamily
{
    private const int MinColumnsPerRow = 4;
    private const int Strip = BlockSizes.KC;

    private readonly ulong _seed;
    private readonly int _threads;
    private AlignedArray<double>? _basis;

    private SpanFamily(MapChecker original, AlignedArray<double> basis, int maxDimension, ulong seed, int threads)
        : base(original.On(Coordinates(original.Rows, basis, threads)), original.Rows.Width, maxDimension, seed, threads) =>
        (Original, _basis, _seed, _threads) = (original, basis, seed, threads);

    public override MapChecker Original { get; }

    public static bool Suits(RowBlock rows) => rows.Width >= (long)MinColumnsPerRow * rows.Count;

    public static SpanFamily Of(MapChecker original, int maxDimension, ulong seed, int threads) =>
        new(original, Basis(original.Rows, seed, threads), maxDimension, seed, threads);

    /// <summary>
    /// Multiplies the map by the span's basis, and its outside part by a uniformly random frame at right angles to the span.
    /// </summary>
    public override Projection Finish(Projection map, MapShape shape, double factor)
    {
        // The basis is as large as the rows, and seldom needed again.
        AlignedArray<double> basis = _basis ?? Basis(Original.Rows, _seed, _threads);
        _basis = null;

        (AlignedArray<double> weights, int outputs, int outside) = Draw(shape.Start);
        (int inside, int width) = ((int)Checker.Rows.Width, (int)Original.Rows.Width);
        SetInside(weights, (StoredMap)map.Map, inside + outside);
        Span<double> all = weights.Slice(0, (int)weights.Length);
        TensorPrimitives.Multiply(all, Math.Sqrt(factor), all);

        // The frame lies in the matrix's first rows, and is overwritten a strip at a time.
        var matrix = new AlignedArray<double>((long)outputs * width);
        DrawFrame(matrix, outside, basis, shape.Seed);
        var strip = new PackedMatrix<double>(Processor.Best, inside + outside, Strip);
        for (int left = 0; left < width; left += Strip)
        {
            strip.Reshape(inside + outside, Math.Min(Strip, width - left));
            for (int row = 0; row < inside + outside; row++)
            {
                (AlignedArray<double> from, long index) = row < inside ? (basis, row) : (matrix, row - inside);
                strip.SetRow(row, from.Slice((index * width) + left, strip.Columns));
            }

            MatrixProduct.MultiplyInParallel(weights.Pointer, inside + outside, outputs, strip, matrix.Pointer + left, width, _threads);
        }

        GC.KeepAlive(weights);
        GC.KeepAlive(basis);
        return Projection.FromMatrix(matrix, width, outputs, map.Seed, _threads);
    }

    private static AlignedArray<double> Basis(RowBlock rows, ulong seed, int threads) =>
        PrincipalDirections.Span(rows, new RandomStream(seed, RandomUse.FitDirections), threads);

    /// <summary>Each row less the first, in the basis. Equal rows get equal coordinates.</summary>
    private static RowBlock Coordinates(RowBlock rows, AlignedArray<double> basis, int threads)
    {
        (int count, int width) = (rows.Count, (int)rows.Width);
        var coordinates = new RowBlock(count - 1, isSparse: false);
        var strip = new PackedMatrix<double>(Processor.Best, Strip, count - 1);
        var differences = new AlignedArray<double>((long)count * Strip);
        fixed (double* sums = coordinates.AddDense(count))
        {
            for (int left = 0; left < width; left += Strip)
            {
                int columns = Math.Min(Strip, width - left);
                for (int row = 0; row < count; row++)
                {
                    TensorPrimitives.Subtract(
                        rows.Values(row).Slice(left, columns), rows.Values(0).Slice(left, columns),
                        differences.Slice(row * Strip, columns));
                }

                strip.Reshape(columns, count - 1);
                strip.SetColumns(basis.Pointer + left, width, threads);
                MatrixProduct.MultiplyInParallel(differences.Pointer, Strip, count, strip, sums, count - 1, threads, add: left > 0);
            }
        }

        GC.KeepAlive(differences);
        GC.KeepAlive(basis);
        return coordinates;
    }

    /// <summary>Refining moves a map only within the span, so its outside part is still that of the draw.</summary>
    private static void SetInside(AlignedArray<double> weights, StoredMap map, int stride)
    {
        int inside = (int)map.InputDimension;
        for (int row = 0; row < map.OutputDimension; row++)
        {
            map.Entries.Slice(row * inside, inside).CopyTo(weights.Slice((long)row * stride, inside));
        }
    }

    private void DrawFrame(AlignedArray<double> frame, int count, AlignedArray<double> basis, ulong seed)
    {
        int width = (int)Original.Rows.Width;
        var draws = new RandomStream(seed, RandomUse.FitFrame);
        Workers.ForRanges(count, 1, _threads, (row, _) => draws.Direction(row, frame.Slice(row * width, width)));
        GramSchmidt.TakeOut(frame.Pointer, count, basis, (int)Checker.Rows.Width, width, _threads);
        GramSchmidt.Orthonormalise(frame, 0, count, width, draws, _threads);
    }
}
