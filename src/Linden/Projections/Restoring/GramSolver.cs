using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// Solves G·z = y for a Gram matrix that may be singular, as fjlt's is when it draws a row twice. A tiny ridge makes it
/// invertible, and a few rounds on the residual take the ridge's error away again.
/// </summary>
internal sealed unsafe class GramSolver
{
    private const double Ridge = 1e-11;
    private const int Rounds = 4;

    private readonly int _order;
    private readonly PackedMatrix<double> _gram;
    private readonly PackedMatrix<double> _inverse;

    public GramSolver(AlignedArray<double> gram, int order, ProjectionOptions options)
    {
        _order = order;
        double trace = 0;
        for (long i = 0; i < order; i++)
        {
            trace += gram.Pointer[i * (order + 1)];
        }

        AlignedArray<double> factor = Cholesky.InverseFactor(gram, order, trace > 0 ? Ridge * trace / order : 1, options.Threads);
        _gram = new PackedMatrix<double>(options.InstructionSet, order, order);
        _gram.SetColumns(gram.Pointer, order, options.Threads);
        _inverse = new PackedMatrix<double>(options.InstructionSet, order, order);
        _inverse.SetColumns(factor.Pointer, order, options.Threads);
        MatrixProduct.MultiplyInParallel(factor.Pointer, order, order, _inverse, gram.Pointer, order, options.Threads);
        _inverse.SetColumns(gram.Pointer, order, options.Threads);
        GC.KeepAlive(factor);
        GC.KeepAlive(gram);
    }

    /// <summary>Replaces each row y by its z.</summary>
    public void Solve(double* rows, int count, int threads) =>
        Workers.ForRanges(count, 8 * BlockSizes.MR, threads, (first, length) =>
        {
            int size = length * _order;
            using var scratch = new Scratch<double>(2 * size);
            double* solution = rows + (first * _order);
            Span<double> wanted = new(scratch.Pointer + size, size), residual = new(scratch.Pointer, size);
            new Span<double>(solution, size).CopyTo(wanted);
            MatrixProduct.Multiply(scratch.Pointer + size, _order, length, _inverse, solution, _order);
            for (int round = 1; round < Rounds; round++)
            {
                MatrixProduct.Multiply(solution, _order, length, _gram, scratch.Pointer, _order);
                TensorPrimitives.Subtract(wanted, residual, residual);
                MatrixProduct.Multiply(scratch.Pointer, _order, length, _inverse, solution, _order, add: true);
            }
        });
}
