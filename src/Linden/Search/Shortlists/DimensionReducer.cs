using System.Numerics.Tensors;

namespace Linden;

/// <summary>Makes the reduced vectors of rows in a <see cref="SearchSpace"/>.</summary>
internal sealed unsafe class DimensionReducer
{
    // A shortlist needs only roughly the right subspace.
    private const int SampleRows = 2048, SampleNumbers = 1 << 23, Iterations = 2;

    private readonly PackedMatrix<float>? _directions;

    public DimensionReducer(Projection projection) => (Projection, Dimension) = (projection, projection.OutputDimension);

    /// <summary>The leading principal directions of a sample of dense rows.</summary>
    public DimensionReducer(SearchSpace space, int dimension, RandomStream random, int threads)
    {
        Dimension = dimension;
        int count = (int)Math.Min(space.Rows.Rows, Math.Max(2 * dimension, Math.Min(SampleRows, SampleNumbers / space.Width)));
        RowBlock sample = space.Sample(random.Distinct(1, count, space.Rows.Rows));
        AlignedArray<double> directions = PrincipalDirections.Of(sample, dimension, random, threads, Iterations);
        _directions = new PackedMatrix<float>(Processor.Best, space.Width, dimension);
        _directions.SetColumns(directions.Pointer, space.Width);
        GC.KeepAlive(directions);
    }

    public int Dimension { get; }

    /// <summary>The map, unless it is principal directions: those are orthonormal, so what they leave out has a known length.</summary>
    public Projection? Projection { get; }

    /// <summary>Places the rows that a cursor has read, and stores their images.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Apply(SearchSpace space, RowCursor cursor, Span<Placement> placements, float* images)
    {
        int count = placements.Length;
        using var placed = new Scratch<float>((long)count * space.Width);
        for (int row = 0; row < count; row++)
        {
            placements[row] = cursor.Place(row, space, placed.Pointer + ((long)row * space.Width));
        }

        var result = new Span<float>(images, count * Dimension);
        if (_directions is not null)
        {
            MatrixProduct.Multiply(placed.Pointer, space.Width, count, _directions, images, Dimension);
        }
        else if (!space.Rows.IsSparse)
        {
            Projection!.Project(new ReadOnlySpan<float>(placed.Pointer, count * space.Width), result, threads: 1);
        }
        else
        {
            using var wide = new Scratch<double>(result.Length);
            Projection!.Project(cursor.Block.Sparse, new Span<double>(wide.Pointer, result.Length), threads: 1);
            for (int row = 0; row < count; row++)
            {
                var image = new Span<double>(wide.Pointer + (row * Dimension), Dimension);
                TensorPrimitives.Multiply(image, placements[row].Factor, image);
                TensorPrimitives.ConvertTruncating<double, float>(image, result[(row * Dimension)..]);
            }
        }
    }
}
