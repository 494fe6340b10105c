using System.Runtime.InteropServices;
using Linden.Reports;

namespace Linden.Formats;

/// <summary>Writes version 1.0 of .npy, in C order.</summary>
internal sealed class NpyWriter : VectorWriter
{
    private readonly OutputFile file;
    private readonly bool whole;

    public NpyWriter(OutputFile file, int dimension, WriteOptions options)
        : base(file, dimension, options)
    {
        (this.file, whole) = (file, options.WholeNumbers);
        if (!file.CanSeek)
        {
            WriteHeader(options.Rows ?? throw new NotSupportedException(
                "A .npy file starts with its number of rows, so a pipe or a gzipped file needs that number beforehand."));
        }
    }

    internal override bool TakesAnyOrder => file.CanSeek;

    private protected override void WriteRows<T>(Batch<T> batch) => file.Write(
        NpyPreamble.Length + (batch.FirstRow * OutputDimension * NumberSize),
        whole
            ? MemoryMarshal.AsBytes<long>(Array.ConvertAll(batch.Values.ToArray(), long.CreateChecked))
            : NarrowNumbers.Stored(batch, NarrowType));

    private protected override void Finish(long rows)
    {
        if (file.CanSeek)
        {
            WriteHeader(rows);
        }
    }

    private void WriteHeader(long rows) =>
        file.Write(0, NpyPreamble.Of(whole || NarrowType == NarrowType.Int8 ? 'i' : 'f', NumberSize, rows, OutputDimension));
}
