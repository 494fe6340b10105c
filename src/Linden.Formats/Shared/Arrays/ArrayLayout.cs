namespace Linden.Formats;

/// <summary>A packed array, as a header describes it. The first axis counts rows, and the others flatten in C order.</summary>
internal sealed record ArrayLayout(NumberType Type, long[] Shape, bool FortranOrder)
{
    public string ShapeText => string.Join(" × ", Array.ConvertAll(Shape, length => $"{length:N0}"));

    /// <summary>Whether the flattened axes are stored in another order than they are numbered.</summary>
    public bool IsShuffled => FortranOrder && Shape.Length > 2;

    /// <summary>The bytes of data, or more than <see cref="long.MaxValue"/> if that overflows.</summary>
    public Int128 Bytes
    {
        get
        {
            Int128 bytes = Type.Size;
            foreach (long length in Shape)
            {
                bytes = Int128.Min(bytes * length, (Int128)long.MaxValue + 1);
            }

            return bytes;
        }
    }

    /// <summary>Where a column of the flattened array is stored among the columns.</summary>
    public long StoredColumn(long column) => IsShuffled ? ReverseAxes(column, Shape.Length - 1, -1) : column;

    /// <summary>The inverse of <see cref="StoredColumn"/>.</summary>
    public long FlattenedColumn(long stored) => IsShuffled ? ReverseAxes(stored, 1, 1) : stored;

    // Takes an index apart, from its fastest axis on, and puts it together with that axis slowest.
    private long ReverseAxes(long index, int fastest, int step)
    {
        long result = 0;
        for (int axis = fastest; axis >= 1 && axis < Shape.Length; axis += step)
        {
            (index, long digit) = Math.DivRem(index, Shape[axis]);
            result = (result * Shape[axis]) + digit;
        }

        return result;
    }
}
