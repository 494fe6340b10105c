using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// The first k rows of a uniformly random orthogonal matrix, by Stewart's method (1980). In the QR factorisation of a
/// Gaussian matrix, each Householder reflector comes from an independent Gaussian vector. So the reflectors are drawn
/// directly, which halves the work, and row j is ±e_j·H_j·…·H_0, signed so that R's diagonal would be positive.
/// </summary>
internal sealed unsafe class OrthonormalRows
{
    private const int BlockReflectors = 64;
    private const int RowsPerPiece = 8 * BlockSizes.MR;

    private readonly int _width;
    private readonly int _block;
    private readonly int _threads;
    private readonly RandomStream _stream;

    // One block of reflectors H = I − vvᵀ: the vectors as rows, then as the right-hand side of each of three products.
    private readonly AlignedArray<double> _vectors;
    private readonly PackedMatrix<double> _asColumns;
    private readonly PackedMatrix<double> _coupling;
    private readonly PackedMatrix<double> _asRows;

    private OrthonormalRows(int count, int width, ulong seed, ProjectionOptions options)
    {
        (_width, _block, _threads) = (width, Math.Min(BlockReflectors, count), options.Threads);
        _stream = new RandomStream(seed, RandomUse.Reflectors, options.InstructionSet);
        _vectors = new AlignedArray<double>((long)_block * width);
        _asColumns = new PackedMatrix<double>(options.InstructionSet, width, _block);
        _coupling = new PackedMatrix<double>(options.InstructionSet, _block, _block);
        _asRows = new PackedMatrix<double>(options.InstructionSet, _block, width);
    }

    /// <summary><paramref name="count"/> orthogonal rows, each of length <paramref name="scale"/>.</summary>
    public static AlignedArray<double> Draw(int count, int width, double scale, ulong seed, ProjectionOptions options)
    {
        var maker = new OrthonormalRows(count, width, seed, options);
        var rows = new AlignedArray<double>((long)count * width);
        for (int first = (count - 1) / maker._block * maker._block; first >= 0; first -= maker._block)
        {
            // Reflectors from 'first' on change neither the rows nor the coordinates before it.
            double* corner = rows.Pointer + ((long)first * width) + first;
            int reflectors = Math.Min(maker._block, count - first);
            maker.DrawBlock(first, reflectors, corner, scale);
            maker.Couple(reflectors);
            maker.Reflect(corner, count - first, reflectors);
        }

        GC.KeepAlive(maker);
        return rows;
    }

    /// <summary>Whether the whole square has determinant −1. Each reflector and its row's sign give the sign of its first draw.</summary>
    public static bool IsReflection(int width, ulong seed)
    {
        var stream = new RandomStream(seed, RandomUse.Reflectors);
        Span<double> draw = stackalloc double[1];
        bool negative = false;
        for (int row = 0; row < width; row++)
        {
            stream.Direction(row, draw);
            negative ^= draw[0] < 0;
        }

        return negative;
    }

    private void DrawBlock(int first, int reflectors, double* corner, double scale)
    {
        int length = _width - first;
        _asRows.Reshape(reflectors, length);
        _asColumns.Reshape(length, reflectors);
        Workers.ForRanges(reflectors, 1, _threads, (index, _) =>
        {
            Span<double> padded = _vectors.Slice(index * _width, length), vector = padded[(int)index..];
            padded[..(int)index].Clear();
            _stream.Direction(first + index, vector);
            double norm = Math.Sqrt(TensorPrimitives.SumOfSquares<double>(vector));
            corner[(index * _width) + index] = -Math.CopySign(scale, vector[0]);
            vector[0] += Math.CopySign(norm, vector[0]);
            TensorPrimitives.Multiply(vector, 1 / Math.Sqrt(norm * Math.Abs(vector[0])), vector);
            _asRows.SetRow((int)index, padded);
        });
        _asColumns.SetColumns(_vectors.Pointer, _width, _threads);
    }

    /// <summary>The block's product is I + V·C·Vᵀ, where C = −(I + L)⁻¹ and L is the strict lower triangle of VᵀV.</summary>
    private void Couple(int reflectors)
    {
        double* gram = stackalloc double[reflectors * reflectors];
        MatrixProduct.MultiplyInParallel(_vectors.Pointer, _width, reflectors, _asColumns, gram, reflectors, _threads);
        var coupling = new double[reflectors * reflectors];
        _coupling.Reshape(reflectors, reflectors);
        for (int i = 0; i < reflectors; i++)
        {
            Span<double> row = coupling.AsSpan(i * reflectors, reflectors);
            row[i] = -1;
            for (int j = 0; j < i; j++)
            {
                TensorPrimitives.MultiplyAdd(coupling.AsSpan(j * reflectors, reflectors), -gram[(i * reflectors) + j], row, row);
            }

            _coupling.SetRow(i, row);
        }
    }

    private void Reflect(double* corner, int rows, int reflectors) =>
        Workers.ForRanges(rows, RowsPerPiece, _threads, (first, count) =>
        {
            using var scratch = new Scratch<double>(2 * count * reflectors);
            double* piece = corner + (first * _width), along = scratch.Pointer, weights = along + (count * reflectors);
            MatrixProduct.Multiply(piece, _width, count, _asColumns, along, reflectors);
            MatrixProduct.Multiply(along, reflectors, count, _coupling, weights, reflectors);
            MatrixProduct.Multiply(weights, reflectors, count, _asRows, piece, _width, add: true);
        });
}
