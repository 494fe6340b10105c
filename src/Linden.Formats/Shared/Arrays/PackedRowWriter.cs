using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>Writes rows of packed numbers with no header: bare, or each after its width as in .fvecs and .ivecs.</summary>
internal sealed class PackedRowWriter(OutputFile file, int dimension, WriteOptions options, bool prefixed,
    bool asIntegers = false)
    : VectorWriter(file, dimension, options)
{
    private readonly OutputFile file = file;

    internal override bool TakesAnyOrder => file.CanSeek;

    private int RowBytes =>
        prefixed ? (OutputDimension + 1) * sizeof(int) : OutputDimension * NumberSize;

    private protected override void Encode<T>(Batch<T> batch)
    {
        if (!prefixed)
        {
            return;
        }

        Span<int> words = MemoryMarshal.Cast<byte, int>(batch.Bytes(checked(batch.Rows * RowBytes)));
        for (int row = 0; row < batch.Rows; row++)
        {
            Span<T> values = batch.Values.Slice(row * OutputDimension, OutputDimension);
            Span<int> line = words.Slice(row * (OutputDimension + 1), OutputDimension + 1);
            line[0] = OutputDimension;
            if (!asIntegers)
            {
                MemoryMarshal.Cast<T, int>(values).CopyTo(line[1..]);
                continue;
            }

            for (int i = 0; i < values.Length; i++)
            {
                double value = double.CreateTruncating(values[i]);
                line[i + 1] = (int)value == value ? (int)value : throw new NotSupportedException(
                    "ivecs holds only whole numbers within 32 bits, "
                    + $"but row {batch.FirstRow + row} (counting from 0) has {values[i]}. "
                    + (double.IsInteger(value) ? "Write .npy instead." : "It would lose the fractions; write .fvecs instead."));
            }
        }
    }

    private protected override void WriteRows<T>(Batch<T> batch) =>
        file.Write(batch.FirstRow * RowBytes, prefixed
            ? batch.Bytes(batch.Rows * RowBytes) : NarrowNumbers.Stored(batch, NarrowType));

    private protected override void Finish(long rows)
    {
    }
}
