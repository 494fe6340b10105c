using System.Numerics.Tensors;

namespace Linden;

/// <summary>A map given by its whole matrix: k rows of d doubles.</summary>
internal sealed unsafe class StoredMap(
    AlignedArray<double> matrix, int inputDimension, int outputDimension, bool orthogonal, ProjectionOptions options)
    : ColumnMap(inputDimension, outputDimension, options)
{
    private readonly PerPrecision _packed = new();

    public override bool HasOrthogonalRows => orthogonal;

    public ReadOnlySpan<double> Entries => matrix.Slice(0, (int)matrix.Length);

    protected override int RowsPerPiece => BlockSizes.MC;

    public override void Apply<T>(T* rows, long count, T* result, int threads)
    {
        if (count == 1)
        {
            RowProduct<T>.Multiply(rows, Packed<T>(), result, threads);
        }
        else
        {
            base.Apply(rows, count, result, threads);
        }
    }

    protected override void ApplyOnThisThread<T>(T* rows, long count, T* result) =>
        MatrixProduct.Multiply(rows, InputDimension, count, Packed<T>(), result, OutputDimension);

    protected override void Column<T>(long column, Span<T> entries)
    {
        double* entry = matrix.Pointer + column;
        for (int i = 0; i < entries.Length; i++, entry += InputDimension)
        {
            entries[i] = T.CreateTruncating(*entry);
        }
    }

    protected override void PackColumns<T>(long first, PackedMatrix<T> block, int threads)
    {
        using var scratch = new Scratch<T>(block.Columns);
        var entries = new Span<T>(scratch.Pointer, block.Columns);
        for (int row = 0; row < OutputDimension; row++)
        {
            TensorPrimitives.ConvertTruncating<double, T>(matrix.Slice((row * InputDimension) + first, block.Columns), entries);
            block.SetRow(row, entries);
        }
    }

    private PackedMatrix<T> Packed<T>()
        where T : unmanaged, IFloatingPointIeee754<T> =>
        _packed.Get<T, StoredMap, PackedMatrix<T>>(this, static map => map.Pack<T>());

    private PackedMatrix<T> Pack<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var packed = new PackedMatrix<T>(Options.InstructionSet, (int)InputDimension, OutputDimension);
        packed.SetColumns(matrix.Pointer, InputDimension, Options.Threads);
        return packed;
    }
}
