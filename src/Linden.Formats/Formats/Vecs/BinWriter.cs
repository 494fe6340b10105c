using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>Writes the number of rows and the width, and then the numbers.</summary>
internal sealed class BinWriter : VectorWriter
{
    private const int HeaderLength = 2 * sizeof(uint);

    private readonly OutputFile file;

    public BinWriter(OutputFile file, int dimension, WriteOptions options)
        : base(file, dimension, options)
    {
        this.file = file;
        if (!file.CanSeek)
        {
            WriteHeader(options.Rows ?? throw new NotSupportedException(
                $"{file.Name} starts with its number of rows, so a pipe or a gzipped file needs that number beforehand."));
        }
    }

    internal override bool TakesAnyOrder => file.CanSeek;

    private protected override void WriteRows<T>(Batch<T> batch) =>
        file.Write(HeaderLength + (batch.FirstRow * OutputDimension * NumberSize), NarrowNumbers.Stored(batch, NarrowType));

    private protected override void Finish(long rows)
    {
        if (file.CanSeek)
        {
            WriteHeader(rows);
        }
    }

    private void WriteHeader(long rows) => file.Write(0, rows <= uint.MaxValue
        ? MemoryMarshal.AsBytes<uint>([(uint)rows, (uint)OutputDimension])
        : throw new NotSupportedException($"{file.Name}: its format holds at most {uint.MaxValue:N0} rows. Write .npy instead."));
}
