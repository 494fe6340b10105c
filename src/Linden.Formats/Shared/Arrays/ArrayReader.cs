using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>Reads the packed array that follows a header, for every format that is laid out so.</summary>
internal sealed class ArrayReader : VectorReader
{
    // A read costs about as much as copying this many bytes, so shorter gaps are read through, not skipped.
    private const int BytesWorthARead = 4096;

    // Just off a power of two, or the columns of a tile would all compete for one set of the cache.
    private const int EfficientStretchBytes = 3840;
    private const int ColumnsPerTile = 16;
    private const int MinTileBytes = 1 << 16;

    // Few enough to be converted while still in the cache.
    private const int NumbersPerRead = 1 << 15;

    private readonly ArrayLayout layout;
    private readonly NumberType type;
    private readonly bool transposed;
    private readonly bool storedByColumn;
    private readonly long start;
    private readonly long rows;
    private long nextRow;

    /// <summary>Starts at the source's position, which is the end of the header.</summary>
    public ArrayReader(Source source, string format, ArrayLayout layout, ReadOptions options)
        : base(source, format)
    {
        (this.layout, type, transposed, start) = (layout, layout.Type, options.Transpose, source.Position);
        if (layout.Shape.Length == 0 || layout.Bytes == 0)
        {
            throw layout.Bytes == 0
                ? source.Empty($"it holds a {Promise}.")
                : source.Invalid("it holds no vectors, but a single number.");
        }

        CheckLength();
        long fileRows = layout.Shape.Length == 1 ? 1 : layout.Shape[0], fileColumns = (long)layout.Bytes / type.Size / fileRows;
        (rows, InputDimension) = transposed ? (fileColumns, fileRows) : (fileRows, fileColumns);
        CheckWidth(source, InputDimension);
        storedByColumn = layout.FortranOrder != transposed;
        if (storedByColumn || layout.IsShuffled)
        {
            source.MakeSeekable();
            CheckLength();
        }
    }

    public override long? Rows => rows;

    public override long InputDimension { get; }

    public override Precision Precision => type.Precision;

    internal override string StoredType => type.Name;

    internal override int EfficientRows => storedByColumn ? EfficientStretchBytes / type.Size : 1;

    internal override long StagedBytesPerRow => storedByColumn ? 0 : InputDimension * type.Size;

    internal override bool ReadsByPosition => Source.CanSeek && !storedByColumn && !layout.IsShuffled;

    internal override bool IsSurelyFinite => type.IsSurelyFinite;

    public override IEnumerable<string> Remarks
    {
        get
        {
            if (layout.Shape.Length > 2)
            {
                yield return $"The array is {layout.ShapeText}; the axes after the first are flattened.";
            }

            if (transposed)
            {
                yield return TransposedRemark;
            }
            else if (layout.Shape.Length == 1)
            {
                yield return "The array has one axis, and is taken as one vector.";
            }
        }
    }

    private string Promise => $"{layout.ShapeText} array of {type.Name}";

    public static void CheckWidth(Source source, long dimension)
    {
        if (dimension > MaxDenseDimension)
        {
            throw source.Invalid($"its vectors have {dimension:N0} dimensions; the limit is {MaxDenseDimension:N0}.");
        }
    }

    internal override void ReadAt<T>(long firstRow, Span<T> destination)
    {
        byte[]? rented = type.Is<T>() ? null : ArrayPool<byte>.Shared.Rent(NumbersPerRead * type.Size);
        for (long position = start + (firstRow * InputDimension * type.Size); !destination.IsEmpty;)
        {
            Span<T> part = destination[..Math.Min(destination.Length, NumbersPerRead)];
            Span<byte> staged = rented is null ? MemoryMarshal.AsBytes(part) : rented.AsSpan(0, part.Length * type.Size);
            Source.ReadAt(position, staged);
            type.Convert(staged, part);
            position += staged.Length;
            destination = destination[part.Length..];
        }

        if (rented is not null)
        {
            ArrayPool<byte>.Shared.Return(rented);
        }
    }

