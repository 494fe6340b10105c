using System.Buffers;
using System.Buffers.Binary;

namespace Linden.Formats;

/// <summary>Reads rows of packed numbers that no header counts. Each may start with its width, as an int32.</summary>
internal sealed class PackedRowReader : VectorReader
{
    private const int BytesPerRead = 1 << 17;

    private readonly NumberType type;
    private readonly int prefixBytes;
    private readonly int rowBytes;
    private long nextRow;

    public PackedRowReader(Source source, string format, NumberType type, long dimension, bool prefixed)
        : base(source, format)
    {
        ArrayReader.CheckWidth(source, dimension);
        (this.type, InputDimension, prefixBytes) = (type, dimension, prefixed ? sizeof(int) : 0);
        rowBytes = prefixBytes + ((int)dimension * type.Size);
        Rows = source.Length / rowBytes;
        if (source.Length % rowBytes > 0)
        {
            // A row of another width is the likelier cause, and says more.
            Span<byte> prefix = stackalloc byte[prefixBytes];
            for (long row = 0; prefixed && (row * rowBytes) + prefixBytes <= source.Length; row++)
            {
                source.ReadAt(row * rowBytes, prefix);
                CheckPrefix(prefix, row);
            }

            throw NotWhole(source.Length!.Value);
        }
    }

    public override long? Rows { get; }

    public override long InputDimension { get; }

    public override Precision Precision => type.Precision;

    internal override string StoredType => type.Name;

    public override IEnumerable<string> Remarks => prefixBytes > 0 ? []
        : [$"The file has no header, and is taken as rows of {InputDimension:N0} little-endian {type.Name}."];

    internal override long StagedBytesPerRow => rowBytes;

    internal override bool ReadsByPosition => Source.CanSeek;

    internal override bool IsKnownComplete => Source.CanSeek && prefixBytes == 0;

    internal override bool IsSurelyFinite => type.IsSurelyFinite;

    internal override void ReadAt<T>(long firstRow, Span<T> destination)
    {
        int rowsPerRead = Math.Max(1, BytesPerRead / rowBytes), width = (int)InputDimension;
        byte[] rented = ArrayPool<byte>.Shared.Rent(rowsPerRead * rowBytes);
        for (int row = 0, rows = destination.Length / width; row < rows; row += rowsPerRead)
        {
            Span<byte> stored = rented.AsSpan(0, Math.Min(rowsPerRead, rows - row) * rowBytes);
            Source.ReadAt((firstRow + row) * rowBytes, stored);
            Unpack(stored, firstRow + row, destination[(row * width)..]);
        }

        ArrayPool<byte>.Shared.Return(rented);
    }

    private protected override bool ClaimRows<T>(Batch<T> batch, int maxRows)
    {
        int count = (int)Math.Min(Math.Min(maxRows, Rows - nextRow ?? maxRows), VectorReader.MaxDenseDimension / InputDimension);
        if (!Source.CanSeek)
        {
            Span<byte> stored = batch.Bytes(count * rowBytes);
            int read = Source.Read(stored);
            if (read % rowBytes > 0)
            {
                for (int start = 0; start + prefixBytes <= read; start += rowBytes)
                {
                    CheckPrefix(stored[start..], nextRow + (start / rowBytes));
                }

                throw NotWhole(Source.Position);
            }

            count = read / rowBytes;
        }

        batch.Reset(nextRow, count, InputDimension);
        nextRow += count;
        return count > 0;
    }

    private protected override void DecodeRows<T>(Batch<T> batch)
    {
        if (Source.CanSeek)
        {
            ReadAt(batch.FirstRow, batch.Values);
        }
        else
        {
            Unpack(batch.Bytes(batch.Rows * rowBytes), batch.FirstRow, batch.Values);
        }
    }

    private void Unpack<T>(Span<byte> stored, long firstRow, Span<T> values)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        for (int row = 0, width = (int)InputDimension; row < stored.Length / rowBytes; row++)
        {
            Span<byte> bytes = stored.Slice(row * rowBytes, rowBytes);
            CheckPrefix(bytes, firstRow + row);
            type.Convert(bytes[prefixBytes..], values.Slice(row * width, width));
        }
    }

    // No later row can be found after one of another width, so this is a fault of the whole file.
    private void CheckPrefix(ReadOnlySpan<byte> bytes, long row)
    {
        if (prefixBytes > 0 && BinaryPrimitives.ReadInt32LittleEndian(bytes) is var stated && stated != InputDimension)
        {
            throw Source.Invalid($"row {row} (counting from 0), at byte {row * rowBytes:N0}, states a width of {stated:N0}, "
                + $"but the first row has {InputDimension:N0}. If the file is not {Format}, give --format.");
        }
    }

    private InvalidDataException NotWhole(long length) => Source.Invalid(
        $"its {length:N0} bytes are not a whole number of rows of {InputDimension:N0} {type.Name} ({rowBytes:N0} bytes each). "
        + (prefixBytes > 0 ? "It is cut short." : "It is cut short, or --input-dim or --format is wrong."));
}
