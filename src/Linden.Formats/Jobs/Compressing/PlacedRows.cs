namespace Linden.Formats;

/// <summary>A file's rows numbered as its codes are: with a row of zeros in the place of each that was skipped.</summary>
internal sealed class PlacedRows(RowSource kept, long[] skipped) : RowSource(kept.Rows + skipped.Length, kept.Width, isSparse: false)
{
    internal override bool IsFloat32 => kept.IsFloat32;

    /// <summary>A row's number among those that were kept; null if it was skipped.</summary>
    public long? KeptNumber(long row) => Array.BinarySearch(skipped, row) is < 0 and int place ? row - ~place : null;

    /// <summary>The inverse of <see cref="KeptNumber"/>.</summary>
    public long PlaceOf(long number) => number + skipped.Where((row, earlier) => row - earlier <= number).Count();

    internal override void ReadDense<T>(long first, Span<T> destination)
    {
        for (int row = 0, width = (int)Width; row < destination.Length / width; row++)
        {
            Span<T> values = destination.Slice(row * width, width);
            values.Clear();
            if (KeptNumber(first + row) is { } number)
            {
                kept.Read(number, values);
            }
        }
    }

    internal override void ReadSparse(long first, int count, RowBlock destination) =>
        throw new InvalidOperationException("The rows are dense.");
}
