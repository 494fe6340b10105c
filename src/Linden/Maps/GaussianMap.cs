using System.Numerics.Tensors;

namespace Linden;

/// <summary>Independent N(0, 1)/√k entries. Entry (i, j) is position i of the stream's column j.</summary>
internal sealed unsafe class GaussianMap(long inputDimension, int outputDimension, ulong seed, ProjectionOptions options)
    : ColumnMap(inputDimension, outputDimension, options)
{
    private const int RegeneratedEntries = 1 << 21;

    private readonly RandomStream _stream = new(seed, RandomUse.GaussianEntries, options.InstructionSet);
    private readonly PerPrecision _kept = new();

    public override bool PrefersLargeBatches => (double)InputDimension * OutputDimension > Options.MaxEntriesKept;

    protected override int RowsPerPiece => BlockSizes.MC;

    public override void Apply<T>(T* rows, long count, T* result, int threads)
    {
        if (PrefersLargeBatches)
        {
            ApplyRegenerating(rows, count, result, threads);
        }
        else if (count == 1)
        {
            RowProduct<T>.Multiply(rows, Kept<T>(), result, threads);
        }
        else
        {
            base.Apply(rows, count, result, threads);
        }
    }

    protected override void ApplyOnThisThread<T>(T* rows, long count, T* result) =>
        MatrixProduct.Multiply(rows, InputDimension, count, Kept<T>(), result, OutputDimension);

    protected override void Column<T>(long column, Span<T> entries)
    {
        _stream.Gaussians(column, entries);
        TensorPrimitives.Multiply(entries, T.CreateTruncating(1 / Math.Sqrt(OutputDimension)), entries);
    }

    private PackedMatrix<T> Kept<T>()
        where T : unmanaged, IFloatingPointIeee754<T> =>
        _kept.Get<T, GaussianMap, PackedMatrix<T>>(this, static map => map.MakeWhole<T>());

    private PackedMatrix<T> MakeWhole<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var matrix = new PackedMatrix<T>(Options.InstructionSet, (int)InputDimension, OutputDimension);
        Fill(matrix, 0, Options.Threads);
        return matrix;
    }

    private void ApplyRegenerating<T>(T* rows, long count, T* result, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Whole steps of the product's depth, so that the sums are those of a kept matrix.
        int depth = Sizes.RoundUp(Sizes.DivideUp(RegeneratedEntries, OutputDimension), BlockSizes.KC);
        var block = new PackedMatrix<T>(Options.InstructionSet, (int)Math.Min(depth, InputDimension), OutputDimension);
        for (long first = 0; first < InputDimension; first += depth)
        {
            block.Reshape((int)Math.Min(depth, InputDimension - first), OutputDimension);
            Fill(block, first, threads);
            MatrixProduct.MultiplyInParallel(rows + first, InputDimension, count, block, result, OutputDimension, threads, first > 0);
        }
    }

    private void Fill<T>(PackedMatrix<T> block, long firstColumn, int threads)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Workers.ForRanges(block.Depth, 64, threads, (first, count) =>
        {
            using var scratch = new Scratch<T>(OutputDimension);
            var entries = new Span<T>(scratch.Pointer, OutputDimension);
            for (int row = (int)first; row < first + count; row++)
            {
                Column(firstColumn + row, entries);
                block.SetRow(row, entries);
            }
        });
}
