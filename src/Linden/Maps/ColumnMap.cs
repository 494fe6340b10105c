using System.Numerics.Tensors;

namespace Linden;

/// <summary>A map that can give any one column of its matrix cheaply, so a sparse row costs only its non-zeros.</summary>
internal abstract unsafe class ColumnMap(long inputDimension, int outputDimension, ProjectionOptions options)
    : LinearMap(inputDimension, outputDimension, options)
{
    /// <summary>The image of one coordinate axis.</summary>
    protected abstract void Column<T>(long column, Span<T> entries)
        where T : unmanaged, IFloatingPointIeee754<T>;

    protected override void ApplyOnThisThread<T>(SparseView<T> rows, T* result)
    {
        using var scratch = new Scratch<T>(OutputDimension);
        var entries = new Span<T>(scratch.Pointer, OutputDimension);
        for (long row = 0; row < rows.Count; row++)
        {
            var image = new Span<T>(result + (row * OutputDimension), OutputDimension);
            image.Clear();
            for (long i = rows.Starts[row]; i < rows.Starts[row + 1]; i++)
            {
                Column(rows.Columns[i], entries);
                TensorPrimitives.MultiplyAdd(entries, rows.Values[i], image, image);
            }
        }
    }
}