    private protected override bool ClaimRows<T>(Batch<T> batch, int maxRows)
    {
        int count = (int)Math.Min(Math.Min(maxRows, rows - nextRow), MaxDenseDimension / InputDimension);
        if (count == 0)
        {
            return false;
        }

        batch.Reset(nextRow, count, InputDimension);
        nextRow += count;
        if (!Source.CanSeek)
        {
            Span<byte> staged = type.Staging(batch);
            if (Source.Read(staged) < staged.Length)
            {
                throw CutShort($"only {Source.Position - start:N0}");
            }

            // Reading past the last row also makes gzip compare its checksum.
            if (nextRow == rows && Source.Read(stackalloc byte[1]) > 0)
            {
                throw TooLong();
            }
        }

        return true;
    }

    private protected override void DecodeRows<T>(Batch<T> batch)
    {
        if (storedByColumn)
        {
            GatherColumns(batch);
            return;
        }

        Span<byte> staged = type.Staging(batch);
        int rowBytes = (int)InputDimension * type.Size;
        if (layout.IsShuffled)
        {
            for (int row = 0; row < batch.Rows; row++)
            {
                long stored = layout.StoredColumn(batch.FirstRow + row);
                Source.ReadAt(start + (stored * rowBytes), staged.Slice(row * rowBytes, rowBytes));
            }
        }
        else if (Source.CanSeek)
        {
            Source.ReadAt(start + (batch.FirstRow * rowBytes), staged);
        }

        type.Convert(staged, batch.Values);
    }

    private protected override string Locate(long row, long column) => LocateInTable(row, column, transposed);

    /// <summary>Reads the batch's stretch of a few columns at a time, and turns each such tile into rows.</summary>
    private void GatherColumns<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int width = (int)InputDimension, stretch = batch.Rows * type.Size;
        long columnBytes = rows * type.Size;
        bool readThrough = columnBytes - stretch < BytesWorthARead;
        int pitch = readThrough ? (int)columnBytes : stretch;
        int tile = Math.Min(width, Math.Max(ColumnsPerTile, MinTileBytes / pitch));
        Span<byte> staged = batch.Bytes(tile * pitch);
        Span<T> columns = batch.Scratch(tile * batch.Rows), values = batch.Values;
        for (int first = 0; first < width; first += tile)
        {
            int count = Math.Min(tile, width - first);
            long position = start + (first * columnBytes) + (batch.FirstRow * type.Size);
            if (readThrough)
            {
                Source.ReadAt(position, staged[..(((count - 1) * pitch) + stretch)]);
            }

            for (int column = 0; column < count; column++)
            {
                Span<byte> bytes = staged.Slice(column * pitch, stretch);
                if (!readThrough)
                {
                    Source.ReadAt(position + (column * columnBytes), bytes);
                }

                type.Convert(bytes, columns.Slice(column * batch.Rows, batch.Rows));
            }

            Scatter(columns, first, count, batch.Rows, values);
        }
    }

    private void Scatter<T>(ReadOnlySpan<T> columns, int first, int count, int height, Span<T> values)
    {
        int width = (int)InputDimension;
        if (layout.IsShuffled)
        {
            for (int column = 0; column < count; column++)
            {
                int place = (int)layout.FlattenedColumn(first + column);
                for (int row = 0; row < height; row++)
                {
                    values[(row * width) + place] = columns[(column * height) + row];
                }
            }

            return;
        }

        for (int row = 0; row < height; row++)
        {
            Span<T> line = values.Slice((row * width) + first, count);
            for (int column = 0; column < line.Length; column++)
            {
                line[column] = columns[(column * height) + row];
            }
        }
    }

    private void CheckLength()
    {
        if (start + layout.Bytes > Source.MaxLength)
        {
            throw CutShort(Source.Length is { } length ? $"only {length - start:N0}" : "too few");
        }

        if (start + layout.Bytes < Source.Length)
        {
            throw TooLong();
        }
    }

    private InvalidDataException CutShort(string found)
    {
        string needed = layout.Bytes > long.MaxValue ? "over 2^63" : $"{(long)layout.Bytes:N0}";
        return Source.Invalid($"it is cut short. Its header promises a {Promise} ({needed} bytes), but {found} bytes follow.");
    }

    private InvalidDataException TooLong() =>
        Source.Invalid($"more data follows the {Promise} that its header promises, and would be lost.");
}
